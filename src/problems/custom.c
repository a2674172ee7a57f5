/* The user's own state, from formulas or from a file. initial.c evaluates them. */
#include "problems/problem.h"

static const char *const FORMULA_OPTIONS[NFIELDS] = {"swmhd_initial_h", "swmhd_initial_v1", "swmhd_initial_v2",
                                                     "swmhd_initial_b1", "swmhd_initial_b2"};

PetscErrorCode CreateCustom(SWMHDProblem *base)
{
  Problem *problem = (Problem *)base;
  Options *options = problem->options;
  const char *path = OptionText(options, "swmhd_initial_file");
  for (int k = 0; k < NFIELDS; k++) {
    if (path && OptionGiven(options, FORMULA_OPTIONS[k]))
      return OptionRefuse(options, FORMULA_OPTIONS[k], "-swmhd_initial_file already sets the whole state");
    PetscCall(FormulaFromOption(options, FORMULA_OPTIONS[k], "xyb", &problem->initial[k]));
  }
  PetscCall(FormulaFromOption(options, "swmhd_initial_potential", "xyb", &problem->potential));
  if (!path) return PETSC_SUCCESS;

  PetscCall(InputOpen(options->comm, path, &problem->input));
  base->dim = problem->input.dim;
  if (problem->input.ignored[0])
    PetscCall(Warn(options->comm, "%s: ignoring the columns %s; the known ones are x, y, h, v1, v2, B1, B2 and b", path,
                   problem->input.ignored));
  return PETSC_SUCCESS;
}
