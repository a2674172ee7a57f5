/* The polar filter, which weakens short zonal waves poleward of 60° so that thin cells do not set the step.

   The filter F is symmetric and keeps constants. With ũ the state whose entropy variables are F q, the right-hand
   side is F R(ũ), and q·F R(ũ) = q̃·R(ũ): every law of R for entropy, mass and a lake at rest carries over. */
#pragma once

#include "space/scheme.h"

#include <fftw3.h>

typedef struct {
  const Grid *grid;
  Vec state;
  double *response; /* for each row and wavenumber, with FFTW's normalisation; rows that pass all have none */
  fftw_complex *ring, *spectrum;
  fftw_plan forward, backward;
} Filter;

PetscErrorCode FilterCreate(const Grid *grid, Filter *filter);
PetscErrorCode FilterDestroy(Filter *filter);

/* Gives ũ, which the filter keeps. */
PetscErrorCode FilterState(Filter *filter, const Scheme *scheme, Vec u, Vec *filtered);
PetscErrorCode FilterRate(const Filter *filter, Conserved *block);
