/* Joins the scheme to the TS: the options of time, and what the stepper asks of the problem. */
#include "solver/solver.h"
#include "space/scan.h"
#include "time/lsrk.h"

/* Each retry halves the step. */
enum { MAX_RETRIES = 30 };

/* PETSc reads these itself, but accepts any value. */
static PetscErrorCode CheckTimeOptions(SWMHD solver, double *end)
{
  Options *options = &solver->options;
  const char *landing = json_string_value(json_object_get(options->given, "ts_exact_final_time"));
  PetscInt steps = 0;
  if (landing && strcmp(landing, "matchstep") != 0)
    return OptionRefuse(options, "ts_exact_final_time", "a run always ends exactly on -ts_max_time (matchstep)");
  if (OptionGiven(options, "ts_time_span"))
    return OptionRefuse(options, "ts_time_span", "use -ts_max_time and -swmhd_output_interval");
  PetscCall(OptionReal(options, "ts_init_time", NOT_NEGATIVE, &solver->start_time));
  PetscCall(OptionReal(options, "ts_max_time", NOT_NEGATIVE, end));
  if (*end < solver->start_time) return OptionRefuse(options, "ts_init_time", "the run would start after -ts_max_time");
  PetscCall(OptionReal(options, "ts_dt", POSITIVE, &solver->stepper.dt));
  (void)OptionText(options, "ts_type");
  (void)OptionText(options, "ts_adapt_type");
  return OptionInteger(options, "ts_max_steps", NOT_NEGATIVE, &steps);
}

static PetscErrorCode ConfigureErrorControl(SWMHD solver)
{
  static const char *const requests[] = {"ts_rtol", "ts_atol", "ts_adapt_type"};
  Options *options = &solver->options;
  const Integrator *integrator = &solver->stepper.integrator;
  double tolerance[2] = {1, 1};
  char reason[256] = "";
  Append(reason, sizeof reason,
         "%s has no error estimate to control the step with; use -swmhd_cfl or -ts_dt, or a method such as -ts_type rk "
         "-ts_rk_type 5dp",
         integrator->name);
  for (int k = integrator->controls_error ? 2 : 1; k >= 0 && !integrator->has_estimate; k--)
    if (OptionGiven(options, requests[k])) return OptionRefuse(options, requests[k], reason);
  if (!integrator->controls_error) return PETSC_SUCCESS;

  for (int k = 0; k < 2; k++) PetscCall(OptionReal(options, requests[k], NOT_NEGATIVE, &tolerance[k]));
  if (tolerance[0] + tolerance[1] == 0)
    return OptionRefuse(options, "ts_rtol", "with -ts_atol 0 too, no step could be accepted");
  /* A solve that fails is then one more reason to shorten the step. */
  return OptionGiven(options, "ts_max_snes_failures") ? PETSC_SUCCESS : TSSetMaxSNESFailures(solver->ts, -1);
}

static PetscErrorCode ConfigureStepRule(SWMHD solver)
{
  Options *options = &solver->options;
  Stepper *stepper = &solver->stepper;
  stepper->capped = stepper->integrator.controls_error && OptionGiven(options, "swmhd_cfl");
  stepper->cfl = 0.9;
  PetscCall(OptionReal(options, "swmhd_cfl", POSITIVE, &stepper->cfl));
  if (solver->task == TASK_RUN) PetscCall(OptionFlag(options, "swmhd_relax", &stepper->relax));
  return ConfigureErrorControl(solver);
}

static PetscErrorCode CheckRelaxation(SWMHD solver)
{
  const Integrator *integrator = &solver->stepper.integrator;
  Require(!solver->stepper.relax || (integrator->order >= 2 && integrator->stages <= MAX_RELAXED_STAGES), solver->comm,
          "-%sswmhd_relax needs lsrk or an explicit rk tableau of order 2 or more, but the integrator is %s",
          solver->options.prefix, integrator->name);
  return PETSC_SUCCESS;
}

PetscErrorCode ConfigureTime(SWMHD solver)
{
  TS ts = solver->ts;
  TSAdapt adapt;
  double end = solver->problem.base.end_time;
  PetscCall(CheckTimeOptions(solver, &end));
  PetscCall(TSSetType(ts, TSLSRK));
  PetscCall(TSSetMaxTime(ts, end));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetMaxStepRejections(ts, MAX_RETRIES));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSAdaptSetStepLimits(adapt, 0, PETSC_MAX_REAL)); /* PETSc's own limits are absolute */
  PetscCall(TSSetFromOptions(ts));
  PetscCall(TSMonitorSet(ts, RecordStep, solver, NULL));
  PetscCall(IntegratorDescribe(ts, &solver->stepper.integrator));
  PetscCall(ConfigureStepRule(solver));
  return CheckRelaxation(solver);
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
  PetscCall(IntegratorDescribe(ts, &stepper->integrator));
  PetscCall(CheckRelaxation(solver));
  if (stepper->integrator.implicit && solver->task == TASK_RUN) PetscCall(PrepareImplicit(solver));
  stepper->model = (StepModel){Scan, NextStop, Accepted, solver};
  stepper->relaxation.entropy = (EntropyModel){MeanEntropyChange, MeanEntropyCurvature, &solver->scheme};
  stepper->retry = (solver->method.positivity || stepper->relax) && stepper->integrator.stages;
  solver->signal = 0;
  return StepperAttach(stepper, ts);
}

static const char *Advice(SWMHD solver)
{
  const bool fixed = solver->stepper.rule == STEP_FIXED;
  if (solver->method.positivity && solver->has_bottom)
    return "the depth is kept positive on a flat bottom only; try deeper water, -swmhd_flux es2 or a shorter step";
  if (solver->method.positivity)
    return fixed ? "try a smaller -ts_dt, or leave it out" : "try a smaller -swmhd_cfl, or -swmhd_flux es2";
  return fixed ? "try a smaller -ts_dt, or -swmhd_flux es1 or es2 with -swmhd_positivity true"
               : "try a smaller -swmhd_cfl, or -swmhd_flux es1 or es2 with -swmhd_positivity true";
}

static PetscErrorCode ExplainUnsolved(SWMHD solver, double t, const char *fault, const char *shorter)
{
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  SNES snes;
  if (solver->stepper.integrator.implicit) {
    PetscCall(TSGetSNES(solver->ts, &snes));
    PetscCall(SNESGetConvergedReason(snes, &reason));
  }
  Require(
      reason >= 0, solver->comm,
      "the nonlinear solve diverged (%s) in the step from t = %g%s%s; try a smaller %s, or other -snes_* and -ksp_* "
      "options",
      SNESConvergedReasons[reason], t, *fault ? ": in one of its iterates " : "", fault, shorter);
  Refuse(
      solver->comm,
      "error control rejected the step from t = %g too many times; try a larger -ts_rtol, -ts_atol or -ts_max_reject",
      t);
}

PetscErrorCode ExplainFailure(SWMHD solver)
{
  const StepFailure failure = solver->stepper.failure;
  const char *shorter = solver->stepper.rule == STEP_FIXED ? "-ts_dt" : "-swmhd_cfl";
  char fault[MESSAGE_SIZE];
  Integrals last;
  double t;
  PetscCall(TSGetTime(solver->ts, &t));
  PetscCall(ScanDescribeFault(&solver->scheme, fault));
  if (failure == STEP_NOT_SOLVED) return ExplainUnsolved(solver, t, fault, shorter);
  Require(failure != STEP_NOT_RELAXED, solver->comm,
          "-swmhd_relax found no step of the right entropy from t = %g; try a smaller %s", t, shorter);
  if (failure == STEP_VANISHED) {
    PetscCall(Integrate(&solver->scheme, solver->u, &last));
    Require(solver->stepper.rule != STEP_FIXED, solver->comm,
            "-ts_dt is too small to advance the time from t = %g to the end", t);
    Refuse(solver->comm,
           "the step has become too small to reach the end time at t = %g, where the smallest depth is %g; %s", t,
           last.min_h, Advice(solver));
  }
  Refuse(solver->comm, "%s; %s", fault, Advice(solver));
}
