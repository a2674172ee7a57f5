/* Eigenpairs near a complex target, from a SLEPc that has only real numbers.

   The complex matrix A − σ acts on the real and imaginary parts of a vector as a real matrix of twice the size. That
   has the eigenvalues of A − σ and their conjugates. An eigenvector (a, b) of it gives a + ib, which is an eigenvector
   of A for the first kind and zero for the second. */
#include "analysis/eigensolver.h"
#include "analysis/eigenvalues.h"

static PetscErrorCode PutEntry(Mat doubled, PetscInt row, PetscInt column, Complex a)
{
  const double block[] = {creal(a), -cimag(a), cimag(a), creal(a)};
  PetscFunctionBeginUser;
  ReturnCall(MatSetValuesBlocked(doubled, 1, &row, 1, &column, block, ADD_VALUES));
}

static PetscErrorCode PutPart(Mat doubled, Mat part, Complex unit)
{
  PetscInt first, end, count;
  const PetscInt *columns;
  const double *values;
  PetscFunctionBeginUser;
  PetscCall(MatGetOwnershipRange(part, &first, &end));
  for (PetscInt row = first; row < end; row++) {
    PetscCall(MatGetRow(part, row, &count, &columns, &values));
    for (PetscInt k = 0; k < count; k++) PetscCall(PutEntry(doubled, row, columns[k], unit * values[k]));
    PetscCall(MatRestoreRow(part, row, &count, &columns, &values));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The two parts have the same pattern, with the diagonal in it. */
static PetscErrorCode Double(Mat real, Mat imaginary, Complex target, Mat *doubled)
{
  PetscInt first, end, width = 0, count;
  PetscFunctionBeginUser;
  PetscCall(MatGetOwnershipRange(real, &first, &end));
  for (PetscInt row = first; row < end; row++) {
    PetscCall(MatGetRow(real, row, &count, NULL, NULL));
    width = PetscMax(width, 2 * count);
    PetscCall(MatRestoreRow(real, row, &count, NULL, NULL));
  }
  PetscCall(MatCreate(PetscObjectComm((PetscObject)real), doubled));
  PetscCall(MatSetSizes(*doubled, 2 * (end - first), 2 * (end - first), PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(*doubled, 2));
  PetscCall(MatSetType(*doubled, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocation(*doubled, width, NULL));
  PetscCall(MatMPIAIJSetPreallocation(*doubled, width, NULL, width, NULL));
  PetscCall(PutPart(*doubled, real, 1));
  if (imaginary) PetscCall(PutPart(*doubled, imaginary, I));
  for (PetscInt row = first; row < end; row++) PetscCall(PutEntry(*doubled, row, row, -target));
  PetscCall(MatAssemblyBegin(*doubled, MAT_FINAL_ASSEMBLY));
  ReturnCall(MatAssemblyEnd(*doubled, MAT_FINAL_ASSEMBLY));
}

static PetscErrorCode Overlap(MPI_Comm comm, PetscInt n, const Complex *a, const Complex *b, Complex *sum)
{
  PetscFunctionBeginUser;
  *sum = 0;
  for (PetscInt r = 0; r < n; r++) *sum += conj(a[r]) * b[r];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sum, 2, MPI_DOUBLE, MPI_SUM, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the candidate that is in the next free place, unless nothing is left of it beside those of the same
   eigenvalue: a real eigenvalue comes twice. */
static PetscErrorCode Admit(MPI_Comm comm, double size, Modes *modes)
{
  Complex *vector = ModeVector(modes, modes->count), overlap = 0;
  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < modes->count; k++) {
    if (cabs(modes->values[k] - modes->values[modes->count]) > 1e-9 * size) continue;
    PetscCall(Overlap(comm, modes->length, ModeVector(modes, k), vector, &overlap));
    for (PetscInt r = 0; r < modes->length; r++) vector[r] -= overlap * ModeVector(modes, k)[r];
  }
  PetscCall(Overlap(comm, modes->length, vector, vector, &overlap));
  if (creal(overlap) < 1e-4) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt r = 0; r < modes->length; r++) vector[r] /= sqrt(creal(overlap));
  modes->count++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeModes(EPS eps, Mat doubled, PetscInt found, Complex target, double size, Modes *modes)
{
  const PetscInt wanted = modes->count;
  Vec parts[2];
  PetscFunctionBeginUser;
  PetscCall(MatCreateVecs(doubled, &parts[0], &parts[1]));
  modes->count = 0;
  for (PetscInt k = 0; k < found && modes->count < wanted; k++) {
    const Complex *x, *y;
    double real, imaginary;
    PetscCall(EPSGetEigenpair(eps, k, &real, &imaginary, parts[0], parts[1]));
    modes->values[modes->count] = target + real + I * imaginary;
    PetscCall(VecGetArrayRead(parts[0], (const double **)&x));
    PetscCall(VecGetArrayRead(parts[1], (const double **)&y));
    for (PetscInt r = 0; r < modes->length; r++) ModeVector(modes, modes->count)[r] = x[r] + I * y[r];
    PetscCall(VecRestoreArrayRead(parts[1], (const double **)&y));
    PetscCall(VecRestoreArrayRead(parts[0], (const double **)&x));
    PetscCall(Admit(PetscObjectComm((PetscObject)doubled), size, modes));
  }
  PetscCall(VecDestroy(&parts[0]));
  ReturnCall(VecDestroy(&parts[1]));
}

static PetscErrorCode Search(const Options *options, EPS eps, Mat doubled, Complex target, double size, Modes *modes)
{
  enum { FEW_RESTARTS = 3 };
  PetscInt wanted, found, restarts;
  double tolerance;
  PetscFunctionBeginUser;
  PetscCall(EigensolverInvert(options, eps));
  PetscCall(EPSSetFromOptions(eps));
  PetscCall(EPSSetTarget(eps, 0));
  PetscCall(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSGetTolerances(eps, &tolerance, &restarts));
  PetscCall(EPSGetDimensions(eps, &wanted, NULL, NULL));
  wanted = PetscMin(OptionGiven(options, "eps_nev") ? wanted : DEFAULT_COUNT, modes->unknowns);
  PetscCall(EigensolverSetCount(options, eps, 2 * wanted));
  /* A continuum is slow to separate, so unless a number was asked for, those that converge soon will do. */
  const bool counted = OptionGiven(options, "eps_nev") || OptionGiven(options, "eps_max_it");
  if (!counted) PetscCall(EPSSetTolerances(eps, tolerance, FEW_RESTARTS));
  PetscCall(EigensolverSolve(eps, &found));
  if (!counted && !found) {
    PetscCall(EPSSetTolerances(eps, tolerance, restarts));
    PetscCall(EPSSetDimensions(eps, 2, PetscMin(2 * modes->unknowns, 120), PETSC_DEFAULT));
    PetscCall(EigensolverSolve(eps, &found));
  }
  PetscCall(EigensolverCheck(options, eps, PetscMin(found, 2 * wanted), size));
  PetscCall(ModesAllocate(modes, wanted));
  PetscCall(TakeModes(eps, doubled, found, target, size, modes));
  if (counted && modes->count < wanted)
    PetscCall(Warn(options->comm, "SLEPc found only %ld of %ld eigenvalues; try a larger -eps_max_it or -eps_ncv",
                   (long)modes->count, (long)wanted));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode EigenvaluesNear(const Options *options, Mat real, Mat imaginary, Complex target, double size,
                               Modes *modes)
{
  Mat doubled;
  EPS eps;
  PetscFunctionBeginUser;
  target += 1e-5 * size; /* a target that is an eigenvalue, as zero often is, could not be factorised */
  PetscCall(MatGetSize(real, &modes->unknowns, NULL));
  PetscCall(MatGetLocalSize(real, &modes->length, NULL));
  PetscCall(Double(real, imaginary, target, &doubled));
  PetscCall(EigensolverCreate(options, doubled, &eps));
  const PetscErrorCode error = Search(options, eps, doubled, target, size, modes);
  PetscCall(EPSDestroy(&eps));
  PetscCall(MatDestroy(&doubled));
  ReturnCall(error);
}
