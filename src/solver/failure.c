/* Says why a run failed, and what to try. */
#include "solver/solver.h"
#include "space/scan.h"

static const char *Advice(SWMHD solver)
{
  const bool fixed = solver->stepper.rule == STEP_FIXED;
  if (solver->method.positivity && solver->has_bottom)
    return "the depth is kept positive on a flat bottom only; try a shorter step, deeper water or -swmhd_flux es2";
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

    Refuse(solver->comm,
           "the step has become too small to reach the end time at t = %g, where the smallest depth is %g; %s", t,
           last.min_h, Advice(solver));
  }
  Refuse(solver->comm, "%s; %s", fault, Advice(solver));
}
