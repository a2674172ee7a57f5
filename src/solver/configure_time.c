/* Reads the options of time: the integrator, the end, and the rule for the step. */
#include "solver/solver.h"
#include "time/lsrk.h"

#include <strings.h>

/* Each retry halves the step. */
enum { MAX_RETRIES = 30 };

/* PETSc reads these itself, but accepts any value. */
static PetscErrorCode CheckTimeOptions(SWMHD solver, double *end)
{
  Options *options = &solver->options;
  const char *landing = json_string_value(json_object_get(options->given, "ts_exact_final_time"));
  PetscInt steps = 0;
  if (landing && strcasecmp(landing, "matchstep") != 0)
    return OptionRefuse(options, "ts_exact_final_time", "a run always ends exactly on -ts_max_time (matchstep)");
  if (OptionGiven(options, "ts_final_time")) return OptionRefuse(options, "ts_final_time", "use -ts_max_time");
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
  stepper->cfl = 0.9;
  PetscCall(OptionReal(options, "swmhd_cfl", POSITIVE, &stepper->cfl));
  if (solver->task == TASK_RUN) PetscCall(OptionFlag(options, "swmhd_relax", &stepper->relax));
  PetscCall(AdoptIntegrator(solver));
  stepper->capped = stepper->integrator.controls_error && OptionGiven(options, "swmhd_cfl");
  return ConfigureErrorControl(solver);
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
  return ConfigureStepRule(solver);
}
