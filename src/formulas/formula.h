/* A user's formula, evaluated by muParser. */
#pragma once

#include "options/options.h"

typedef struct Formula Formula;

/* Parses the option's formula; without the option, `*formula` stays NULL. `variables` lists the letters that it may
   use, of x, y, t and b. */
PetscErrorCode FormulaFromOption(Options *options, const char *name, const char *variables, Formula **formula);
PetscErrorCode FormulaDestroy(Formula **formula);

bool FormulaUses(const Formula *formula, char variable);

/* Refuses y in one dimension. The formula may be NULL. */
PetscErrorCode FormulaCheckDimension(const Formula *formula, int dim);

double FormulaAt(Formula *formula, SWMHDPoint point);

/* The same, but notes a value that is not finite, or for a depth not positive, with the option and the place. */
double FormulaChecked(Formula *formula, int dim, SWMHDPoint point, bool is_depth, Trouble *trouble);
