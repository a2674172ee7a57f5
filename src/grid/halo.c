#include "grid/halo.h"
#include "base/events.h"

enum { FLIP_X = 1, FLIP_Y = 2, HOLD = 4 };

/* Ghost cells are stored row by row, with the block's own cells left out. */
static PetscInt GhostIndex(const Grid *grid, PetscInt i, PetscInt j)
{
  const PetscInt nx = grid->span[0].count, ny = grid->span[1].count;
  const PetscInt rows_left_out = PetscClipInterval(j + (i >= nx), 0, ny);
  return (j + grid->reach[1]) * (nx + 2 * grid->reach[0]) + i + grid->reach[0] - rows_left_out * nx;
}

static bool IsInside(const Grid *grid, PetscInt i, PetscInt j)
{
  return i >= 0 && i < grid->span[0].count && j >= 0 && j < grid->span[1].count;
}

const Conserved *HaloFind(const Halo *halo, const Conserved *block, PetscInt i, PetscInt j)
{
  const Grid *grid = halo->grid;
  return IsInside(grid, i, j) ? block + j * grid->span[0].count + i : halo->cells + GhostIndex(grid, i, j);
}

PetscErrorCode HaloCreate(const Grid *grid, Halo *halo)
{
  const Span *span = grid->span;
  const int *reach = grid->reach;
  PetscSFNode *sources;
  *halo = (Halo){.grid = grid,
                 .count = (span[0].count + 2 * reach[0]) * (span[1].count + 2 * reach[1]) - GridLocalCells(grid)};
  PetscCall(PetscMalloc2(halo->count, &halo->cells, halo->count, &halo->rule));
  PetscCall(PetscMalloc1(halo->count, &sources));
  for (PetscInt j = -reach[1]; j < span[1].count + reach[1]; j++)
    for (PetscInt i = -reach[0]; i < span[0].count + reach[0]; i++) {
      if (IsInside(grid, i, j)) i = span[0].count;
      const Image x = AxisImage(&grid->axis[0], span[0].start + i), y = AxisImage(&grid->axis[1], span[1].start + j);
      const PetscInt ghost = GhostIndex(grid, i, j);
      sources[ghost] = GridOwner(grid, x.cell, y.cell);
      halo->rule[ghost] = (x.flipped ? FLIP_X : 0) | (y.flipped ? FLIP_Y : 0) | (x.held || y.held ? HOLD : 0);
    }
  PetscCallMPI(MPI_Type_contiguous(NFIELDS, MPIU_REAL, &halo->cell_type));
  PetscCallMPI(MPI_Type_commit(&halo->cell_type));
  PetscCall(PetscSFCreate(grid->comm, &halo->sf));
  PetscCall(PetscSFSetGraph(halo->sf, GridLocalCells(grid), halo->count, NULL, PETSC_OWN_POINTER, sources,
                            PETSC_OWN_POINTER));
  return PetscSFSetUp(halo->sf);
}

PetscErrorCode HaloDestroy(Halo *halo)
{
  if (!halo->sf) return PETSC_SUCCESS;
  PetscCall(PetscSFDestroy(&halo->sf));
  PetscCallMPI(MPI_Type_free(&halo->cell_type));
  PetscCall(PetscFree2(halo->cells, halo->rule));
  PetscCall(PetscFree(halo->held));
  return PETSC_SUCCESS;
}

PetscErrorCode HaloExchange(Halo *halo, const Conserved *block)
{
  PetscCall(EventBegin(EVENT_HALO));
  PetscCall(PetscSFBcastBegin(halo->sf, halo->cell_type, block, halo->cells, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(halo->sf, halo->cell_type, block, halo->cells, MPI_REPLACE));
  for (PetscInt k = 0; k < halo->count; k++) {
    Conserved *u = &halo->cells[k];
    if (halo->rule[k] & FLIP_X) u->hv1 = -u->hv1, u->hB1 = -u->hB1;
    if (halo->rule[k] & FLIP_Y) u->hv2 = -u->hv2, u->hB2 = -u->hB2;
    if ((halo->rule[k] & HOLD) && halo->held) *u = halo->held[k];
  }
  return EventEnd(EVENT_HALO, 0);
}

PetscErrorCode HaloHold(Halo *halo, Vec u)
{
  const Conserved *block;
  PetscCall(PetscFree(halo->held));
  PetscCall(GetCells(u, &block));
  PetscCall(HaloExchange(halo, block));
  PetscCall(RestoreCells(u, &block));
  PetscCall(PetscMalloc1(halo->count, &halo->held));
  return PetscArraycpy(halo->held, halo->cells, halo->count);
}
