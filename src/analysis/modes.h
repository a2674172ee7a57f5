/* Eigenpairs of the linearised right-hand side, in units of the Jacobian's scale. */
#pragma once

#include "grid/halo.h"

#include <complex.h>

typedef double _Complex Complex;

typedef struct {
  PetscInt count, unknowns;
  PetscInt length; /* of a vector on this rank */
  Complex *values, *vectors;
  double *roughness;
  bool has_largest; /* those of largest magnitude are among them */
  bool paired;      /* they are a real matrix's, with each conjugate after its partner */

  /* If it is NaN, a vector has this rank's block. Otherwise it has a whole column of cells, and varies as exp(iKx). */
  double wavenumber;
} Modes;

/* A wave of six cells has this roughness. */
static const double RESOLVED_ROUGHNESS = 0.25;

static inline Complex *ModeVector(const Modes *modes, PetscInt k) { return modes->vectors + (size_t)k * modes->length; }

/* Makes room for `count` of them, given `length`. */
PetscErrorCode ModesAllocate(Modes *modes, PetscInt count);
PetscErrorCode ModesDestroy(Modes *modes);

/* By falling real part. */
PetscErrorCode ModesSort(Modes *modes);

/* Roughness is the size of a mode's second difference over that of a mode that alternates from cell to cell. For a
   wave of N cells it is sin²(π/N). */
PetscErrorCode ModesMeasureRoughness(Modes *modes, Halo *halo);

/* The real part of mode k on the block, scaled so that its largest entry is one whatever the solver and the ranks. For
   the second of a pair, the imaginary part of the first. */
PetscErrorCode ModeOnGrid(const Modes *modes, PetscInt k, const Grid *grid, Vec mode);
