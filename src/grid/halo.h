/* The ghost cells around this rank's block, as copies of their images.

   DMGlobalToLocal would copy the whole block to get them. This moves the rim alone. */
#pragma once

#include "grid/grid.h"

#include <petscsf.h>

/* A cell around the block, as EACH_GHOST walks over them, row by row. */
typedef struct {
  PetscInt i, j, index;
} Ghost;

static inline Ghost NextGhost(const Grid *grid, Ghost g)
{
  const PetscInt nx = grid->span[0].count;
  if (g.i + 1 == nx + grid->reach[0]) return (Ghost){-grid->reach[0], g.j + 1, g.index + 1};
  return (Ghost){g.i == -1 && g.j >= 0 && g.j < grid->span[1].count ? nx : g.i + 1, g.j, g.index + 1};
}

#define EACH_GHOST(g, grid)                                                                                            \
  for (Ghost g = {-(grid)->reach[0], -(grid)->reach[1], 0}; g.j < (grid)->span[1].count + (grid)->reach[1];            \
       g = NextGhost(grid, g))

static inline PetscInt GridGhosts(const Grid *grid)
{
  const Span *span = grid->span;
  return (span[0].count + 2 * grid->reach[0]) * (span[1].count + 2 * grid->reach[1]) - GridLocalCells(grid);
}

/* A star forest that brings `count` cells, given by GridOwner, from arrays over the blocks. It keeps `sources`. */
PetscErrorCode FetcherCreate(const Grid *grid, PetscInt roots, PetscInt count, PetscSFNode *sources, PetscSF *sf);
PetscErrorCode Fetch(PetscSF sf, MPI_Datatype type, const void *block, void *fetched);

typedef struct {
  const Grid *grid;
  PetscInt count;
  Conserved *cells;
  unsigned char *reversed; /* for each ghost cell, the components that HaloReverse reverses, in the frame of x */
  PetscSF sf;
  MPI_Datatype cell_type;
} Halo;

PetscErrorCode HaloCreate(const Grid *grid, Halo *halo);
PetscErrorCode HaloDestroy(Halo *halo);

/* The copies, and then the changes of sign that walls and poles make. */
PetscErrorCode HaloCopy(Halo *halo, const Conserved *block);
void HaloReverse(Halo *halo);

/* Where cell (i, j) is, inside the block or around it. Cells that follow it in x are contiguous up to the next of
   i = 0 and i = count. */
const Conserved *HaloFind(const Halo *halo, const Conserved *block, PetscInt i, PetscInt j);
