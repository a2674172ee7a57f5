/* The manufactured solution (6.1), with its forcing (6.2). */
#include "problems/problem.h"

static double Phase(SWMHDPoint p) { return 2 * PETSC_PI * (p.x - p.t); }

static SWMHDState Solution(const SWMHDProblem *problem, SWMHDPoint p)
{
  const double h = 2 + sin(Phase(p));
  return (SWMHDState){h, 1, 1, 1 / h, 2};
}

static SWMHDConserved Forcing(const SWMHDProblem *problem, SWMHDPoint p)
{
  const double h = Solution(problem, p).h, slope = 2 * PETSC_PI * cos(Phase(p));
  return (SWMHDConserved){.hv1 = slope * (problem->gravity * h + 1 / (h * h))};
}

static PetscBool Holds(const SWMHDProblem *problem, PetscReal t) { return (PetscBool)ProblemFitsWave(problem, 1); }

PetscErrorCode CreateManufactured(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->end_time = 2;
  problem->initial = problem->exact = Solution;
  problem->forcing = Forcing;
  problem->exact_holds = Holds;
  PetscFunctionReturn(PETSC_SUCCESS);
}
