/* The ghost cells around this rank's block, with the boundary conditions applied.

   DMGlobalToLocal would copy the whole block to get them. This moves the rim alone. */
#pragma once

#include "grid/grid.h"

#include <petscsf.h>

typedef struct {
  const Grid *grid;
  PetscInt count;
  Conserved *cells;
  Conserved *held;     /* what inflow boundaries keep; NULL until HaloHold */
  unsigned char *rule; /* for each ghost cell, what its boundary does to the copy */
  PetscSF sf;
  MPI_Datatype cell_type;
} Halo;

PetscErrorCode HaloCreate(const Grid *grid, Halo *halo);
PetscErrorCode HaloDestroy(Halo *halo);
PetscErrorCode HaloExchange(Halo *halo, const Conserved *block);

/* Makes inflow boundaries keep the state that they have in `u`. */
PetscErrorCode HaloHold(Halo *halo, Vec u);

/* Where cell (i, j) is, inside the block or around it. Cells that follow it in x are contiguous up to the next of
   i = 0 and i = count. */
const Conserved *HaloFind(const Halo *halo, const Conserved *block, PetscInt i, PetscInt j);
