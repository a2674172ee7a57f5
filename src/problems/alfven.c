/* An Alfvén wave of finite amplitude, which travels to the left unchanged. */
#include "problems/problem.h"

static SWMHDState Solution(const SWMHDProblem *problem, SWMHDPoint p)
{
  const double s = sin(2 * PETSC_PI * (p.x + p.t));
  return (SWMHDState){1, 0, s, 1, s};
}

static PetscBool Holds(const SWMHDProblem *problem, PetscReal t) { return (PetscBool)ProblemFitsWave(problem, 1); }

PetscErrorCode CreateAlfven(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->x.low = 0;
  problem->initial = problem->exact = Solution;
  problem->exact_holds = Holds;
  PetscFunctionReturn(PETSC_SUCCESS);
}
