/* The swmhd program. Everything that it does, a client of libswmhd can do. */
#include <swmhd.h>

static PetscErrorCode Run(int argc, char **argv)
{
  SWMHD solver;
  PetscCall(SWMHDInitialize(argc, argv));
  PetscCall(SWMHDCreate(PETSC_COMM_WORLD, &solver));
  PetscCall(SWMHDSetFromOptions(solver));
  PetscCall(SWMHDRunTask(solver));
  PetscCall(SWMHDDestroy(&solver));
  return 0;
}

int main(int argc, char **argv) { return SWMHDFinalize(Run(argc, argv)); }
