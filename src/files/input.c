#include "files/input.h"
#include "files/file.h"
#include "files/stream.h"
#include "base/text.h"

#include <zlib.h>

/* Tables hold rounded numbers, so a point may be this fraction of a cell from the centre. */
static const double CENTRE_TOLERANCE = 0.01;

static PetscErrorCode ShareList(MPI_Comm comm, PetscInt count, double **list)
{
  bool exists = *list != NULL;
  PetscCallMPI(MPI_Bcast(&exists, 1, MPI_C_BOOL, 0, comm));
  if (exists && !*list) *list = malloc(count * sizeof **list);
  if (exists) PetscCallMPI(MPI_Bcast(*list, (int)count, MPI_DOUBLE, 0, comm));
  return PETSC_SUCCESS;
}

PetscErrorCode InputOpen(MPI_Comm comm, const char *path, Input *input)
{
  Trouble trouble = {""};
  *input = (Input){.path = path, .points = {1, 1}};
  if (IsRoot(comm) && FileIsReadable(path, &trouble)) {
    input->format = TextEndsWith(path, ".h5") || TextEndsWith(path, ".hdf5") ? &SERIES_INPUT : &TABLE_INPUT;
    input->format->open(input, &trouble);
  }
  PetscCall(TroubleRaise(comm, &trouble));
  PetscCallMPI(MPI_Bcast(&input->dim, 1, MPI_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(input->points, 2, MPIU_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(input->present, NCOLUMNS, MPI_C_BOOL, 0, comm));
  PetscCallMPI(MPI_Bcast(input->ignored, sizeof input->ignored, MPI_CHAR, 0, comm));
  EACH_DIRECTION (d, input->dim) {
    PetscCall(ShareList(comm, input->points[d], &input->centres[d]));
    PetscCall(ShareList(comm, input->points[d] + 1, &input->edges[d]));
  }
  return PETSC_SUCCESS;
}

PetscErrorCode InputRelease(Input *input)
{
  if (input->reader) input->format->close(input);
  input->reader = NULL;
  return PETSC_SUCCESS;
}

PetscErrorCode InputClose(Input *input)
{
  PetscCall(InputRelease(input));
  for (int d = 0; d < 2; d++) free(input->centres[d]), free(input->edges[d]);
  *input = (Input){0};
  return PETSC_SUCCESS;
}

/* The first point that is not the centre of its cell, or −1. */
static PetscInt FirstMisfit(const Input *input, int d, const Axis *axis)
{
  for (PetscInt i = 0; i < axis->cells; i++)
    if (!(fabs(input->centres[d][i] - AxisCentre(axis, i)) <= CENTRE_TOLERANCE * AxisWidth(axis, i))) return i;
  return -1;
}

/* An end of the domain, without the round-off of finding it from the centres. */
static double Tidy(double end, double length)
{
  const double scale = pow(10, 12 - ceil(log10(length))), tidy = round(end * scale) / scale;
  return fabs(tidy - end) <= 8 * DBL_EPSILON * (fabs(end) + length) ? tidy + 0.0 : end;
}

static bool EdgesFit(const double *edges, const Axis *axis)
{
  for (PetscInt i = 0; i < axis->cells; i++)
    if (!(fabs(edges[i] - AxisEdge(axis, i)) <= 1e-9 * AxisWidth(axis, i))) return false;
  return true;
}

void InputSuggestAxis(const Input *input, int direction, Axis *axis)
{
  const double *x = input->centres[direction], *edges = input->edges[direction];
  const PetscInt n = axis->cells = input->points[direction];
  Axis even = *axis;
  if (edges) {
    even.low = edges[0], even.high = edges[n];
    *axis = even;
    if (EdgesFit(edges, &even)) return;
    axis->stretch = (edges[n] - edges[n - 1]) / (edges[1] - edges[0]);
    axis->edges = edges;
  } else if (n > 1) {
    const double width = (x[n - 1] - x[0]) / (double)(n - 1), length = width * (double)n;
    even.low = Tidy(x[0] - width / 2, length), even.high = Tidy(x[n - 1] + width / 2, length);
    if (FirstMisfit(input, direction, &even) < 0) *axis = even;
  }
}

typedef struct {
  Input *input;
  Cell *block;
  Trouble trouble;
} Delivery;

static void FromFile(void *context, Piece piece, double *values)
{
  Delivery *delivery = context;
  Input *input = delivery->input;
  if (!input->format->read(input, piece.i, input->dim == 2 ? piece.j : 0, piece.n, (Cell *)values))
    TroubleNote(&delivery->trouble, "%s is damaged: its values cannot be read", input->path);
  input->checksum = crc32_z(input->checksum, (const Bytef *)values, piece.n * sizeof(Cell));
}

static void ToBlock(void *context, Piece piece, double *values)
{
  memcpy(((Delivery *)context)->block + piece.index, values, piece.n * sizeof(Cell));
}

PetscErrorCode InputRead(Input *input, const Grid *grid, Cell **block)
{
  Delivery delivery = {.input = input};
  EACH_DIRECTION (d, input->dim) {
    const Axis *axis = &grid->axis[d];
    const char *name = AXIS_NAMES[d];
    Require(axis->cells == input->points[d], grid->comm,
            "%s has %ld points along %s, but the grid has %ld cells; check -da_grid_%s and -da_refine", input->path,
            (long)input->points[d], name, (long)axis->cells, name);
    input->checksum = crc32_z(input->checksum, (const Bytef *)input->centres[d], input->points[d] * sizeof(double));
    const PetscInt i = FirstMisfit(input, d, axis);
    Require(
        i < 0, grid->comm,
        "%s has a point at %s = %.9g, but the centre of that cell is at %.9g; the points must be evenly spaced cell "
        "centres, or match -swmhd_domain and -swmhd_stretch_%s",
        input->path, name, input->centres[d][i], AxisCentre(axis, i), name);
  }
  PetscCall(PetscMalloc1(GridLocalCells(grid), &delivery.block));
  PetscCall(StreamFromRoot(grid, (Stream){NCOLUMNS, ToBlock, FromFile, &delivery}));
  PetscCall(TroubleShare(grid->comm, &delivery.trouble));
  PetscCallMPI(MPI_Bcast(&input->checksum, 1, MPI_UNSIGNED_LONG, 0, grid->comm));
  EACH_SITE (s, grid) input->has_relief |= delivery.block[s.index].b != 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &input->has_relief, 1, MPI_C_BOOL, MPI_LOR, grid->comm));
  if (Troubled(&delivery.trouble)) PetscCall(PetscFree(delivery.block));
  *block = delivery.block;
  return TroubleRaise(grid->comm, &delivery.trouble);
}
