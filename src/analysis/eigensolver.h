/* What every search with SLEPc needs. */
#pragma once

#include "options/options.h"

#include <slepceps.h>

enum { DEFAULT_COUNT = 10 };

/* For a real matrix. It does not read its options yet. */
PetscErrorCode EigensolverCreate(const Options *options, Mat matrix, EPS *eps);

/* Shift-and-invert, by a factorisation that this PETSc has for so many ranks. */
PetscErrorCode EigensolverInvert(const Options *options, EPS eps);

/* A basis that is large enough for `wanted`, unless the options give one; refuses one that does not fit. */
PetscErrorCode EigensolverSetCount(const Options *options, EPS eps, PetscInt wanted);

PetscErrorCode EigensolverSolve(EPS eps, PetscInt *found);

/* Refuses a search that found nothing, or one of whose first `count` results is no eigenpair. */
PetscErrorCode EigensolverCheck(const Options *options, EPS eps, PetscInt count, double size);
