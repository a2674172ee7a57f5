/* A user's formula, evaluated by muParser. Nothing here is collective. */
#pragma once

#include "base/json.h"
#include "equations/state.h"

/* What a formula may depend on, as a set. */
enum { USES_X = 1, USES_Y = 2, USES_T = 4, USES_B = 8, USES_STATE = 16, USES_PLACE = USES_X | USES_Y | USES_B };

/* What the formulas of one solver share. */
typedef struct {
  json_t *texts, *values; /* of the named constants; a value is there once a formula has used it */
  /* The global numbers of the cell that holds a point, for noise(). */
  void (*locate)(const void *context, SWMHDPoint point, PetscInt cell[2]);
  const void *context;
} Scope;

typedef struct Formula Formula;

/* `label` is the option, for later messages. Returns NULL, and says why, if the text is no formula in `variables`. */
Formula *FormulaCreate(Scope *scope, const char *label, const char *text, int variables, Trouble *why);
void FormulaDestroy(Formula **formula);

/* The named constants that it uses, as name → value. */
json_t *FormulaConstants(const Formula *formula);

/* Whether it uses any of the variables. The formula may be NULL. */
bool FormulaUses(const Formula *formula, int variables);

/* Whether the name is one that a constant cannot have. */
bool FormulaReserves(const char *name);

double FormulaAt(Formula *formula, SWMHDPoint point);
double FormulaAtState(Formula *formula, SWMHDPoint point, Primitive w);

/* FormulaAt, but notes a value that is not finite, or for a depth not positive, with the option and the place. */
double FormulaChecked(Formula *formula, int dim, SWMHDPoint point, bool is_depth, Trouble *trouble);
void FormulaCheckValue(const Formula *formula, double value, int dim, SWMHDPoint point, bool is_depth,
                       Trouble *trouble);
