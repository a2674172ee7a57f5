/* The rotor (7.1): a deep, spinning disc in a layer at rest, threaded by a uniform hB. */
#include "problems/problem.h"

static SWMHDState Initial(const SWMHDProblem *problem, SWMHDPoint p)
{
  return hypot(p.x, p.y) < 0.1 ? (SWMHDState){10, -p.y, p.x, 0.1, 0} : (SWMHDState){1, 0, 0, 1, 0};
}

PetscErrorCode CreateRotor(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->dim = 2;
  problem->x = problem->y = UniformAxis(-1, 1, 200, SWMHD_OUTFLOW);
  problem->end_time = 0.2;
  problem->initial = Initial;
  PetscFunctionReturn(PETSC_SUCCESS);
}
