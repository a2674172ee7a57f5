/* All the eigenpairs of a complex matrix. SLEPc would need a real one of twice the size, and three times as long. */
#include "analysis/symbol.h"

#include <petscblaslapack.h>

/* About a minute's work. */
enum { MOST_UNKNOWNS = 4000 };

void zgeev_(const char *left, const char *right, const PetscBLASInt *n, Complex *a, const PetscBLASInt *lda,
            Complex *values, Complex *left_vectors, const PetscBLASInt *ldl, Complex *vectors, const PetscBLASInt *ldv,
            Complex *work, const PetscBLASInt *work_size, double *real_work, PetscBLASInt *info, size_t left_length,
            size_t right_length);

static PetscErrorCode Solve(Mat parts[2], Modes *modes, Trouble *trouble)
{
  const PetscBLASInt n = (PetscBLASInt)modes->unknowns, work_size = 130 * n + 8192;
  PetscBLASInt info;
  Complex *a, *work;
  double *real_work;
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3((size_t)n * n, &a, work_size, &work, 2 * n, &real_work));
  for (int part = 0; part < 2; part++)
    for (PetscInt row = 0; row < n; row++) {
      const PetscInt *columns;
      const double *values;
      PetscInt count;
      PetscCall(MatGetRow(parts[part], row, &count, &columns, &values));
      for (PetscInt k = 0; k < count; k++) {
        if (!isfinite(values[k])) TroubleNote(trouble, "the right-hand side has no finite derivative at this state");
        a[(size_t)columns[k] * n + row] += part ? I * values[k] : values[k];
      }
      PetscCall(MatRestoreRow(parts[part], row, &count, &columns, &values));
    }
  if (!Troubled(trouble))
    zgeev_("N", "V", &n, a, &n, modes->values, NULL, &n, modes->vectors, &n, work, &work_size, real_work, &info, 1, 1);
  if (!Troubled(trouble) && info)
    TroubleNote(trouble, "LAPACK found no eigenvalues (code %d); try -swmhd_target", (int)info);
  ReturnCall(PetscFree3(a, work, real_work));
}

PetscErrorCode SymbolEigenvalues(MPI_Comm comm, Mat parts[2], Modes *modes)
{
  Trouble trouble = {""};
  PetscFunctionBeginUser;
  PetscCall(MatGetSize(parts[0], &modes->unknowns, NULL));
  Require(modes->unknowns <= MOST_UNKNOWNS, comm,
          "all the modes of more than %d cells along y would take too long; find the one you want on a coarser grid, "
          "and give it as -swmhd_target",
          MOST_UNKNOWNS / NFIELDS);
  modes->length = modes->unknowns;
  modes->has_largest = true;
  PetscCall(ModesAllocate(modes, modes->unknowns));
  if (IsRoot(comm)) PetscCall(Solve(parts, modes, &trouble));
  PetscCall(TroubleRaise(comm, &trouble));
  PetscCallMPI(MPI_Bcast(modes->values, (int)(2 * modes->count), MPI_DOUBLE, 0, comm));
  PetscCallMPI(MPI_Bcast(modes->vectors, (int)(2 * modes->count * modes->length), MPI_DOUBLE, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
