/* A problem of your own: a pulse of v2 and B2 that travels along the field B1 = 1 at the Alfvén speed. */
#include <swmhd.h>

static SWMHDState Pulse(const SWMHDProblem *problem, SWMHDPoint p)
{
  const double s = remainder(p.x - p.t, problem->x.high - problem->x.low), bump = exp(-40 * s * s);
  return (SWMHDState){.h = 1, .v2 = bump, .B1 = 1, .B2 = -bump};
}

static PetscErrorCode CreatePulse(SWMHDProblem *problem)
{
  problem->x.cells = 200;
  problem->end_time = 2;
  problem->initial = Pulse;
  problem->exact = Pulse; /* so the run reports its error */
  return 0;
}

static PetscErrorCode Run(int argc, char **argv)
{
  SWMHD solver;
  PetscCall(SWMHDInitialize(argc, argv));
  PetscCall(SWMHDProblemRegister("pulse", CreatePulse));
  PetscCall(SWMHDCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(SWMHDSetProblem(solver, "pulse"));
  PetscCall(SWMHDSetFromOptions(solver));
  PetscCall(SWMHDSolve(solver));
  PetscCall(SWMHDView(solver, NULL));
  return SWMHDDestroy(&solver);
}

int main(int argc, char **argv) { return SWMHDFinalize(Run(argc, argv)); }
