#include "files/output.h"
#include "base/text.h"
#include "files/write/csv.h"
#include "files/write/series.h"
#include "files/write/xdmf.h"

/* Its format is NULL for CSV. */
static Series SeriesOf(const Output *output)
{
  static const SeriesFormat *const formats[] = {&NETCDF_SERIES, &HDF5_SERIES};
  Series series = {NULL, output->path, output->origin};
  for (int k = 0; k < LENGTH(formats); k++)
    if (output->path && TextEndsWith(output->path, formats[k]->ending)) series.format = formats[k];
  return series;
}

/* The file that the next frame goes to; beside an HDF5 file, its XDMF file. */
static void NextPath(const Output *output, char path[PATH_SIZE])
{
  const SeriesFormat *format = SeriesOf(output).format;
  char ending[32] = "";
  if (output->numbered && !format) Append(ending, sizeof ending, "_%04" PetscInt_FMT, output->frames);
  Append(ending, sizeof ending, "%s", strrchr(output->path, '.'));
  if (format == &HDF5_SERIES) XdmfPath(output->path, path);
  else PathWithEnding(output->path, ending, path);
}

PetscErrorCode OutputCheck(MPI_Comm comm, const Output *output, const char *option)
{
  const SeriesFormat *format = SeriesOf(output).format;
  Trouble trouble = {""};
  char path[PATH_SIZE];
  PetscFunctionBeginUser;
  if (!output->path) PetscFunctionReturn(PETSC_SUCCESS);
  Require(format || TextEndsWith(output->path, ".csv"), comm, "-%s %s: the name must end in .csv or .h5 or .nc", option,
          output->path);
  NextPath(output, path);
  if (IsRoot(comm) && (!format || FileIsWritable(output->path, &trouble))) FileIsWritable(path, &trouble);
  PetscCall(TroubleRaise(comm, &trouble));
  if (format == &HDF5_SERIES && strchr(strrchr(path, '/') ? strrchr(path, '/') : path, ':'))
    PetscCall(Warn(comm,
                   "ParaView cannot open %s, because XDMF allows no colon in a file's name; rename -%s, or write .nc",
                   path, option));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A link may lead to any numbered file, so those that exist are all tried. */
bool OutputWouldWrite(const Output *output, const char *path)
{
  char own[PATH_SIZE];
  Output frame = *output;
  if (!output->path || !strchr(output->path, '.')) return false;
  frame.frames = strrchr(path, '_') ? (PetscInt)strtol(strrchr(path, '_') + 1, NULL, 10) : 0;
  NextPath(&frame, own);
  if (strcmp(own, output->path) != 0 && FilesAreSame(own, path)) return true;
  for (frame.frames = 0; output->numbered && !SeriesOf(output).format; frame.frames++) {
    NextPath(&frame, own);
    if (FilesAreSame(own, path)) return true;
    if (!FileExists(own)) break;
  }
  return false;
}

PetscErrorCode OutputWarnOfLeftovers(MPI_Comm comm, const Output *output)
{
  char next[PATH_SIZE];
  PetscFunctionBeginUser;
  if (!output->path || !output->numbered || SeriesOf(output).format) PetscFunctionReturn(PETSC_SUCCESS);
  NextPath(output, next);
  if (IsRoot(comm) && FileExists(next))
    PetscCall(Warn(PETSC_COMM_SELF, "%s and any later frames are left from an earlier run", next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OutputWrite(Output *output, const Frame *frame)
{
  const Series series = SeriesOf(output);
  char path[PATH_SIZE];
  PetscFunctionBeginUser;
  if (series.format) {
    PetscCall(output->appending ? SeriesAppend(series, frame) : SeriesCreate(series, frame));
    output->appending = output->numbered;
  } else {
    NextPath(output, path);
    PetscCall(CsvWrite(path, frame));
  }
  output->frames++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A frame without values. */
static Frame Outline(const Output *output, const Grid *grid, double t)
{
  return (Frame){.grid = grid, .t = t, .derived_count = output->derived_count, .derived = output->derived};
}

PetscErrorCode OutputCheckResume(Output *output, const Grid *grid)
{
  const Series series = SeriesOf(output);
  const Frame outline = Outline(output, grid, 0);
  const bool exists = series.format && IsRoot(grid->comm) && FileExists(output->path);
  Trouble trouble = {""};
  PetscFunctionBeginUser;
  if (exists && output->numbered) SeriesCheck(series, &outline, &trouble);
  else if (exists && SeriesLength(series) > 1)
    TroubleNote(&trouble,
                "%s holds several frames, which would be lost; restart with -swmhd_output_interval, or name another "
                "-swmhd_output",
                output->path);
  PetscCall(TroubleRaise(grid->comm, &trouble));
  output->appending = exists && output->numbered;
  PetscCallMPI(MPI_Bcast(&output->appending, 1, MPI_C_BOOL, 0, grid->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode OutputResume(const Output *output, const Grid *grid, double t)
{
  const Frame outline = Outline(output, grid, t);
  Trouble trouble = {""};
  PetscFunctionBeginUser;
  if (output->appending && IsRoot(grid->comm)) SeriesRewind(SeriesOf(output), &outline, &trouble);
  ReturnCall(TroubleRaise(grid->comm, &trouble));
}
