/* Eigenvalues of a large real matrix from SLEPc, with defaults that suit a wave operator. */
#pragma once

#include "options/options.h"

#include <slepceps.h>

typedef struct {
  EPS eps;
  PetscInt count, unknowns;
  double *real, *imaginary;
  bool has_largest; /* those of largest magnitude are among them */
} Eigenvalues;

/* `size` is the order of magnitude of the largest. */
PetscErrorCode EigenvaluesFind(const Options *options, Mat matrix, double size, Eigenvalues *values);
PetscErrorCode EigenvaluesDestroy(Eigenvalues *values);
