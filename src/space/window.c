#include "space/window.h"

PetscErrorCode WindowCreate(const Grid *grid, Window *window)
{
  *window = (Window){.grid = grid};
  PetscCall(HaloCreate(grid, &window->halo));
  PetscCall(RowsCreate(LENGTH(window->rows), &window->storage));
  for (int r = 0; r < LENGTH(window->rows); r++) window->rows[r] = RowOf(&window->storage[r]);
  return PETSC_SUCCESS;
}

PetscErrorCode WindowDestroy(Window *window)
{
  free(window->storage);
  PetscCall(PetscFree(window->bottom));
  return HaloDestroy(&window->halo);
}

PetscErrorCode WindowSetBottom(Window *window, const double *b)
{
  const Grid *grid = window->grid;
  Conserved *block;
  Vec carrier; /* the bottom travels as a depth, which no boundary changes */
  PetscCall(DMGetGlobalVector(grid->dm, &carrier));
  PetscCall(GetCellsToEdit(carrier, &block));
  EACH_SITE (s, grid) block[s.index] = (Conserved){.h = b[s.index]};
  PetscCall(HaloExchange(&window->halo, block));
  PetscCall(PetscMalloc1(GridLocalCells(grid) + window->halo.count, &window->bottom));
  for (PetscInt j = -grid->reach[1]; j < grid->span[1].count + grid->reach[1]; j++)
    for (PetscInt i = -grid->reach[0]; i < grid->span[0].count + grid->reach[0]; i++)
      window->bottom[BottomIndex(grid, i, j)] = HaloFind(&window->halo, block, i, j)->h;
  PetscCall(RestoreEditedCells(carrier, &block));
  return DMRestoreGlobalVector(grid->dm, &carrier);
}

/* Returns one if the cell is not physical. */
INLINE long Convert(double *row, int i)
{
  Primitive w = ToPrimitive(ConservedAt(row, i));
  const bool physical = IsPhysical(w);
  w.h = physical ? w.h : NAN;
  SetPrimitive(row, i, w);
  return physical ? 0 : 1;
}

static void NoteFault(Window *window, PetscInt j, const double *row)
{
  if (j < 0 || j >= window->grid->span[1].count) return;
  for (int i = 0; i < window->n && !window->fault.found; i++)
    if (isnan(row[i]))
      window->fault = (Fault){
          true, window->t, HaloFind(&window->halo, window->block, window->i + i, j)->h, {.i = window->i + i, .j = j}};
}

static void LoadRow(Window *window, PetscInt j, double *row)
{
  const Grid *grid = window->grid;
  const int reach = grid->reach[0], end = window->n + reach, length = Padded(end + reach);
  const int own_start = (int)PetscMax(-reach, -window->i),
            own_end = (int)PetscMin(end, grid->span[0].count - window->i);
  const int cuts[] = {-reach, own_start, own_end, end};
  for (int c = 0; c < 3; c++)
    if (cuts[c] < cuts[c + 1])
      RowUnpack(HaloFind(&window->halo, window->block, window->i + cuts[c], j), cuts[c + 1] - cuts[c], row + cuts[c]);
  for (int i = end; i < length - reach; i++) SetConserved(row, i, (Conserved){.h = row[end - 1]});
  if (window->bottom)
    memcpy(row + NFIELDS * STRIDE - reach, window->bottom + BottomIndex(grid, window->i - reach, j),
           (end + reach) * sizeof *row);

  long faults = 0;
#pragma omp simd reduction(+ : faults)
  for (int i = 0; i < length; i++) faults += Convert(row - reach, i);
  if (faults) NoteFault(window, j, row);
}

PetscErrorCode WindowOpen(Window *window, double t, Vec u)
{
  window->t = t;
  window->u = u;
  window->i = window->n = 0;
  window->j = window->grid->span[1].count - 1;
  PetscCall(GetCells(u, &window->block));
  return HaloExchange(&window->halo, window->block);
}

bool WindowNext(Window *window)
{
  const Grid *grid = window->grid;
  const int reach = grid->reach[1];
  double **rows = window->rows + MAX_REACH;
  if (++window->j < grid->span[1].count) {
    double *oldest = rows[-reach];
    for (int r = -reach; r < reach; r++) rows[r] = rows[r + 1];
    rows[reach] = oldest;
    LoadRow(window, window->j + reach, oldest);
    return true;
  }

  /* Start the next tile, sharing the remaining columns evenly. */
  window->i += window->n;
  const PetscInt left = grid->span[0].count - window->i, tiles = (left + TILE - 1) / TILE;
  if (left == 0) return false;
  window->n = tiles == 1 ? (int)left : Padded((int)(left / tiles));
  window->j = 0;
  for (int r = -reach; r <= reach; r++) LoadRow(window, r, rows[r]);
  return true;
}

PetscErrorCode WindowClose(Window *window) { return RestoreCells(window->u, &window->block); }
