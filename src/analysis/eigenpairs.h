/* The eigenpairs of a 5 × 5 matrix or pencil, from SLEPc, on one rank. */
#pragma once

#include "equations/matrices.h"

#include <slepceps.h>

typedef struct {
  EPS eps;
  Mat A, B; /* B is NULL unless the problem is a pencil */
  Vec vector;
} SmallSolver;

typedef struct {
  double real[NFIELDS], imaginary[NFIELDS]; /* by ascending real part; NaN for any that SLEPc did not find */
  Matrix vectors;                           /* in columns; for a pencil, normalised in B */
} Eigenpairs;

PetscErrorCode SmallSolverCreate(const char *prefix, bool pencil, SmallSolver *solver);
PetscErrorCode SmallSolverDestroy(SmallSolver *solver);

/* A x = λ B x. For a pencil A is symmetric and B positive definite; otherwise B is the identity. */
PetscErrorCode SmallSolve(SmallSolver *solver, Matrix A, Matrix B, Eigenpairs *pairs);
