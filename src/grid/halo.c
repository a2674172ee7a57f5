#include "grid/halo.h"

const Conserved *HaloFind(const Halo *halo, const Conserved *block, PetscInt i, PetscInt j)
{
  const Grid *grid = halo->grid;
  const PetscInt nx = grid->span[0].count, ny = grid->span[1].count;
  if (i >= 0 && i < nx && j >= 0 && j < ny) return block + j * nx + i;
  const PetscInt rows_left_out = PetscClipInterval(j + (i >= nx), 0, ny);
  return halo->cells + (j + grid->reach[1]) * (nx + 2 * grid->reach[0]) + i + grid->reach[0] - rows_left_out * nx;
}

PetscErrorCode FetcherCreate(const Grid *grid, PetscInt roots, PetscInt count, PetscSFNode *sources, PetscSF *sf)
{
  PetscFunctionBeginUser;
  PetscCall(PetscSFCreate(grid->comm, sf));
  PetscCall(PetscSFSetGraph(*sf, roots, count, NULL, PETSC_OWN_POINTER, sources, PETSC_OWN_POINTER));
  ReturnCall(PetscSFSetUp(*sf));
}

PetscErrorCode Fetch(PetscSF sf, MPI_Datatype type, const void *block, void *fetched)
{
  PetscFunctionBeginUser;
  PetscCall(PetscSFBcastBegin(sf, type, block, fetched, MPI_REPLACE));
  ReturnCall(PetscSFBcastEnd(sf, type, block, fetched, MPI_REPLACE));
}

/* Exchanges the normal and the tangential components. */
static unsigned Turned(unsigned set)
{
  return (set & (NORMAL_V | NORMAL_B)) << 1 | (set & (TANGENTIAL_V | TANGENTIAL_B)) >> 1;
}

PetscErrorCode HaloCreate(const Grid *grid, Halo *halo)
{
  PetscSFNode *sources;
  PetscFunctionBeginUser;
  *halo = (Halo){.grid = grid, .count = GridGhosts(grid)};
  PetscCall(PetscMalloc2(halo->count, &halo->cells, halo->count, &halo->reversed));
  PetscCall(PetscMalloc1(halo->count, &sources));
  EACH_GHOST (g, grid) {
    const Images images = GridImages(grid, AxisImage, g.i, g.j);
    sources[g.index] = GridOwner(grid, images.of[0].cell, images.of[1].cell);
    halo->reversed[g.index] = images.of[0].reversed ^ Turned(images.of[1].reversed);
  }
  PetscCallMPI(MPI_Type_contiguous(NFIELDS, MPIU_REAL, &halo->cell_type));
  PetscCallMPI(MPI_Type_commit(&halo->cell_type));
  ReturnCall(FetcherCreate(grid, GridLocalCells(grid), halo->count, sources, &halo->sf));
}

PetscErrorCode HaloDestroy(Halo *halo)
{
  PetscFunctionBeginUser;
  if (!halo->sf) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscSFDestroy(&halo->sf));
  PetscCallMPI(MPI_Type_free(&halo->cell_type));
  ReturnCall(PetscFree2(halo->cells, halo->reversed));
}

PetscErrorCode HaloCopy(Halo *halo, const Conserved *block)
{
  PetscFunctionBeginUser;
  ReturnCall(Fetch(halo->sf, halo->cell_type, block, halo->cells));
}

void HaloReverse(Halo *halo)
{
  for (PetscInt k = 0; k < halo->count; k++) {
    Conserved *u = &halo->cells[k];
    const unsigned reversed = halo->reversed[k];
    if (!reversed) continue;
    if (reversed & NORMAL_V) u->hv1 = -u->hv1;
    if (reversed & TANGENTIAL_V) u->hv2 = -u->hv2;
    if (reversed & NORMAL_B) u->hB1 = -u->hB1;
    if (reversed & TANGENTIAL_B) u->hB2 = -u->hB2;
  }
}
