#include "analysis/modes.h"

/* An eigenvector has any size and phase. This makes its largest entry one, whatever the solver and the ranks. */
static PetscErrorCode Normalise(MPI_Comm comm, Vec real, Vec imaginary, double *a, double *b)
{
  const double *x, *y;
  PetscInt n, offset, total;
  double largest = 0, entry[2] = {0, 0};
  PetscCall(VecGetLocalSize(real, &n));
  PetscCall(VecGetSize(real, &total));
  PetscCall(VecGetOwnershipRange(real, &offset, NULL));
  PetscCall(VecGetArrayRead(real, &x));
  PetscCall(VecGetArrayRead(imaginary, &y));
  for (PetscInt k = 0; k < n; k++) largest = Max(largest, hypot(x[k], y[k]));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm));
  PetscInt first = total;
  for (PetscInt k = n - 1; k >= 0; k--)
    if (hypot(x[k], y[k]) >= (1 - 1e-6) * largest) first = offset + k;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPIU_INT, MPI_MIN, comm));
  if (first >= offset && first < offset + n) entry[0] = x[first - offset], entry[1] = y[first - offset];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, entry, 2, MPI_DOUBLE, MPI_SUM, comm));
  *a = entry[0] / (Square(entry[0]) + Square(entry[1]));
  *b = -entry[1] / (Square(entry[0]) + Square(entry[1]));
  PetscCall(VecRestoreArrayRead(imaginary, &y));
  return VecRestoreArrayRead(real, &x);
}

/* From a change in the conserved variables to the change in h, v and B. */
static PetscErrorCode ToPrimitiveChange(SWMHD solver, Vec mode)
{
  const Conserved *u;
  Conserved *du;
  PetscCall(GetCells(solver->u, &u));
  PetscCall(GetCellsToEdit(mode, &du));
  EACH_SITE (s, &solver->grid) {
    const double dh = du[s.index].h;
    du[s.index] = Scale(1 / u[s.index].h, IntrinsicChange(ToPrimitive(u[s.index]), du[s.index]));
    du[s.index].h = dh;
  }
  PetscCall(RestoreEditedCells(mode, &du));
  return RestoreCells(solver->u, &u);
}

static PetscErrorCode WriteMode(SWMHD solver, EPS eps, PetscInt k, Vec mode, Vec imaginary)
{
  const double amplitude = solver->analysis.mode_amplitude;
  double growth, frequency, a, b;
  PetscCall(EPSGetEigenpair(eps, k, &growth, &frequency, mode, imaginary));
  PetscCall(Normalise(solver->comm, mode, imaginary, &a, &b));
  /* Re((a + ib) x), or for the second of a pair, whose vector is the conjugate, −Im of it. */
  PetscCall(frequency >= 0 ? VecAXPBY(mode, -b, a, imaginary) : VecAXPBY(mode, -a, -b, imaginary));
  PetscCall(VecPointwiseMult(mode, mode, solver->jacobian.scale));
  PetscCall(amplitude > 0 ? VecAYPX(mode, amplitude, solver->u) : ToPrimitiveChange(solver, mode));
  return WriteState(solver, &solver->files.output, (double)k, mode, amplitude == 0);
}

PetscErrorCode WriteModes(SWMHD solver, EPS eps, PetscInt count)
{
  Vec real, imaginary;
  PetscCall(DMGetGlobalVector(solver->grid.dm, &real));
  PetscCall(DMGetGlobalVector(solver->grid.dm, &imaginary));
  for (PetscInt k = 0; k < count; k++) PetscCall(WriteMode(solver, eps, k, real, imaginary));
  PetscCall(DMRestoreGlobalVector(solver->grid.dm, &imaginary));
  return DMRestoreGlobalVector(solver->grid.dm, &real);
}
