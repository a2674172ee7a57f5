#include "grid/grid.h"
#include "base/memory.h"

/* The DMDA's own index arrays. */
static const double DMDA_BYTES_PER_CELL = 32;

PetscErrorCode GridRequireRoom(MPI_Comm comm, int dim, const double cells[2], double vectors)
{
  char name[160] = "";
  if (dim == 1) Append(name, sizeof name, "a grid of %.15g cells (-da_grid_x, -da_refine)", cells[0]);
  else
    Append(name, sizeof name, "a grid of %.15g x %.15g cells (-da_grid_x, -da_grid_y, -da_refine)", cells[0], cells[1]);
  const double count = cells[0] * cells[1];
  PetscCall(RequireMemory(comm, count * (DMDA_BYTES_PER_CELL + vectors * sizeof(Conserved)), name));
  const double unknowns = NFIELDS * (cells[0] + 2 * MAX_REACH) * (dim == 1 ? 1 : cells[1] + 2 * MAX_REACH);
  Require(unknowns <= (double)PETSC_MAX_INT, comm,
          "%s has %.3g unknowns, more than PetscInt can count; build against a PETSc with 64-bit indices", name,
          unknowns);
  return PETSC_SUCCESS;
}

/* Splits the ranks so that the blocks have the shortest edges. PETSc's own choice can leave a rank without cells. */
static PetscErrorCode ChooseRanks(const Grid *grid, PetscInt ranks[2])
{
  const PetscInt asked[2] = {ranks[0], ranks[1]}, nx = grid->axis[0].cells, ny = grid->axis[1].cells;
  double best = INFINITY;
  int size;
  PetscCallMPI(MPI_Comm_size(grid->comm, &size));
  for (PetscInt m = 1; m <= size; m++) {
    const PetscInt n = size / m;
    const double edge = (double)nx / (double)m + (double)ny / (double)n;
    if (m * n != size || m > nx || n > ny || (asked[0] > 0 && m != asked[0]) || (asked[1] > 0 && n != asked[1]))
      continue;
    if (edge < best) best = edge, ranks[0] = m, ranks[1] = n;
  }
  Require(
      isfinite(best), grid->comm,
      "a grid of %g cells cannot be split among %d ranks; change -da_grid_x, -da_processors_x or the number of ranks",
      GridCells(grid), size);
  return PETSC_SUCCESS;
}

static PetscErrorCode CreateDMDA(const char *prefix, Grid *grid)
{
  Axis *axis = grid->axis;
  DMBoundaryType kind[2];
  PetscInt ranks[2], width = grid->reach[0];
  for (int d = 0; d < 2; d++)
    kind[d] = d < grid->dim && AxisIsPeriodic(&axis[d]) ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE;

  PetscCall(DMDACreate(grid->comm, &grid->dm));
  PetscCall(DMSetOptionsPrefix(grid->dm, prefix));
  PetscCall(DMSetDimension(grid->dm, grid->dim));
  PetscCall(DMDASetSizes(grid->dm, axis[0].cells, axis[1].cells, 1));
  PetscCall(DMDASetInterpolationType(grid->dm, DMDA_Q0)); /* so that -da_refine doubles the cells */
  PetscCall(DMSetFromOptions(grid->dm));
  PetscCall(DMDAGetInfo(grid->dm, NULL, &axis[0].cells, &axis[1].cells, NULL, &ranks[0], &ranks[1], NULL, NULL, NULL,
                        NULL, NULL, NULL, NULL));
  if (grid->dim == 1) axis[1].cells = 1; /* -da_refine also doubles the directions that the grid lacks */
  PetscCall(DMDASetSizes(grid->dm, axis[0].cells, axis[1].cells, 1));
  PetscCall(ChooseRanks(grid, ranks));

  /* The halo can reach past a thin neighbouring block; the DMDA's own ghost cells cannot. */
  EACH_DIRECTION (d, grid->dim) width = PetscMin(width, axis[d].cells / ranks[d]);
  PetscCall(DMDASetNumProcs(grid->dm, ranks[0], ranks[1], 1));
  PetscCall(DMDASetBoundaryType(grid->dm, kind[0], kind[1], DM_BOUNDARY_NONE));
  PetscCall(DMDASetDof(grid->dm, NFIELDS));
  PetscCall(DMDASetStencilType(grid->dm, DMDA_STENCIL_BOX));
  PetscCall(DMDASetStencilWidth(grid->dm, width));
  PetscCall(DMSetUp(grid->dm));
  for (int k = 0; k < NFIELDS; k++) PetscCall(DMDASetFieldName(grid->dm, k, CONSERVED_NAMES[k]));
  for (int d = 0; d < 2; d++) grid->span[d].ranks = ranks[d];
  return PETSC_SUCCESS;
}

static PetscErrorCode FillSpan(const Axis *axis, const PetscInt *counts, Span *span)
{
  const PetscInt padded = span->count + 2 * PAD;
  double *storage;
  PetscCall(PetscMalloc2(span->ranks + 1, &span->first, 3 * padded, &storage));
  span->first[0] = 0;
  for (PetscInt r = 0; r < span->ranks; r++) span->first[r + 1] = span->first[r] + (counts ? counts[r] : axis->cells);

  span->centre = storage + PAD;
  span->width = span->centre + padded;
  span->inverse_width = span->width + padded;
  for (PetscInt i = -PAD; i < span->count + PAD; i++) {
    const PetscInt cell = AxisImage(axis, span->start + i).cell;
    span->centre[i] = AxisCentre(axis, cell);
    span->width[i] = AxisWidth(axis, cell);
    span->inverse_width[i] = 1 / span->width[i];
  }
  return PETSC_SUCCESS;
}

/* Also refuses cells so thin that their edges round to the same number. */
static PetscErrorCode FindThinnest(Grid *grid, int d)
{
  const Span *span = &grid->span[d];
  double thinnest = INFINITY;
  for (PetscInt i = 0; i < span->count; i++) {
    const bool distinct = AxisEdge(&grid->axis[d], span->start + i + 1) > AxisEdge(&grid->axis[d], span->start + i);
    thinnest = Min(thinnest, distinct && isnormal(span->width[i]) ? span->width[i] : 0);
  }
  PetscCallMPI(MPI_Allreduce(&thinnest, &grid->thinnest[d], 1, MPI_DOUBLE, MPI_MIN, grid->comm));
  Require(grid->thinnest[d] > 0, grid->comm,
          "the cells are too thin or too wide for double precision; change -swmhd_domain or -swmhd_stretch_%s",
          AXIS_NAMES[d]);
  return PETSC_SUCCESS;
}

PetscErrorCode GridCreate(MPI_Comm comm, const char *prefix, int dim, const Axis axis[2], int reach, Grid *grid)
{
  const Axis flat = {-0.5, 0.5, 1, {SWMHD_PERIODIC, SWMHD_PERIODIC}, 1, NULL};
  const PetscInt *counts[2];
  Span *span = grid->span;
  *grid = (Grid){
      .comm = comm, .dim = dim, .reach = {reach, dim == 2 ? reach : 0}, .axis = {axis[0], dim == 2 ? axis[1] : flat}};
  PetscCall(CreateDMDA(prefix, grid));
  PetscCall(DMDAGetCorners(grid->dm, &span[0].start, &span[1].start, NULL, &span[0].count, &span[1].count, NULL));
  PetscCall(DMDAGetOwnershipRanges(grid->dm, &counts[0], &counts[1], NULL));
  for (int d = 0; d < 2; d++) {
    PetscCall(FillSpan(&grid->axis[d], d < dim ? counts[d] : NULL, &span[d]));
    PetscCall(FindThinnest(grid, d));
  }
  return PETSC_SUCCESS;
}

PetscErrorCode GridDestroy(Grid *grid)
{
  for (int d = 0; d < 2; d++) {
    double *storage = grid->span[d].centre ? grid->span[d].centre - PAD : NULL;
    PetscCall(PetscFree2(grid->span[d].first, storage));
  }
  return DMDestroy(&grid->dm);
}

/* Which rank along a direction owns a global cell. */
static PetscInt Position(const Span *span, PetscInt cell)
{
  PetscInt r = (PetscInt)((double)cell / (double)span->first[span->ranks] * (double)span->ranks);
  while (cell < span->first[r]) r--;
  while (cell >= span->first[r + 1]) r++;
  return r;
}

PetscSFNode GridOwner(const Grid *grid, PetscInt global_i, PetscInt global_j)
{
  const Span *x = &grid->span[0], *y = &grid->span[1];
  const PetscInt m = Position(x, global_i), n = Position(y, global_j);
  return (PetscSFNode){n * x->ranks + m,
                       (global_j - y->first[n]) * (x->first[m + 1] - x->first[m]) + global_i - x->first[m]};
}

PetscInt GridRow(const Grid *grid, PetscInt i, PetscInt j)
{
  const Span *x = &grid->span[0], *y = &grid->span[1];
  const PetscSFNode owner =
      GridOwner(grid, AxisImage(&grid->axis[0], x->start + i).cell, AxisImage(&grid->axis[1], y->start + j).cell);
  const PetscInt m = owner.rank % x->ranks, n = owner.rank / x->ranks;
  return y->first[n] * grid->axis[0].cells + (y->first[n + 1] - y->first[n]) * x->first[m] + owner.index;
}
