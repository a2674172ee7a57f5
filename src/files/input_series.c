/* The last frame of an HDF5 file as an initial state. */
#include "files/h5.h"
#include "files/input.h"

typedef struct {
  hid_t file, dataset[NCOLUMNS];
  PetscInt frame[NCOLUMNS]; /* negative for a dataset without time */
} Reader;

static bool Ascends(const double *x, PetscInt count)
{
  for (PetscInt i = 0; i < count; i++)
    if (!isfinite(x[i]) || (i && x[i] <= x[i - 1])) return false;
  return count > 0;
}

static bool ReadAxis(Input *input, hid_t file, int d, Trouble *trouble)
{
  PetscInt edges = 0;
  input->centres[d] = H5ReadList(file, AXIS_NAMES[d], &input->points[d]);
  input->edges[d] = H5ReadList(file, EDGE_NAMES[d], &edges);
  if (!input->centres[d] || !Ascends(input->centres[d], input->points[d]))
    return TroubleNote(trouble, "%s: /%s must list the cell centres in ascending order", input->path, AXIS_NAMES[d]);
  if (input->edges[d] && (edges != input->points[d] + 1 || !Ascends(input->edges[d], edges)))
    return TroubleNote(trouble, "%s: /%s must list the cell edges in ascending order", input->path, EDGE_NAMES[d]);
  return true;
}

static bool OpenColumn(Input *input, Reader *reader, int k, Trouble *trouble)
{
  hsize_t shape[3] = {0};
  if (H5Lexists(reader->file, COLUMN_NAMES[k], H5P_DEFAULT) <= 0)
    return k > 0 || TroubleNote(trouble, "%s has no dataset /h", input->path);
  const int rank = H5Shape(reader->file, COLUMN_NAMES[k], shape), timed = rank - input->dim;
  bool fits = timed == 0 || (timed == 1 && shape[0] > 0 && shape[0] < PETSC_MAX_INT);
  for (int d = 0; fits && d < input->dim; d++) fits = shape[rank - 1 - d] == (hsize_t)input->points[d];
  reader->frame[k] = timed ? (PetscInt)shape[0] - 1 : -1;
  if (!fits || (timed && reader->frame[0] >= 0 && reader->frame[k] != reader->frame[0]))
    return TroubleNote(trouble, "%s: /%s is empty, or is not shaped ([time,] [y,] x) like the rest", input->path,
                       COLUMN_NAMES[k]);
  reader->dataset[k] = H5Dopen2(reader->file, COLUMN_NAMES[k], H5P_DEFAULT);
  return input->present[k] = true;
}

static bool Open(Input *input, Trouble *trouble)
{
  Reader *reader = input->reader = calloc(1, sizeof *reader);
  if (!reader) return TroubleNote(trouble, "out of memory");
  reader->file = H5FileOpen(MPI_COMM_SELF, input->path, false, false);
  if (reader->file < 0) return TroubleNote(trouble, "%s is not an HDF5 file, or is damaged", input->path);
  input->dim = H5Lexists(reader->file, "y", H5P_DEFAULT) > 0 ? 2 : 1;
  bool fine = true;
  EACH_DIRECTION (d, input->dim) fine = fine && ReadAxis(input, reader->file, d, trouble);
  for (int k = 0; fine && k < NCOLUMNS; k++) fine = OpenColumn(input, reader, k, trouble);
  return fine;
}

static bool Read(const Input *input, PetscInt i, PetscInt j, int n, Cell *cells)
{
  const Reader *reader = input->reader;
  double *column = malloc(n * sizeof *column);
  bool fine = column != NULL;
  for (int k = 0; fine && k < NCOLUMNS; k++) {
    if (input->present[k])
      fine = H5ReadBox(reader->dataset[k], BoxOf(input->dim, reader->frame[k], i, n, j, 1), column);
    for (int c = 0; fine && c < n; c++) ((double *)cells)[c * NCOLUMNS + k] = input->present[k] ? column[c] : 0;
  }
  free(column);
  return fine;
}

static void Close(Input *input)
{
  Reader *reader = input->reader;
  for (int k = 0; k < NCOLUMNS; k++)
    if (input->present[k]) H5Dclose(reader->dataset[k]);
  H5Fclose(reader->file);
  free(reader);
}

const InputFormat SERIES_INPUT = {Open, Read, Close};
