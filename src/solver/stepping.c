/* Joins the scheme to the TS: what the stepper and the integrator ask of the problem. */
#include "solver/solver.h"
#include "space/scan.h"

PetscErrorCode AdoptIntegrator(SWMHD solver)
{
  Integrator *integrator = &solver->stepper.integrator;
  PetscCall(IntegratorDescribe(solver->ts, integrator));
  Require(!solver->stepper.relax || (integrator->order >= 2 && integrator->stages <= MAX_RELAXED_STAGES), solver->comm,
          "-%sswmhd_relax needs lsrk or an explicit rk tableau of order 2 or more, but the integrator is %s",
          solver->options.prefix, integrator->name);
  return PETSC_SUCCESS;
}

static PetscErrorCode Scan(void *solver, double t, Vec u, double *rate)
{
  return ScanState(&((SWMHD)solver)->scheme, t, u, rate);
}

static double NextStop(void *solver, double t, double end) { return NextFrameTime(solver, t, end); }

static PetscErrorCode Accepted(void *context, PetscInt step, Vec u, bool *stop)
{
  SWMHD solver = context;
  if (solver->project_every && step % solver->project_every == 0) PetscCall(ProjectionApply(&solver->projection, u));
  if (solver->files.checkpoint) PetscCall(SignalsPoll(solver->comm, &solver->signal));
  *stop = solver->signal != 0;
  return PETSC_SUCCESS;
}

static PetscErrorCode PrepareImplicit(SWMHD solver)
{
  PetscBool matrix_free = PETSC_FALSE, operator_free = PETSC_FALSE, is_arkimex;
  PetscCall(PetscObjectTypeCompare((PetscObject)solver->ts, TSARKIMEX, &is_arkimex));
  if (is_arkimex)
    PetscCall(TSARKIMEXSetFullyImplicit(solver->ts, PETSC_TRUE)); /* or it would treat everything explicitly */
  PetscCall(PetscOptionsGetBool(NULL, solver->options.prefix, "-snes_mf", &matrix_free, NULL));
  PetscCall(PetscOptionsGetBool(NULL, solver->options.prefix, "-snes_mf_operator", &operator_free, NULL));
  if (solver->jacobian.matrix || (matrix_free && !operator_free)) return PETSC_SUCCESS;
  PetscCall(JacobianCreate(&solver->scheme, false, &solver->jacobian));
  return TSSetRHSJacobian(solver->ts, solver->jacobian.matrix, solver->jacobian.matrix, JacobianCompute,
                          &solver->jacobian);
}

/* The work vectors of a step are borrowed from the DM. Making them now keeps that cost out of the first step. */
static PetscErrorCode ReserveWorkVectors(DM dm)
{
  Vec work[3];
  for (int k = 0; k < LENGTH(work); k++) PetscCall(DMGetGlobalVector(dm, &work[k]));
  for (int k = 0; k < LENGTH(work); k++) PetscCall(DMRestoreGlobalVector(dm, &work[k]));
  return PETSC_SUCCESS;
}

PetscErrorCode PrepareTime(SWMHD solver)
{
  Stepper *stepper = &solver->stepper;
  TS ts = solver->ts;
  if (solver->phase < SET_UP) {
    PetscCall(TSSetDM(ts, solver->grid.dm));
    PetscCall(TSSetRHSFunction(ts, NULL, SchemeRHS, &solver->scheme));
    PetscCall(TSSetSolution(ts, solver->u));
    PetscCall(ReserveWorkVectors(solver->grid.dm));
  }
  PetscCall(AdoptIntegrator(solver));
  if (stepper->integrator.implicit && solver->task == TASK_RUN) PetscCall(PrepareImplicit(solver));
  stepper->model = (StepModel){Scan, NextStop, Accepted, solver};
  stepper->relaxation.entropy = (EntropyModel){MeanEntropyChange, MeanEntropyCurvature, &solver->scheme};
  stepper->retry = (solver->method.positivity || stepper->relax) && stepper->integrator.stages;
  solver->signal = 0;
  PetscCall(StepperAttach(stepper, ts));
  Require(isinf(stepper->rate) || solver->task != TASK_RUN || !StepperHasStalled(stepper, ts), solver->comm,
          "the first step, %g, is too small ever to reach the end; check %s and -ts_max_time", stepper->planned_dt,
          stepper->dt > 0 ? "-ts_dt" : "-swmhd_cfl, the units");
  return PETSC_SUCCESS;
}
