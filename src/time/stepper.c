#include "time/stepper.h"

#include <petsc/private/tsimpl.h>
#include <petscdm.h>

static const char KEY[] = "swmhd stepper";

/* A step grows by up to this fraction to reach a stop, rather than leave a sliver that round-off made. */
static const double LANDING_SLACK = 1e-6;

/* A run whose steps are this fraction of its length has broken down. */
static const double SMALLEST_STEP = 1e-13;

static PetscErrorCode GetStepper(TS ts, Stepper **stepper)
{
  PetscContainer container;
  PetscCall(PetscObjectQuery((PetscObject)ts, KEY, (PetscObject *)&container));
  return PetscContainerGetPointer(container, (void **)stepper);
}

/* The scan that accepts one step also sizes the next, unless something changes the solution in between. */
static PetscErrorCode Scan(Stepper *stepper, double t, Vec u)
{
  PetscObjectId id;
  PetscObjectState state;
  PetscCall(PetscObjectGetId((PetscObject)u, &id));
  PetscCall(PetscObjectStateGet((PetscObject)u, &state));
  if (id == stepper->scanned_id && state == stepper->scanned_state) return PETSC_SUCCESS;
  stepper->scanned_id = id;
  stepper->scanned_state = state;
  return stepper->model.scan(stepper->model.context, t, u, &stepper->rate);
}

static double WantedStep(const Stepper *stepper)
{
  const double by_cfl = Min(stepper->cfl / stepper->rate, stepper->longest);
  if (stepper->rule == STEP_CFL || stepper->dt == 0) return by_cfl;
  return stepper->capped ? Min(stepper->dt, by_cfl) : stepper->dt;
}

static double NextStop(const Stepper *stepper, TS ts)
{
  return stepper->model.next_stop(stepper->model.context, ts->ptime, ts->max_time);
}

/* Sets the TS's step to the one that the rules give now. */
static PetscErrorCode Plan(Stepper *stepper, TS ts)
{
  PetscCall(Scan(stepper, ts->ptime, ts->vec_sol));
  const double wanted = WantedStep(stepper), remaining = NextStop(stepper, ts) - ts->ptime;
  stepper->planned_dt = ts->time_step = remaining > 0 && remaining <= wanted * (1 + LANDING_SLACK) ? remaining : wanted;
  return PETSC_SUCCESS;
}

/* One try at a step of ts->time_step, from the state that is also in `start` if it can be retried or relaxed. */
static PetscErrorCode Attempt(Stepper *stepper, TS ts, Vec start)
{
  const double t = ts->ptime, stop = NextStop(stepper, ts), planned = ts->time_step;
  const PetscInt rejections = ts->reject;
  const TSExactFinalTimeOption landing = ts->exact_final_time;
  ts->exact_final_time = TS_EXACTFINALTIME_STEPOVER; /* or PETSc would bend the proposal of error control */
  PetscCall(stepper->relax ? RelaxationStep(&stepper->relaxation, ts, stepper->method_step) : stepper->method_step(ts));
  ts->exact_final_time = landing;
  stepper->failure = ts->reason < 0 ? STEP_NOT_SOLVED : STEP_FINE;
  if (stepper->failure) return PETSC_SUCCESS;

  const double dt = ts->reject == rejections ? planned : ts->ptime - t;
  double gamma = 1;
  if (stepper->relax) PetscCall(RelaxationApply(&stepper->relaxation, dt, start, ts->vec_sol, &gamma));
  else if (stepper->integrator.last_abscissa) {
    /* The last stage is the new solution, summed in another order. Taking it as it is makes its reused derivative
       exactly the one that a restarted run computes. */
    Vec *stages;
    PetscInt count;
    PetscCall(TSGetStages(ts, &count, &stages));
    PetscCall(VecCopy(stages[count - 1], ts->vec_sol));
  }
  /* A relaxed step that is to end on a stop keeps the time Δt; once for each stop, that costs no order. */
  const bool lands = dt == stop - t || t + gamma * dt * (1 + LANDING_SLACK) >= stop * (1 - 16 * DBL_EPSILON);
  ts->ptime = lands ? stop : isnan(gamma) ? t + dt : t + gamma * dt;
  stepper->last_dt = lands ? stop - t : gamma * dt;

  PetscCall(Scan(stepper, ts->ptime, ts->vec_sol));
  stepper->failure = isinf(stepper->rate) ? STEP_UNPHYSICAL : isnan(gamma) ? STEP_NOT_RELAXED : STEP_FINE;
  return PETSC_SUCCESS;
}

static bool CanRetry(const Stepper *stepper) { return stepper->retry && stepper->rule != STEP_FIXED; }

static PetscErrorCode AttemptUntilFine(Stepper *stepper, TS ts)
{
  const double t = ts->ptime;
  double dt = ts->time_step;
  Vec start = NULL;
  if (CanRetry(stepper) || stepper->relax) {
    PetscCall(DMGetGlobalVector(ts->dm, &start));
    PetscCall(VecCopy(ts->vec_sol, start));
  }
  for (PetscInt tries = 0;; tries++) {
    PetscCall(Attempt(stepper, ts, start));
    const bool may_retry = CanRetry(stepper) && (tries < ts->max_reject || ts->max_reject < 0) && t + dt / 2 > t;
    if (stepper->failure == STEP_FINE || stepper->failure == STEP_NOT_SOLVED || !may_retry) break;
    PetscCall(VecCopy(start, ts->vec_sol));
    PetscCall(TSRestartStep(ts));
    ts->ptime = t;
    ts->time_step = dt /= 2;
    ts->reject++;
  }
  if (start) PetscCall(DMRestoreGlobalVector(ts->dm, &start));
  if (stepper->failure) ts->ptime = t;
  return PETSC_SUCCESS;
}

/* Whether the last stage of the step from t was at the time that the step ended on, to the last bit. */
static bool LastStageIsCurrent(const Stepper *stepper, TS ts, double t)
{
  const volatile double offset =
      stepper->last_dt * *stepper->integrator.last_abscissa; /* volatile: no fused multiply */
  return t + offset == ts->ptime;
}

bool StepperHasStalled(const Stepper *stepper, TS ts)
{
  const double length = Max(fabs(ts->ptime), ts->max_steps == PETSC_MAX_INT ? fabs(ts->max_time) : 0);
  return WantedStep(stepper) <= SMALLEST_STEP * length;
}

static PetscErrorCode Step(TS ts)
{
  Stepper *stepper;
  PetscCall(GetStepper(ts, &stepper));
  PetscCall(Plan(stepper, ts));
  if (stepper->restart_next) PetscCall(TSRestartStep(ts));
  const double t = ts->ptime, wanted = WantedStep(stepper), planned = ts->time_step;
  const PetscInt rejections = ts->reject;
  if (isinf(stepper->rate)) stepper->failure = STEP_UNPHYSICAL;
  else if (StepperHasStalled(stepper, ts)) stepper->failure = STEP_VANISHED;
  else PetscCall(AttemptUntilFine(stepper, ts));
  if (stepper->failure) {
    if (ts->reason >= 0) ts->reason = TS_DIVERGED_STEP_REJECTED;
    return PETSC_SUCCESS;
  }

  /* A step that was cut short for a stop says little about the next one. */
  const bool was_cut = planned < wanted && ts->reject == rejections;
  if (stepper->rule == STEP_ERROR_CONTROL) stepper->dt = was_cut ? Max(ts->time_step, wanted) : ts->time_step;

  bool stop = false;
  PetscObjectState before, after;
  PetscCall(PetscObjectStateGet((PetscObject)ts->vec_sol, &before));
  PetscCall(stepper->model.accepted(stepper->model.context, ts->steps + 1, ts->vec_sol, &stop));
  PetscCall(PetscObjectStateGet((PetscObject)ts->vec_sol, &after));
  const bool stale_stage =
      stepper->integrator.last_abscissa && (ts->reject != rejections || !LastStageIsCurrent(stepper, ts, t));
  stepper->restart_next = before != after || stale_stage;
  if (stop) ts->reason = TS_CONVERGED_USER;
  return Plan(stepper, ts);
}

/* PETSc's error norm aborts on NaN, so under error control a stage is checked before it is used. */
static PetscErrorCode CheckStage(TS ts, PetscReal t, Vec stage, PetscBool *accept)
{
  Stepper *stepper;
  PetscCall(GetStepper(ts, &stepper));
  PetscCall(Scan(stepper, t, stage));
  *accept = isfinite(stepper->rate) ? PETSC_TRUE : PETSC_FALSE;
  return PETSC_SUCCESS;
}

/* rosw freezes the Jacobian after its first stage, and PETSc 3.18 forgets to thaw it when a later stage fails. */
static PetscErrorCode ThawJacobian(TS ts, PetscReal t)
{
  Stepper *stepper;
  PetscCall(GetStepper(ts, &stepper));
  if (stepper->thawed_at != ts->reject) PetscCall(SNESSetLagJacobian(ts->snes, 1));
  stepper->thawed_at = ts->reject;
  return PETSC_SUCCESS;
}

static PetscErrorCode GuardErrorControl(const Stepper *stepper, TS ts)
{
  PetscBool is_rosw;
  PetscInt lag = 0;
  if (stepper->integrator.stages) PetscCall(TSSetFunctionDomainError(ts, CheckStage));
  PetscCall(PetscObjectTypeCompare((PetscObject)ts, TSROSW, &is_rosw));
  if (is_rosw) PetscCall(SNESGetLagJacobian(ts->snes, &lag));
  return lag == 1 && !ts->prestage ? TSSetPreStage(ts, ThawJacobian) : PETSC_SUCCESS;
}

PetscErrorCode StepperAttach(Stepper *stepper, TS ts)
{
  PetscContainer container;
  TSAdapt adapt;
  PetscCall(PetscContainerCreate(PetscObjectComm((PetscObject)ts), &container));
  PetscCall(PetscContainerSetPointer(container, stepper));
  PetscCall(PetscObjectCompose((PetscObject)ts, KEY, (PetscObject)container));
  PetscCall(PetscContainerDestroy(&container));
  if (stepper->planned_dt > 0 && ts->time_step != stepper->planned_dt) stepper->dt = ts->time_step;
  stepper->rule = stepper->integrator.controls_error ? STEP_ERROR_CONTROL : stepper->dt > 0 ? STEP_FIXED : STEP_CFL;
  if (stepper->rule == STEP_ERROR_CONTROL) PetscCall(GuardErrorControl(stepper, ts));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptGetStepLimits(adapt, NULL, &stepper->longest));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  stepper->relaxation.integrator = &stepper->integrator;
  stepper->restart_next = true;
  if (ts->ops->step != Step) stepper->method_step = ts->ops->step;
  ts->ops->step = Step;
  return Plan(stepper, ts);
}
