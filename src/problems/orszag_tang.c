/* The Orszag-Tang vortex: smooth data that steepen into interacting shocks. */
#include "problems/problem.h"

static SWMHDState Initial(const SWMHDProblem *problem, SWMHDPoint p)
{
  return (SWMHDState){25.0 / 9, -sin(p.y), sin(p.x), -sin(p.y), sin(2 * p.x)};
}

PetscErrorCode CreateOrszagTang(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->dim = 2;
  problem->x = problem->y = UniformAxis(0, 2 * PETSC_PI, 200, SWMHD_PERIODIC);
  problem->end_time = 2;
  problem->initial = Initial;
  PetscFunctionReturn(PETSC_SUCCESS);
}
