#include "analysis/eigenvalues.h"
#include "base/memory.h"

/* Up to this many unknowns, a dense solve for all the eigenvalues takes seconds. */
enum { DENSE_LIMIT = 2000, DEFAULT_COUNT = 10 };

/* The eigenvalues crowd together, so Krylov methods need a larger basis than SLEPc's default. */
enum { EXTRA_BASIS = 80 };

/* How far beyond an estimate a shift is put, as a fraction of the size of the spectrum. */
static const double MARGIN = 0.01;

static PetscErrorCode SetDimensions(const Options *options, const Eigenvalues *values)
{
  PetscInt wanted, basis, projected;
  PetscBool dense;
  PetscCall(PetscObjectTypeCompare((PetscObject)values->eps, EPSLAPACK, &dense));
  PetscCall(EPSGetDimensions(values->eps, &wanted, &basis, &projected));
  if (!OptionGiven(options, "eps_nev"))
    wanted = dense ? values->unknowns : basis > 0 ? PetscClipInterval(basis / 2, 1, DEFAULT_COUNT) : DEFAULT_COUNT;
  wanted = PetscMin(wanted, values->unknowns);
  if (dense || (basis <= 0 && projected <= 0))
    basis = dense ? values->unknowns : PetscMin(2 * wanted + EXTRA_BASIS, values->unknowns);
  PetscCall(EPSSetDimensions(values->eps, wanted, basis, projected));
  return RequireMemory(options->comm, (dense ? 48.0 : 8.0) * (double)PetscMax(basis, wanted) * (double)values->unknowns,
                       "this eigenproblem (-eps_type, -eps_nev)");
}

static PetscErrorCode KeepEstimate(EPS eps, PetscInt iteration, PetscInt converged, PetscScalar *real,
                                   PetscScalar *imaginary, PetscReal *errors, PetscInt count, void *context)
{
  double *estimate = context;
  if (count > 0) estimate[0] = real[0], estimate[1] = imaginary[0];
  return PETSC_SUCCESS;
}

static PetscErrorCode CreateSolver(const Options *options, Mat matrix, double estimate[2], Eigenvalues *values)
{
  const bool dense = values->unknowns <= DENSE_LIMIT;
  ST transform;
  PetscCall(EPSCreate(options->comm, &values->eps));
  PetscCall(EPSSetOptionsPrefix(values->eps, options->prefix));
  PetscCall(EPSSetOperators(values->eps, matrix, NULL));
  PetscCall(EPSSetProblemType(values->eps, EPS_NHEP));
  PetscCall(EPSSetType(values->eps, dense ? EPSLAPACK : EPSKRYLOVSCHUR));
  PetscCall(EPSSetTolerances(values->eps, PETSC_DEFAULT, 100));
  PetscCall(EPSGetST(values->eps, &transform));
  if (!dense && OptionGiven(options, "eps_target")) PetscCall(STSetType(transform, STSINVERT));
  PetscCall(EPSSetFromOptions(values->eps));
  PetscCall(EPSMonitorSet(values->eps, KeepEstimate, estimate, NULL));
  return SetDimensions(options, values);
}

static double Extremity(EPSWhich which, double real, double imaginary)
{
  return which == EPS_LARGEST_REAL ? real : hypot(real, imaginary);
}

/* On a fine grid the extreme eigenvalues of an upwind scheme are too close together for a Krylov method, but it does
   find where they are. Shift-and-invert from just beyond that place separates them. The shift must be real, so the
   result counts only if it is as extreme as the estimate. */
static PetscErrorCode SolveNearEstimate(const Options *options, EPS eps, EPSWhich which, const double *estimate,
                                        double size, PetscInt *found)
{
  const double outward = which == EPS_LARGEST_REAL ? 1 : copysign(1, estimate[0]),
               target = estimate[0] + outward * MARGIN * size;
  const double expected = Extremity(which, estimate[0], estimate[1]) - 1e-3 * MARGIN * size;
  double best = -INFINITY;
  ST transform;
  PetscCall(EPSGetST(eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(EPSSetTarget(eps, target));
  PetscCall(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSSolve(eps));
  PetscCall(EPSGetConverged(eps, found));
  for (PetscInt k = 0; k < *found; k++) {
    double real, imaginary;
    PetscCall(EPSGetEigenvalue(eps, k, &real, &imaginary));
    best = Max(best, Extremity(which, real, imaginary));
  }
  if (best < expected) *found = 0;
  return *found ? PetscPrintf(options->comm,
                              "  search    Krylov iteration stalled on a cluster; these are the eigenvalues nearest to "
                              "%.6e, just beyond it\n",
                              target)
                : PETSC_SUCCESS;
}

/* Some combinations of SLEPc's options return numbers that are not eigenvalues, and call them converged. */
static PetscErrorCode CheckResiduals(const Options *options, const Eigenvalues *values, double size)
{
  double tolerance, residual;
  PetscCall(EPSGetTolerances(values->eps, &tolerance, NULL));
  for (PetscInt k = 0; k < values->count; k++) {
    PetscCall(EPSComputeError(values->eps, k, EPS_ERROR_ABSOLUTE, &residual));
    Require(residual <= Max(1e-5, 100 * tolerance) * size, options->comm,
            "SLEPc returned %g%+gi, which is not an eigenvalue (residual %.1e); change the -eps_* or -st_* options",
            values->real[k], values->imaginary[k], residual);
  }
  return PETSC_SUCCESS;
}

/* Conservation makes zero an eigenvalue, where the shifted matrix cannot be factorised. */
static PetscErrorCode MoveTargetOffZero(EPS eps, double size)
{
  double target;
  PetscCall(EPSGetTarget(eps, &target));
  return target == 0 ? EPSSetTarget(eps, 1e-5 * size) : PETSC_SUCCESS;
}

PetscErrorCode EigenvaluesFind(const Options *options, Mat matrix, double size, Eigenvalues *values)
{
  double estimate[2] = {NAN, NAN};
  EPSWhich which;
  PetscInt wanted, found;
  *values = (Eigenvalues){0};
  PetscCall(MatGetSize(matrix, &values->unknowns, NULL));
  PetscCall(CreateSolver(options, matrix, estimate, values));
  if (OptionGiven(options, "eps_target")) PetscCall(MoveTargetOffZero(values->eps, size));
  PetscCall(EPSSolve(values->eps));
  PetscCall(EPSGetConverged(values->eps, &found));
  PetscCall(EPSGetDimensions(values->eps, &wanted, NULL, NULL));
  PetscCall(EPSGetWhichEigenpairs(values->eps, &which));
  const bool extreme = which == EPS_LARGEST_MAGNITUDE || which == EPS_LARGEST_REAL;
  const bool steered = OptionGiven(options, "st_type") || OptionGiven(options, "eps_max_it");
  if (!found && extreme && !steered && isfinite(estimate[0]))
    PetscCall(SolveNearEstimate(options, values->eps, which, estimate, size, &found));
  Require(found > 0, options->comm,
          "SLEPc converged to no eigenvalue; try a larger -eps_max_it, -eps_ncv or -eps_tol, or an -eps_target");
  if (found < wanted)
    PetscCall(Warn(options->comm, "SLEPc found only %ld of %ld eigenvalues; try a larger -eps_max_it or -eps_ncv",
                   (long)found, (long)wanted));

  PetscCall(PetscMalloc2(found, &values->real, found, &values->imaginary));
  for (PetscInt k = 0; k < found; k++)
    PetscCall(EPSGetEigenvalue(values->eps, k, &values->real[k], &values->imaginary[k]));
  values->count = PetscMin(found, wanted);
  if (values->count < found && values->imaginary[values->count - 1] > 0) values->count++; /* keep a pair together */
  values->has_largest = values->count == values->unknowns || (which == EPS_LARGEST_MAGNITUDE && found >= wanted);
  return CheckResiduals(options, values, size);
}

PetscErrorCode EigenvaluesDestroy(Eigenvalues *values)
{
  PetscCall(PetscFree2(values->real, values->imaginary));
  return EPSDestroy(&values->eps);
}
