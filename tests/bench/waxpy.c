/* The benchmark's measure of the memory system: prints the seconds of one VecWAXPY on the state of -cells cells. */
#include <petscvec.h>

enum { FIELDS = 5, REPEATS = 15 };

int main(int argc, char **argv)
{
  PetscInt cells = 1000000;
  double seconds[REPEATS];
  Vec w, x, y;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-cells", &cells, NULL));
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, FIELDS * cells, &w));
  PetscCall(VecDuplicate(w, &x));
  PetscCall(VecDuplicate(w, &y));
  PetscCall(VecSet(x, 1));
  PetscCall(VecSet(y, 2));
  for (int r = 0; r < REPEATS; r++) {
    const double start = MPI_Wtime();
    PetscCall(VecWAXPY(w, 0.5, x, y));
    seconds[r] = MPI_Wtime() - start;
  }
  PetscCall(PetscSortReal(REPEATS, seconds));
  printf("%.9g\n", seconds[REPEATS / 2]);
  PetscCall(VecDestroy(&w));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&y));
  return PetscFinalize();
}
