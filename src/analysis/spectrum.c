/* -swmhd_task spectrum: the eigenvalues of the right-hand side, linearised about the initial state. */
#include "analysis/modes.h"
#include "analysis/tasks.h"
#include "base/memory.h"
#include "time/stability.h"

/* Up to this many unknowns, a dense solve for all the eigenvalues takes seconds. */
enum { DENSE_LIMIT = 2000, DEFAULT_COUNT = 10, SHOWN = 10 };

typedef struct {
  PetscInt count, unknowns;
  double *real, *imaginary;
  bool has_largest; /* those of largest magnitude are among them */
} Eigenvalues;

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

static PetscErrorCode CreateEigensolver(SWMHD solver, PetscInt unknowns, EPS *eps)
{
  const bool dense = unknowns <= DENSE_LIMIT;
  PetscBool is_dense;
  PetscInt wanted;
  ST transform;
  PetscCall(EPSCreate(solver->comm, eps));
  PetscCall(EPSSetOptionsPrefix(*eps, solver->options.prefix));
  PetscCall(EPSSetOperators(*eps, solver->jacobian.matrix, NULL));
  PetscCall(EPSSetProblemType(*eps, EPS_NHEP));
  PetscCall(EPSSetType(*eps, dense ? EPSLAPACK : EPSKRYLOVSCHUR));
  PetscCall(EPSGetST(*eps, &transform));
  if (!dense && OptionGiven(&solver->options, "eps_target")) PetscCall(STSetType(transform, STSINVERT));
  PetscCall(EPSSetFromOptions(*eps));

  /* A wave operator's eigenvalues crowd together, so Krylov methods need a larger basis than SLEPc's default. */
  PetscCall(PetscObjectTypeCompare((PetscObject)*eps, EPSLAPACK, &is_dense));
  PetscCall(EPSGetDimensions(*eps, &wanted, NULL, NULL));
  if (!OptionGiven(&solver->options, "eps_nev")) wanted = is_dense ? unknowns : DEFAULT_COUNT;
  wanted = PetscMin(wanted, unknowns);
  const PetscInt basis = PetscMin(is_dense ? unknowns : 2 * wanted + 80, unknowns);
  if (OptionGiven(&solver->options, "eps_ncv") || OptionGiven(&solver->options, "eps_mpd")) {
    PetscInt columns, projected;
    PetscCall(EPSGetDimensions(*eps, NULL, &columns, &projected));
    PetscCall(EPSSetDimensions(
        *eps,
        columns > 0 && !OptionGiven(&solver->options, "eps_nev") ? PetscMin(wanted, PetscMax(columns / 2, 1)) : wanted,
        columns, projected));
  } else PetscCall(EPSSetDimensions(*eps, wanted, basis, PETSC_DEFAULT));
  return RequireMemory(solver->comm, (is_dense ? 48.0 : 8.0) * (double)basis * (double)unknowns,
                       "this eigenproblem (-eps_type, -eps_nev)");
}

static PetscErrorCode Collect(SWMHD solver, EPS eps, Eigenvalues *values)
{
  EPSConvergedReason reason;
  EPSWhich which;
  PetscInt wanted, found;
  PetscCall(EPSGetConvergedReason(eps, &reason));
  PetscCall(EPSGetConverged(eps, &found));
  PetscCall(EPSGetDimensions(eps, &wanted, NULL, NULL));
  PetscCall(EPSGetWhichEigenpairs(eps, &which));
  Require(found > 0, solver->comm,
          "SLEPc found no eigenvalue (%s); try a larger -eps_max_it, -eps_ncv or -eps_tol, or an -eps_target",
          EPSConvergedReasons[reason]);
  if (found < wanted)
    PetscCall(Warn(solver->comm, "SLEPc found only %ld of %ld eigenvalues; try a larger -eps_max_it or -eps_ncv",
                   (long)found, (long)wanted));

  PetscCall(PetscMalloc2(found, &values->real, found, &values->imaginary));
  for (PetscInt k = 0; k < found; k++) PetscCall(EPSGetEigenvalue(eps, k, &values->real[k], &values->imaginary[k]));
  values->count = PetscMin(found, wanted);
  if (values->count < found && values->imaginary[values->count - 1] > 0) values->count++; /* keep a pair together */
  values->has_largest = values->count == values->unknowns || (which == EPS_LARGEST_MAGNITUDE && found >= wanted);
  return PETSC_SUCCESS;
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
  for (PetscInt k = 0; k < values->count; k++)
    if (values->real[k] * dt > STABILITY_SLACK) obstacle = "a mode grows";
  if (!integrator->implicit) {
    PetscCall(StabilityMeasure(solver->ts, &stability));
    json_object_set_new(summary, "stability_polynomial", JsonList(stability.terms, stability.coefficient));
  }
  if (!obstacle) limit = StabilityLimit(&stability, dt, values->count, values->real, values->imaginary);
  json_object_set_new(summary, "max_stable_cfl", JsonNumber(limit));
  json_object_set_new(summary, "dt_at_cfl_1", JsonNumber(dt));
  if (obstacle) return Print(viewer, "  no largest stable CFL number for %s: %s\n", integrator->name, obstacle);
  return Print(viewer, "  largest stable CFL number for %s: %.4g%s\n", integrator->name, limit,
               values->count < values->unknowns ? " (an upper bound, from the eigenvalues found)" : "");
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
  Eigenvalues values = {0};
  EPS eps;
  PetscCall(VecGetSize(solver->u, &values.unknowns));
  PetscCall(Linearise(solver));
  PetscCall(ViewSteadiness(solver, viewer));
  PetscCall(CreateEigensolver(solver, values.unknowns, &eps));
  PetscCall(EPSSolve(eps));
  PetscCall(Collect(solver, eps, &values));

  json_t *summary = json_object();
  PetscCall(ViewEigenvalues(&values, viewer, summary));
  PetscCall(ViewStability(solver, &values, viewer, summary));
  PetscCall(WriteModes(solver, eps, PetscMin(solver->analysis.modes, values.count)));
  PetscCall(PetscFree2(values.real, values.imaginary));
  PetscCall(EPSDestroy(&eps));
  return WriteSummary(solver, summary);
}
