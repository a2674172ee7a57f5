#include "formulas/formula.h"
#include "formulas/syntax.h"

#include <muParserDLL.h>
#include <stdint.h>

static const struct {
  const char *name;
  int set;
} VARIABLES[] = {{"x", USES_X},      {"y", USES_Y},      {"t", USES_T},      {"b", USES_B},     {"h", USES_STATE},
                 {"v1", USES_STATE}, {"v2", USES_STATE}, {"B1", USES_STATE}, {"B2", USES_STATE}};

enum { MAX_CONSTANT_DEPTH = 100 };

struct Formula {
  const Scope *scope;
  char label[320];
  muParserHandle_t parser;
  json_t *constants;
  int uses;
  double value[LENGTH(VARIABLES)];
};

/* muParser's callbacks have no context. */
static const Formula *running;

static double Sech(double a) { return 1 / cosh(a); }
static double And(double a, double b) { return isnan(a + 0 * b) ? NAN : a != 0 && b != 0; }
static double Or(double a, double b) { return isnan(a + 0 * b) ? NAN : a != 0 || b != 0; }

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). */
static uint64_t Scramble(uint64_t z)
{
  z += 0x9E3779B97F4A7C15U;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
  z = (z ^ z >> 27) * 0x94D049BB133111EBU;
  return z ^ z >> 31;
}

static double Noise(double seed)
{
  const Scope *scope = running->scope;
  PetscInt cell[2] = {0, 0};
  uint64_t bits;
  seed += 0.0; /* −0 is 0 */
  memcpy(&bits, &seed, sizeof bits);
  if (scope->locate) scope->locate(scope->context, (SWMHDPoint){running->value[0], running->value[1], 0, 0}, cell);
  bits = Scramble(Scramble(Scramble(bits) + (uint64_t)cell[0]) + (uint64_t)cell[1]);
  return ldexp((double)(bits >> 11), -52) - 1;
}

bool FormulaReserves(const char *name)
{
  for (int v = 0; v < LENGTH(VARIABLES); v++)
    if (strcmp(name, VARIABLES[v].name) == 0) return true;
  return strcmp(name, "pi") == 0 || strcmp(name, "_pi") == 0 || strcmp(name, "_e") == 0;
}

static void DefineLanguage(Formula *formula, int variables)
{
  enum { OR_PRECEDENCE = 1, AND_PRECEDENCE };
  muParserHandle_t parser = formula->parser;
  mupDefineConst(parser, "pi", PETSC_PI);
  mupDefineConst(parser, "_pi", PETSC_PI); /* muParser's own has twelve decimals */
  mupDefineFun1(parser, "sech", Sech, true);
  mupDefineFun1(parser, "erf", erf, true);
  mupDefineOprt(parser, "&", And, AND_PRECEDENCE, muOPRT_ASCT_LEFT, true);
  mupDefineOprt(parser, "|", Or, OR_PRECEDENCE, muOPRT_ASCT_LEFT, true);
  if (variables & USES_X) mupDefineFun1(parser, "noise", Noise, false);
  for (int v = 0; v < LENGTH(VARIABLES); v++)
    if (variables & VARIABLES[v].set) mupDefineVar(parser, VARIABLES[v].name, &formula->value[v]);
}

/* NOLINTBEGIN(misc-no-recursion): a constant is a formula, which may use others, up to MAX_CONSTANT_DEPTH deep. */

/* While a constant is being worked out its value is null, which is how a cycle shows. */
static bool FindConstant(Scope *scope, const char *name, Trouble *why)
{
  static int depth;
  const json_t *known = json_object_get(scope->values, name);
  if (json_is_null(known)) return TroubleNote(why, "the constant %s is defined in terms of itself, in a cycle", name);
  if (known) return true;
  if (depth == MAX_CONSTANT_DEPTH) return TroubleNote(why, "constants are nested over %d deep", MAX_CONSTANT_DEPTH);

  Trouble inner = {""};
  const char *text = json_string_value(json_object_get(scope->texts, name));
  json_object_set_new(scope->values, name, json_null());
  depth++;
  Formula *formula = FormulaCreate(scope, name, text, 0, &inner);
  depth--;
  const double value = formula ? FormulaAt(formula, (SWMHDPoint){0}) : NAN;
  FormulaDestroy(&formula);
  if (isfinite(value)) return json_object_set_new(scope->values, name, json_real(value)) == 0;
  json_object_del(scope->values, name);
  return TroubleNote(why, "in -swmhd_let_%s %.60s: %.1200s", name, text,
                     Troubled(&inner) ? inner.text : "the value is not finite");
}

static bool DefineNames(Scope *scope, Formula *formula, const char *text, Trouble *why)
{
  char name[MAX_TOKEN + 1];
  if (strstr(text, "noise(")) formula->uses |= USES_X;
  while ((text = SyntaxNextName(text, name))) {
    for (int v = 0; v < LENGTH(VARIABLES); v++)
      if (strcmp(name, VARIABLES[v].name) == 0) formula->uses |= VARIABLES[v].set;
    if (!json_object_get(scope->texts, name)) continue;
    if (!FindConstant(scope, name, why)) return false;
    json_t *value = json_object_get(scope->values, name);
    json_object_set(formula->constants, name, value);
    mupDefineConst(formula->parser, name, json_real_value(value));
  }
  return true;
}

static bool Parse(Formula *formula, const char *text, int variables, Trouble *why)
{
  char copy[MAX_FORMULA + 1] = "", names[64] = "";
  Append(copy, sizeof copy, "%s", text);
  SyntaxReplaceLogic(copy);
  mupSetExpr(formula->parser, copy);
  (void)FormulaAt(formula, (SWMHDPoint){0});
  if (!mupError(formula->parser)) return true;
  for (int v = 0; v < LENGTH(VARIABLES); v++)
    if (variables & VARIABLES[v].set) Append(names, sizeof names, "%s, ", VARIABLES[v].name);
  return TroubleNote(why, "%s (this formula may use %spi and the constants of -swmhd_let_NAME)",
                     mupGetErrorMsg(formula->parser), names);
}

Formula *FormulaCreate(Scope *scope, const char *label, const char *text, int variables, Trouble *why)
{
  const char *complaint = SyntaxMisreading(text);
  Formula *formula = complaint ? NULL : calloc(1, sizeof *formula);
  if (!formula) {
    TroubleNote(why, "%s", complaint ? complaint : "out of memory");
    return NULL;
  }
  *formula = (Formula){.scope = scope, .parser = mupCreate(muBASETYPE_FLOAT), .constants = json_object()};
  Append(formula->label, sizeof formula->label, "%s", label);
  DefineLanguage(formula, variables);
  const bool defined = DefineNames(scope, formula, text, why);
  if (defined && (formula->uses & USES_Y) && (variables & (USES_X | USES_Y)) == USES_X)
    TroubleNote(why, "there is no y in one dimension; add -swmhd_dim 2");
  else if (defined && Parse(formula, text, variables, why)) return formula;
  FormulaDestroy(&formula);
  return NULL;
}
/* NOLINTEND(misc-no-recursion) */

void FormulaDestroy(Formula **formula)
{
  if (!*formula) return;
  mupRelease((*formula)->parser);
  json_decref((*formula)->constants);
  free(*formula);
  *formula = NULL;
}

json_t *FormulaConstants(const Formula *formula) { return formula->constants; }

bool FormulaUses(const Formula *formula, int variables) { return formula && (formula->uses & variables); }

double FormulaAtState(Formula *formula, SWMHDPoint p, Primitive w)
{
  memcpy(formula->value, (double[]){p.x, p.y, p.t, p.b, w.h, w.v1, w.v2, w.B1, w.B2}, sizeof formula->value);
  running = formula;
  return mupEval(formula->parser);
}

double FormulaAt(Formula *formula, SWMHDPoint point) { return FormulaAtState(formula, point, (Primitive){0}); }

void FormulaCheckValue(const Formula *formula, double value, int dim, SWMHDPoint point, bool is_depth, Trouble *trouble)
{
  if (Troubled(trouble) || (isfinite(value) && (value > 0 || !is_depth))) return;
  char when[48] = "";
  if (FormulaUses(formula, USES_T)) Append(when, sizeof when, ", t = %g", point.t);
  TroubleNote(trouble, "%s gives %g at %s%s; it must be %s", formula->label, isnan(value) ? NAN : value,
              PlaceName(dim, point.x, point.y).text, when, is_depth ? "a positive depth" : "a finite number");
}

double FormulaChecked(Formula *formula, int dim, SWMHDPoint point, bool is_depth, Trouble *trouble)
{
  const double value = FormulaAt(formula, point);
  FormulaCheckValue(formula, value, dim, point, is_depth, trouble);
  return value;
}
