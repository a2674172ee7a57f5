/* -swmhd_task spectrum: the eigenvalues of the right-hand side, linearised about the initial state. */
#include "analysis/eigenvalues.h"
#include "analysis/modes.h"
#include "analysis/tasks.h"
#include "time/stability.h"

enum { SHOWN = 10 };

/* S⁻¹ J S, which has the same eigenvalues as J and is well scaled in any units. */
static PetscErrorCode Linearise(SWMHD solver)
{
  Jacobian *jacobian = &solver->jacobian;
  Vec inverse;
  PetscCall(JacobianCreate(&solver->scheme, true, jacobian));
  PetscCall(JacobianCompute(solver->ts, solver->start_time, solver->u, jacobian->matrix, jacobian->matrix, jacobian));
  PetscCall(DMGetGlobalVector(solver->grid.dm, &inverse));
  PetscCall(VecCopy(jacobian->scale, inverse));
  PetscCall(VecReciprocal(inverse));
  PetscCall(MatDiagonalScale(jacobian->matrix, inverse, jacobian->scale));
  return DMRestoreGlobalVector(solver->grid.dm, &inverse);
}

static PetscErrorCode ViewEigenvalues(const Eigenvalues *values, PetscViewer viewer, json_t *summary)
{
  json_t *list = json_array();
  double rightmost = -INFINITY, largest = 0;
  PetscCall(Print(viewer, "Found %ld of the %ld eigenvalues.\n  %5s %16s %16s\n", (long)values->count,
                  (long)values->unknowns, "", "growth rate", "frequency"));
  for (PetscInt k = 0; k < values->count; k++) {
    const double real = values->real[k], imaginary = values->imaginary[k];
    json_array_append_new(list, JsonList(2, (double[]){real, imaginary}));
    rightmost = Max(rightmost, real);
    largest = Max(largest, hypot(real, imaginary));
    if (k < SHOWN) PetscCall(Print(viewer, "  %5ld %16.8e %16.8e\n", (long)k, real, imaginary));
  }
  json_object_set_new(summary, "eigenvalues", list);
  if (values->count > SHOWN) PetscCall(Print(viewer, "  %5s (-swmhd_summary lists them all)\n", "..."));
  return Print(viewer, "  largest real part %.6e, largest magnitude %.6e\n", rightmost, largest);
}

static PetscErrorCode ViewStability(SWMHD solver, const Eigenvalues *values, PetscViewer viewer, json_t *summary)
{
  const Integrator *integrator = &solver->stepper.integrator;
  const double dt = 1 / solver->stepper.rate;
  const char *obstacle = integrator->implicit   ? "the method is implicit"
                         : !values->has_largest ? "the largest eigenvalues were not computed"
                                                : NULL;
  double limit = NAN;
  Stability stability;
  bool damped = false;
  for (PetscInt k = 0; k < values->count; k++) {
    if (values->real[k] * dt > STABILITY_SLACK) obstacle = "a mode grows";
    damped |= values->real[k] * dt < -STABILITY_SLACK;
  }
  /* On the imaginary axis the largest eigenvalues set the limit. Off it a smaller one may. */
  const bool is_bound = damped && values->count < values->unknowns;
  if (!integrator->implicit) {
    PetscCall(StabilityMeasure(solver->ts, &stability));
    json_object_set_new(summary, "stability_polynomial", JsonList(stability.terms, stability.coefficient));
  }
  if (!obstacle) limit = StabilityLimit(&stability, dt, values->count, values->real, values->imaginary);
  json_object_set_new(summary, "max_stable_cfl", JsonNumber(is_bound ? NAN : limit));
  json_object_set_new(summary, "dt_at_cfl_1", JsonNumber(dt));
  if (obstacle) return Print(viewer, "  no largest stable CFL number for %s: %s\n", integrator->name, obstacle);
  return Print(viewer, "  largest stable CFL number for %s: %.4g%s\n", integrator->name, limit,
               is_bound ? " (an upper bound, from the eigenvalues found)" : "");
}

/* Eigenvalues are growth rates only if the state stands still. */
static PetscErrorCode ViewSteadiness(SWMHD solver, PetscViewer viewer)
{
  double drift;
  Vec f;
  PetscCall(DMGetGlobalVector(solver->grid.dm, &f));
  PetscCall(SchemeRHS(solver->ts, solver->start_time, solver->u, f, &solver->scheme));
  PetscCall(VecPointwiseDivide(f, f, solver->jacobian.scale));
  PetscCall(VecNorm(f, NORM_INFINITY, &drift));
  PetscCall(DMRestoreGlobalVector(solver->grid.dm, &f));
  return Print(viewer, "  drift     the state changes at a relative rate of up to %.2g (0 if it is steady)\n", drift);
}

PetscErrorCode Spectrum(SWMHD solver, PetscViewer viewer)
{
  Eigenvalues values;
  PetscCall(Linearise(solver));
  PetscCall(ViewSteadiness(solver, viewer));
  PetscCall(EigenvaluesFind(&solver->options, solver->jacobian.matrix, solver->stepper.rate, &values));

  json_t *summary = json_object();
  PetscCall(ViewEigenvalues(&values, viewer, summary));
  PetscCall(ViewStability(solver, &values, viewer, summary));
  PetscCall(WriteModes(solver, values.eps, PetscMin(solver->analysis.modes, values.count)));
  PetscCall(EigenvaluesDestroy(&values));
  return WriteSummary(solver, summary);
}
