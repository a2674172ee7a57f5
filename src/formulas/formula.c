#include "formulas/formula.h"

#include <muParserDLL.h>

enum { MAX_LENGTH = 4000, MAX_TOKEN = 80 };

struct Formula {
  const Options *options;
  const char *name;
  muParserHandle_t parser;
  SWMHDPoint point;
};

/* Things that muParser accepts but reads otherwise than a person would. Returns the complaint, or NULL. */
static const char *Misreading(const char *text)
{
  bool compared[MAX_LENGTH + 1] = {false}; /* at each depth of brackets, since the last logical operator */
  int depth = 0, token = 0;
  if (strlen(text) > MAX_LENGTH) return "a formula may have at most 4000 characters";
  for (const char *c = text; *c; c++) {
    const bool comparison = strchr("<>", *c) || (strchr("=!", *c) && c[1] == '=');
    token = strchr("+-*/^(), <>=?:&|", *c) ? 0 : token + 1;
    if (token > MAX_TOKEN) return "a name or a number is too long";
    if ((*c < ' ' || *c > '~') && *c != '\t' && *c != '\n') return "it has a character that is not plain ASCII";
    if (*c == '"') return "it has a quote inside";
    if (*c == '=' && !comparison) return "'=' does not compare; write ==";
    if (*c == ',' && depth == 0)
      return "a comma only separates the arguments of a function; write decimals with a point";
    if (comparison && compared[depth]) return "comparisons cannot be chained; write (a < x) && (x < b)";
    if (*c == '(') depth++;
    if (*c == ')' && depth > 0) depth--;
    else if (comparison || strchr("(,?:&|", *c)) compared[depth] = comparison;
    if (comparison && c[1] == '=') c++;
  }
  return NULL;
}

PetscErrorCode FormulaFromOption(Options *options, const char *name, const char *variables, Formula **formula)
{
  const char *text = OptionText(options, name);
  if (!text) return PETSC_SUCCESS;
  if (Misreading(text)) return OptionRefuse(options, name, Misreading(text));

  PetscCall(PetscNew(formula));
  Formula *f = *formula;
  *f = (Formula){options, name, mupCreate(muBASETYPE_FLOAT), {0, 0, 0, 0}};
  mupDefineConst(f->parser, "pi", PETSC_PI);
  mupDefineConst(f->parser, "_pi", PETSC_PI); /* muParser's own has twelve decimals */
  char reason[MESSAGE_SIZE] = "", names[32] = "";
  for (const char *v = variables; *v; v++) {
    double *value = *v == 'x' ? &f->point.x : *v == 'y' ? &f->point.y : *v == 't' ? &f->point.t : &f->point.b;
    mupDefineVar(f->parser, (char[]){*v, 0}, value);
    Append(names, sizeof names, "%c, ", *v);
  }
  mupSetExpr(f->parser, text);
  (void)mupEval(f->parser);
  if (!mupError(f->parser)) return PETSC_SUCCESS;
  Append(reason, sizeof reason, "%s (this formula may use %spi)", mupGetErrorMsg(f->parser), names);
  return OptionRefuse(options, name, reason);
}

PetscErrorCode FormulaDestroy(Formula **formula)
{
  if (*formula) mupRelease((*formula)->parser);
  return PetscFree(*formula);
}

bool FormulaUses(const Formula *formula, char variable)
{
  for (int k = 0; k < mupGetExprVarNum(formula->parser); k++) {
    const char *name;
    double *value;
    mupGetExprVar(formula->parser, k, &name, &value);
    if (name[0] == variable) return true;
  }
  return false;
}

PetscErrorCode FormulaCheckDimension(const Formula *formula, int dim)
{
  if (!formula || dim == 2 || !FormulaUses(formula, 'y')) return PETSC_SUCCESS;
  return OptionRefuse(formula->options, formula->name, "there is no y in one dimension; add -swmhd_dim 2");
}

double FormulaAt(Formula *formula, SWMHDPoint point)
{
  formula->point = point;
  return mupEval(formula->parser);
}

double FormulaChecked(Formula *formula, int dim, SWMHDPoint point, bool is_depth, Trouble *trouble)
{
  const double value = FormulaAt(formula, point);
  if (Troubled(trouble) || (isfinite(value) && (value > 0 || !is_depth))) return value;
  char when[48] = "";
  if (FormulaUses(formula, 't')) Append(when, sizeof when, ", t = %g", point.t);
  TroubleNote(trouble, "-%s%s gives %g at %s%s; it must be %s", formula->options->prefix, formula->name,
              isnan(value) ? NAN : value, PlaceName(dim, point.x, point.y).text, when,
              is_depth ? "a positive depth" : "a finite number");
  return value;
}
