#include "analysis/tasks.h"

PetscErrorCode SWMHDRunTask(SWMHD solver)
{
  PetscViewer viewer;
  PetscBool help;
  PetscCall(SWMHDSetFromOptions(solver));
  PetscCall(PetscOptionsHasHelp(NULL, &help));
  if (help) return PETSC_SUCCESS;
  if (OptionGiven(&solver->options, "version")) return PetscPrintf(solver->comm, "swmhd %s\n", SWMHD_VERSION);
  PetscCall(PetscViewerASCIIGetStdout(solver->comm, &viewer));
  if (solver->task == TASK_VERIFY) return Verify(solver, viewer);

  PetscCall(SWMHDSetUp(solver));
  PetscCall(ViewSetting(solver, viewer));
  if (solver->task == TASK_SPECTRUM) return Spectrum(solver, viewer);
  PetscCall(SWMHDSolve(solver));
  return ViewResult(solver, viewer);
}
