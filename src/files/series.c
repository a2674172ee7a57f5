#include "files/series.h"
#include "files/file.h"
#include "files/h5.h"
#include "files/xdmf.h"

#include <hdf5_hl.h>

enum { CHUNK_VALUES = 1 << 20, METADATA_BYTES = 1 << 17 };

static PetscInt CeilingDivide(PetscInt a, PetscInt b) { return (a + b - 1) / b; }

/* The largest piece of at most `most` that divides n about evenly. */
static PetscInt EvenPiece(PetscInt n, PetscInt most) { return CeilingDivide(n, CeilingDivide(n, most)); }

static Box ChunkOf(const Grid *grid)
{
  const PetscInt nx = EvenPiece(grid->axis[0].cells, CHUNK_VALUES);
  return BoxOf(grid->dim, 0, 0, nx, 0, EvenPiece(grid->axis[1].cells, CHUNK_VALUES / nx));
}

/* HDF5 cannot recover from a failed write, least of all in parallel, so the disk is asked first. */
static bool HasRoom(const char *location, const char *path, const Grid *grid, int fields, Trouble *trouble)
{
  return FileHasRoom(location, path, 1.01 * fields * sizeof(double) * GridCells(grid) + METADATA_BYTES, trouble);
}

static bool Failed(const char *path, Trouble *trouble)
{
  return TroubleNote(trouble, "cannot write %s: the HDF5 library failed; is the disk full?", path);
}

/* A dataset with `chunk` starts with no frames and can grow. */
static hid_t CreateDataset(hid_t file, const char *name, Box shape, const Box *chunk)
{
  hsize_t most[3] = {chunk ? H5S_UNLIMITED : shape.count[0], shape.count[1], shape.count[2]};
  const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  if (chunk) shape.count[0] = 0, H5Pset_chunk(layout, chunk->rank, chunk->count);
  H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY); /* as parallel writing needs */
  H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(layout, false);
  const hid_t space = H5Screate_simple(shape.rank, shape.count, most);
  const hid_t dataset = H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, layout, H5P_DEFAULT);
  H5Sclose(space);
  H5Pclose(layout);
  return dataset;
}

static hid_t CreateScale(hid_t file, const char *name, const Axis *axis, double (*position)(const Axis *, PetscInt),
                         PetscInt count)
{
  double values[1024];
  const hid_t dataset = CreateDataset(file, name, BoxOf(1, -1, 0, count, 0, 0), NULL);
  bool fine = H5DSset_scale(dataset, name) >= 0;
  for (PetscInt start = 0; fine && start < count; start += LENGTH(values)) {
    const PetscInt n = PetscMin(LENGTH(values), count - start);
    for (PetscInt i = 0; i < n; i++) values[i] = position(axis, start + i);
    fine = H5WriteBox(dataset, BoxOf(1, -1, start, n, 0, 0), false, values);
  }
  if (!fine) H5Dclose(dataset);
  return fine ? dataset : H5I_INVALID_HID;
}

/* Everything but the fields' values. Dimension scales cannot be made in parallel, so one rank does this. */
static bool WriteSkeleton(const char *location, const Grid *grid, Origin origin)
{
  const hid_t file = H5FileOpen(MPI_COMM_SELF, location, true, true);
  const Box chunk = ChunkOf(grid), times = BoxOf(1, -1, 0, 512, 0, 0);
  hid_t scales[3] = {CreateDataset(file, "time", times, &times)}; /* in the order of a field's dimensions */
  bool fine = H5SetText(file, "version", SWMHD_VERSION) && H5SetText(file, "options", origin.options) &&
              H5SetText(file, "definition", origin.definition) && H5DSset_scale(scales[0], "time") >= 0;
  EACH_DIRECTION (d, grid->dim) {
    const Axis *axis = &grid->axis[d];
    scales[grid->dim - d] = CreateScale(file, AXIS_NAMES[d], axis, AxisCentre, axis->cells);
    fine &= H5Dclose(CreateScale(file, EDGE_NAMES[d], axis, AxisEdge, axis->cells + 1)) >= 0;
  }
  for (int k = 0; k < NCOLUMNS; k++) {
    const bool timeless = k == BOTTOM_COLUMN;
    const Box shape = BoxOf(grid->dim, timeless ? -1 : 0, 0, grid->axis[0].cells, 0, grid->axis[1].cells);
    const hid_t dataset = CreateDataset(file, COLUMN_NAMES[k], shape, timeless ? NULL : &chunk);
    for (int d = 0; d < shape.rank; d++) fine &= H5DSattach_scale(dataset, scales[d + timeless], d) >= 0;
    H5Dclose(dataset);
  }
  for (int d = 0; d <= grid->dim; d++) H5Dclose(scales[d]);
  fine &= H5Gclose(H5Gcreate2(file, VIEW_GROUP, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)) >= 0;
  return H5Fclose(file) >= 0 && fine;
}

static bool SetFrameCount(hid_t file, PetscInt count)
{
  bool fine = true;
  for (int k = 0; k <= NFIELDS; k++) {
    const char *name = k < NFIELDS ? COLUMN_NAMES[k] : "time";
    hsize_t shape[3] = {0};
    fine &= H5Shape(file, name, shape) > 0;
    shape[0] = count;
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    fine &= H5Dset_extent(dataset, shape) >= 0;
    H5Dclose(dataset);
  }
  return fine;
}

/* A view has three dimensions, like the mesh in the XDMF file. */
static bool WriteViews(const char *location, const Grid *grid, PetscInt number)
{
  const PetscInt nx = grid->axis[0].cells, ny = grid->axis[1].cells;
  const hid_t file = H5FileOpen(MPI_COMM_SELF, location, false, true),
              space = H5Screate_simple(3, BoxOf(2, 0, 0, nx, 0, ny).count, NULL);
  bool fine = true;
  for (int k = 0; k < NCOLUMNS; k++) {
    const Box slice = BoxOf(grid->dim, k == BOTTOM_COLUMN ? -1 : number, 0, nx, 0, ny);
    const hsize_t extent[3] = {slice.start[0] + slice.count[0], slice.count[1], slice.count[2]};
    const hid_t source = H5Screate_simple(slice.rank, extent, NULL), layout = H5Pcreate(H5P_DATASET_CREATE);
    H5Sselect_hyperslab(source, H5S_SELECT_SET, slice.start, NULL, slice.count, NULL);
    H5Pset_obj_track_times(layout, false);
    H5Pset_virtual(layout, space, ".", COLUMN_NAMES[k], source);
    fine &= H5Dclose(H5Dcreate2(file, ViewNameOf(number, k).text, H5T_IEEE_F64LE, space, H5P_DEFAULT, layout,
                                H5P_DEFAULT)) >= 0;
    H5Pclose(layout);
    H5Sclose(source);
  }
  H5Sclose(space);
  return H5Fclose(file) >= 0 && fine;
}

/* Adds the frame to the file at `location` and gives its number. A rank whose write fails still makes every
   collective call, so that none is left waiting. */
static PetscErrorCode WriteFrame(const char *location, const char *path, const Frame *frame, PetscInt *number,
                                 Trouble *trouble)
{
  const Grid *grid = frame->grid;
  const Span *x = &grid->span[0], *y = &grid->span[1];
  hsize_t times[3] = {0};
  double *values;
  Vec borrowed;
  PetscCall(DMGetGlobalVector(grid->dm, &borrowed));
  PetscCall(VecGetArray(borrowed, &values));

  const hid_t file = H5FileOpen(grid->comm, location, false, true);
  bool fine = H5Shape(file, "time", times) == 1;
  *number = (PetscInt)times[0];
  fine &= SetFrameCount(file, *number + 1);
  for (int k = 0; k < (*number ? NFIELDS : NCOLUMNS); k++) {
    EACH_SITE (s, grid) values[s.index] = CellColumn(frame->cell(frame->context, s), k);
    const hid_t dataset = H5Dopen2(file, COLUMN_NAMES[k], H5P_DEFAULT);
    const Box box = BoxOf(grid->dim, k == BOTTOM_COLUMN ? -1 : *number, x->start, x->count, y->start, y->count);
    fine &= H5WriteBox(dataset, box, GridRanks(grid) > 1, values);
    fine &= H5Dclose(dataset) >= 0;
  }
  const hid_t time = H5Dopen2(file, "time", H5P_DEFAULT);
  if (IsRoot(grid->comm)) fine &= H5WriteBox(time, BoxOf(1, -1, *number, 1, 0, 0), false, &frame->t);
  fine &= H5Dclose(time) >= 0;
  if (H5Fclose(file) < 0 || !fine) Failed(path, trouble);
  PetscCall(TroubleShare(grid->comm, trouble));
  if (IsRoot(grid->comm) && !Troubled(trouble) && !WriteViews(location, grid, *number)) Failed(path, trouble);

  PetscCall(VecRestoreArray(borrowed, &values));
  return DMRestoreGlobalVector(grid->dm, &borrowed);
}

PetscErrorCode SeriesCreate(const char *path, const Frame *frame, Origin origin)
{
  const Grid *grid = frame->grid;
  Trouble trouble = {""};
  NewFile file = {0};
  PetscInt number;
  if (IsRoot(grid->comm) && NewFileOpen(&file, path, &trouble)) {
    if (!file.temporary[0]) TroubleNote(&trouble, "cannot write %s: HDF5 needs an ordinary file", path);
    else if (HasRoom(file.temporary, path, grid, NCOLUMNS + (grid->dim == 1 ? 2 : 0), &trouble) &&
             !WriteSkeleton(file.temporary, grid, origin))
      Failed(path, &trouble);
  }
  PetscCall(TroubleShare(grid->comm, &trouble));
  PetscCallMPI(MPI_Bcast(file.temporary, PATH_SIZE, MPI_CHAR, 0, grid->comm));
  if (!Troubled(&trouble)) PetscCall(WriteFrame(file.temporary, path, frame, &number, &trouble));
  if (file.stream && NewFileCommit(&file, false, &trouble)) XdmfWrite(path, grid, 1, &frame->t, &trouble);
  return TroubleRaise(grid->comm, &trouble);
}

PetscErrorCode SeriesAppend(const char *path, const Frame *frame)
{
  const Grid *grid = frame->grid;
  Trouble trouble = {""};
  PetscInt number = 0;
  if (IsRoot(grid->comm)) HasRoom(path, path, grid, NFIELDS, &trouble);
  PetscCall(TroubleRaise(grid->comm, &trouble));
  PetscCall(WriteFrame(path, path, frame, &number, &trouble));
  if (IsRoot(grid->comm) && !Troubled(&trouble)) XdmfAppend(path, grid, number, frame->t, &trouble);
  return TroubleRaise(grid->comm, &trouble);
}

PetscInt SeriesLength(const char *path)
{
  hsize_t times[3] = {0};
  if (!FileIsReadable(path, &(Trouble){""})) return 0;
  const hid_t file = H5FileOpen(MPI_COMM_SELF, path, false, false);
  (void)H5Shape(file, "time", times);
  H5Fclose(file);
  return (PetscInt)times[0];
}

PetscErrorCode SeriesCheck(const char *path, const Grid *grid, Origin origin)
{
  Trouble trouble = {""};
  if (IsRoot(grid->comm) && FileIsReadable(path, &trouble)) {
    const hid_t file = H5FileOpen(MPI_COMM_SELF, path, false, false);
    const Box expected = BoxOf(grid->dim, 0, 0, grid->axis[0].cells, 0, grid->axis[1].cells);
    hsize_t shape[3] = {0}, times[3];
    if (H5Shape(file, "h", shape) != expected.rank || shape[1] != expected.count[1] || shape[2] != expected.count[2] ||
        H5Shape(file, "time", times) != 1 || !H5HasText(file, "definition", origin.definition))
      TroubleNote(
          &trouble,
          "cannot continue %s: it is damaged, or is not this run's output; move it or name another -swmhd_output",
          path);
    H5Fclose(file);
  }
  return TroubleRaise(grid->comm, &trouble);
}

PetscErrorCode SeriesRewind(const char *path, const Grid *grid, double t)
{
  Trouble trouble = {""};
  if (IsRoot(grid->comm)) {
    PetscInt count = 0, kept = 0;
    const hid_t file = H5FileOpen(MPI_COMM_SELF, path, false, true);
    double *times = H5ReadList(file, "time", &count);
    while (times && kept < count && times[kept] <= t && (kept == 0 || times[kept] > times[kept - 1])) kept++;
    for (PetscInt number = kept; number < count; number++)
      for (int k = 0; k < NCOLUMNS; k++) H5Ldelete(file, ViewNameOf(number, k).text, H5P_DEFAULT);
    const bool fine = times && SetFrameCount(file, kept);
    if (H5Fclose(file) < 0 || !fine) Failed(path, &trouble);
    else XdmfWrite(path, grid, kept, times, &trouble);
    free(times);
  }
  return TroubleRaise(grid->comm, &trouble);
}
