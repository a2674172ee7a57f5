/* The life cycle of the SWMHD object. */
#include "solver/solver.h"
#include "base/events.h"
#include "time/lsrk.h"

static bool registered;

static PetscErrorCode ForgetRegistration(void)
{
  registered = false;
  return PETSC_SUCCESS;
}

static PetscErrorCode Register(void)
{
  if (registered) return PETSC_SUCCESS;
  registered = true;
  PetscCall(EventsRegister());
  PetscCall(LSRKRegister());
  return PetscRegisterFinalize(ForgetRegistration);
}

/* A new TS's SNES makes a placeholder DM, and PETSc 3.18 goes on comparing its address after freeing it. If the DMDA
   gets that address on some ranks only, their message tags part and the run hangs. So the placeholder is kept. */
static PetscErrorCode KeepPlaceholder(TS ts)
{
  SNES snes;
  DM placeholder;
  PetscCall(TSGetSNES(ts, &snes));
  PetscCall(SNESGetDM(snes, &placeholder));
  return PetscObjectCompose((PetscObject)ts, "swmhd placeholder", (PetscObject)placeholder);
}

PetscErrorCode SWMHDCreate(MPI_Comm comm, SWMHD *solver)
{
  PetscCall(PetscNew(solver));
  (*solver)->comm = (*solver)->options.comm = (*solver)->files.history.comm = comm;
  PetscCall(TSCreate(comm, &(*solver)->ts));
  PetscCall(KeepPlaceholder((*solver)->ts));
  return Register();
}

static PetscErrorCode SetName(SWMHD solver, const char *what, const char *name, char *field, size_t size)
{
  PetscCheck(solver->phase == CREATED, solver->comm, PETSC_ERR_ORDER, "set the %s before SWMHDSetFromOptions", what);
  PetscCheck(!name || strlen(name) < size, solver->comm, PETSC_ERR_ARG_SIZ, "the %s is too long", what);
  return PetscStrncpy(field, name ? name : "", size);
}

PetscErrorCode SWMHDSetOptionsPrefix(SWMHD solver, const char *prefix)
{
  PetscCall(SetName(solver, "options prefix", prefix, solver->options.prefix, sizeof solver->options.prefix));
  return TSSetOptionsPrefix(solver->ts, prefix);
}

PetscErrorCode SWMHDSetProblem(SWMHD solver, const char *name)
{
  return SetName(solver, "problem's name", name, solver->problem.name, sizeof solver->problem.name);
}

static PetscErrorCode ConfigureVerify(SWMHD solver)
{
  Options *options = &solver->options;
  Analysis *analysis = &solver->analysis;
  *analysis =
      (Analysis){.has_state = OptionGiven(options, "swmhd_state"), .state = {.h = 1}, .samples = 1000, .seed = 1};
  solver->physics.g = 1;
  PetscCall(OptionsRefuseUnknown(options));
  PetscCall(OptionState(options, "swmhd_state", &analysis->state));
  PetscCall(OptionReal(options, "swmhd_gravity", POSITIVE, &solver->physics.g));
  if (analysis->has_state) return PETSC_SUCCESS;
  PetscCall(OptionInteger(options, "swmhd_samples", POSITIVE, &analysis->samples));
  return OptionInteger(options, "swmhd_seed", NOT_NEGATIVE, &analysis->seed);
}

static PetscErrorCode ConfigureSpectrum(SWMHD solver)
{
  Options *options = &solver->options;
  if (solver->method.order > 1 && solver->method.flux != FLUX_EC)
    return OptionRefuse(options, "swmhd_order",
                        "the limiters of this order have no derivative, so its spectrum needs -swmhd_flux ec");
  if (!OptionGiven(options, "swmhd_output")) return PETSC_SUCCESS;
  solver->analysis.modes = 10;
  PetscCall(OptionInteger(options, "swmhd_modes", POSITIVE, &solver->analysis.modes));
  PetscCall(OptionReal(options, "swmhd_mode_amplitude", POSITIVE, &solver->analysis.mode_amplitude));
  if (solver->analysis.mode_amplitude < 1) return PETSC_SUCCESS;
  return OptionRefuse(options, "swmhd_mode_amplitude", "it must be below 1, or the depth could be negative");
}

PetscErrorCode SWMHDSetFromOptions(SWMHD solver)
{
  static const char *const tasks[] = {"run", "verify", "spectrum", NULL};
  int task = TASK_RUN;
  if (solver->phase >= CONFIGURED) return PETSC_SUCCESS;
  PetscCall(OptionsLoad(&solver->options));
  PetscCall(OptionChoices(&solver->options, "swmhd_task", tasks, 1, &task));
  solver->task = (Task)task;
  if (task == TASK_VERIFY) PetscCall(ConfigureVerify(solver));
  else {
    PetscCall(ConfigureSpace(solver));
    PetscCall(ConfigureTime(solver));
  }
  if (task == TASK_SPECTRUM) PetscCall(ConfigureSpectrum(solver));
  PetscCall(ConfigureFiles(solver));
  solver->phase = CONFIGURED;
  return OptionsWarnUnread(&solver->options);
}

PetscErrorCode SWMHDSetUp(SWMHD solver)
{
  if (solver->phase == SET_UP) return PETSC_SUCCESS;
  PetscCall(SWMHDSetFromOptions(solver));
  Require(solver->task != TASK_VERIFY, solver->comm,
          "-swmhd_task verify has no grid and no solution; call SWMHDRunTask");
  if (solver->files.checkpoint) SignalsCatch();
  PetscCall(Discretise(solver));
  PetscCall(Integrate(&solver->scheme, solver->u, &solver->start));
  if (solver->files.restart) PetscCall(LoadCheckpoint(solver));
  PetscCall(PrepareFiles(solver));
  PetscCall(PrepareTime(solver));
  solver->phase = SET_UP;
  return PETSC_SUCCESS;
}

PetscErrorCode SWMHDSolve(SWMHD solver)
{
  TSConvergedReason reason;
  double t;
  PetscCall(SWMHDSetUp(solver));
  PetscCall(PrepareTime(solver)); /* the caller may have changed the TS since */
  PetscCall(TSGetTime(solver->ts, &t));
  ProgressStart(&solver->progress, solver->comm, t);
  const PetscErrorCode error = TSSolve(solver->ts, solver->u);
  solver->earlier.seconds += ProgressStop(&solver->progress);
  PetscCall(error);
  PetscCall(TSGetConvergedReason(solver->ts, &reason));
  if (reason < 0) return ExplainFailure(solver);
  return RecordEnd(solver);
}

PetscErrorCode SWMHDView(SWMHD solver, PetscViewer viewer)
{
  PetscBool is_text;
  PetscCall(SWMHDSetUp(solver));
  if (!viewer) PetscCall(PetscViewerASCIIGetStdout(solver->comm, &viewer));
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &is_text));
  PetscCheck(is_text, solver->comm, PETSC_ERR_SUP, "SWMHDView needs an ASCII viewer");
  PetscCall(ViewSetting(solver, viewer));
  return solver->result.ready ? ViewResult(solver, viewer) : PETSC_SUCCESS;
}

PetscErrorCode SWMHDDestroy(SWMHD *solver)
{
  SWMHD s = *solver;
  if (!s) return PETSC_SUCCESS;
  if (s->files.checkpoint) SignalsRelease();
  PetscCall(HistoryClose(&s->files.history));
  free(s->files.options_text);
  free(s->files.definition_text);
  PetscCall(VecDestroy(&s->files.held.u));
  PetscCall(TSDestroy(&s->ts));
  PetscCall(VecDestroy(&s->u));
  PetscCall(JacobianDestroy(&s->jacobian));
  PetscCall(ProjectionDestroy(&s->projection));
  PetscCall(SchemeDestroy(&s->scheme));
  PetscCall(GridDestroy(&s->grid));
  PetscCall(FormulaDestroy(&s->equilibrium.formula));
  PetscCall(PetscFree(s->equilibrium.h));
  PetscCall(ProblemDestroy(&s->problem));
  PetscCall(OptionsDestroy(&s->options));
  return PetscFree(*solver);
}

PetscErrorCode SWMHDGetTS(SWMHD solver, TS *ts)
{
  PetscCall(SWMHDSetUp(solver));
  *ts = solver->ts;
  return PETSC_SUCCESS;
}

PetscErrorCode SWMHDGetDM(SWMHD solver, DM *dm)
{
  PetscCall(SWMHDSetUp(solver));
  *dm = solver->grid.dm;
  return PETSC_SUCCESS;
}

PetscErrorCode SWMHDGetSolution(SWMHD solver, Vec *u)
{
  PetscCall(SWMHDSetUp(solver));
  *u = solver->u;
  return PETSC_SUCCESS;
}

PetscErrorCode SWMHDGetCellCentres(SWMHD solver, PetscInt direction, const PetscReal **centres)
{
  PetscCheck(direction == 0 || direction == 1, solver->comm, PETSC_ERR_ARG_OUTOFRANGE, "the direction must be 0 or 1");
  PetscCall(SWMHDSetUp(solver));
  *centres = solver->grid.span[direction].centre;
  return PETSC_SUCCESS;
}
