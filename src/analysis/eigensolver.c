#include "analysis/eigensolver.h"
#include "base/memory.h"

#include <unistd.h>

/* The eigenvalues crowd together, so Krylov methods need a larger basis than SLEPc's default. */
enum { EXTRA_BASIS = 80 };

PetscErrorCode EigensolverCreate(const Options *options, Mat matrix, EPS *eps)
{
  PetscFunctionBeginUser;
  PetscCall(EPSCreate(PetscObjectComm((PetscObject)matrix), eps));
  PetscCall(EPSSetOptionsPrefix(*eps, options->prefix));
  PetscCall(EPSSetOperators(*eps, matrix, NULL));
  PetscCall(EPSSetProblemType(*eps, EPS_NHEP));
  PetscCall(EPSSetType(*eps, EPSKRYLOVSCHUR));
  ReturnCall(EPSSetTolerances(*eps, PETSC_DEFAULT, 100));
}

PetscErrorCode EigensolverInvert(const Options *options, EPS eps)
{
  PetscBool has_lu;
  ST transform;
  Mat matrix;
  KSP ksp;
  PC pc;
  int ranks;
  PetscFunctionBeginUser;
  PetscCall(EPSGetST(eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(EPSGetOperators(eps, &matrix, NULL));
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)eps), &ranks));
  PetscCall(MatGetFactorAvailable(matrix, NULL, MAT_FACTOR_LU, &has_lu));
  if (ranks == 1 || has_lu || OptionGiven(options, "st_pc_type")) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(STGetKSP(transform, &ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  if (!OptionGiven(options, "st_ksp_type")) PetscCall(KSPSetType(ksp, KSPPREONLY));
  ReturnCall(PCSetType(pc, PCREDUNDANT));
}

PetscErrorCode EigensolverSetCount(const Options *options, EPS eps, PetscInt wanted)
{
  PetscInt basis, projected, unknowns;
  PetscBool dense;
  Mat matrix;
  PetscFunctionBeginUser;
  PetscCall(EPSGetOperators(eps, &matrix, NULL));
  PetscCall(MatGetSize(matrix, &unknowns, NULL));
  PetscCall(PetscObjectTypeCompare((PetscObject)eps, EPSLAPACK, &dense));
  PetscCall(EPSGetDimensions(eps, NULL, &basis, &projected));
  wanted = PetscMin(wanted, unknowns);
  if (dense || (basis <= 0 && projected <= 0)) basis = dense ? unknowns : PetscMin(2 * wanted + EXTRA_BASIS, unknowns);
  PetscCall(EPSSetDimensions(eps, wanted, basis, projected));
  ReturnCall(RequireMemory(options->comm, (dense ? 64.0 : 16.0) * (double)PetscMax(basis, wanted) * (double)unknowns,
                           "this eigenproblem (-eps_type, -eps_nev)"));
}

/* LAPACK answers a bad argument by ending the program, with status 0. */
static bool solving;

static void FailIfSolving(void)
{
  if (!solving) return;
  (void)fflush(stdout);
  (void)fputs("swmhd: error: LAPACK ended the program inside SLEPc, with no result; change the -eps_* options\n",
              stderr);
  _exit(EXIT_FAILURE);
}

PetscErrorCode EigensolverSolve(EPS eps, PetscInt *found)
{
  static bool guarded;
  PetscFunctionBeginUser;
  guarded = guarded || atexit(FailIfSolving) == 0;
  solving = true;
  const PetscErrorCode error = EPSSolve(eps);
  solving = false;
  PetscCall(error);
  ReturnCall(EPSGetConverged(eps, found));
}

/* Some combinations of SLEPc's options return numbers that are not eigenvalues, and call them converged. */
PetscErrorCode EigensolverCheck(const Options *options, EPS eps, PetscInt count, double size)
{
  double tolerance, residual, real, imaginary;
  PetscFunctionBeginUser;
  Require(count > 0, options->comm,
          "SLEPc converged to no eigenvalue; try a larger -eps_max_it, -eps_ncv or -eps_tol, or an -eps_target");
  PetscCall(EPSGetTolerances(eps, &tolerance, NULL));
  for (PetscInt k = 0; k < count; k++) {
    PetscCall(EPSComputeError(eps, k, EPS_ERROR_ABSOLUTE, &residual));
    PetscCall(EPSGetEigenvalue(eps, k, &real, &imaginary));
    Require(residual <= Max(1e-5, 100 * tolerance) * size, options->comm,
            "SLEPc returned %g%+gi, which is not an eigenvalue (residual %.1e); change the -eps_* or -st_* options",
            real, imaginary, residual);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
