#include "files/output.h"
#include "files/csv.h"
#include "files/series.h"
#include "base/text.h"
#include "files/xdmf.h"

static bool IsSeries(const Output *output) { return TextEndsWith(output->path, ".h5"); }

static void CsvPath(const Output *output, char path[PATH_SIZE])
{
  char ending[32] = "";
  if (output->numbered) Append(ending, sizeof ending, "_%04" PetscInt_FMT, output->frames);
  Append(ending, sizeof ending, "%s", strrchr(output->path, '.'));
  PathWithEnding(output->path, ending, path);
}

/* The file that the next frame goes to, other than an HDF5 file itself. */
static void CompanionPath(const Output *output, char path[PATH_SIZE])
{
  if (IsSeries(output)) XdmfPath(output->path, path);
  else CsvPath(output, path);
}

PetscErrorCode OutputCheck(MPI_Comm comm, const Output *output, const char *option)
{
  Trouble trouble = {""};
  char path[PATH_SIZE];
  if (!output->path) return PETSC_SUCCESS;
  Require(IsSeries(output) || TextEndsWith(output->path, ".csv"), comm, "-%s %s: the name must end in .csv or .h5",
          option, output->path);
  CompanionPath(output, path);
  if (IsRoot(comm) && (!IsSeries(output) || FileIsWritable(output->path, &trouble))) FileIsWritable(path, &trouble);
  return TroubleRaise(comm, &trouble);
}

bool OutputWouldWrite(const Output *output, const char *path)
{
  char own[PATH_SIZE];
  Output frame = *output;
  if (!output->path || !strchr(output->path, '.') || !(output->numbered || IsSeries(output))) return false;
  frame.frames = strrchr(path, '_') ? (PetscInt)strtol(strrchr(path, '_') + 1, NULL, 10) : 0;
  CompanionPath(&frame, own);
  return FilesAreSame(own, path);
}

PetscErrorCode OutputWarnOfLeftovers(MPI_Comm comm, const Output *output)
{
  char next[PATH_SIZE];
  if (!output->path || !output->numbered || IsSeries(output)) return PETSC_SUCCESS;
  CsvPath(output, next);
  return IsRoot(comm) && FileExists(next)
             ? Warn(PETSC_COMM_SELF, "%s and any later frames are left from an earlier run", next)
             : PETSC_SUCCESS;
}

PetscErrorCode OutputWrite(Output *output, const Frame *frame)
{
  char path[PATH_SIZE];
  if (IsSeries(output)) {
    PetscCall(output->appending ? SeriesAppend(output->path, frame)
                                : SeriesCreate(output->path, frame, output->origin));
    output->appending = output->numbered;
  } else {
    CsvPath(output, path);
    PetscCall(CsvWrite(path, frame));
  }
  output->frames++;
  return PETSC_SUCCESS;
}

PetscErrorCode OutputCheckResume(Output *output, const Grid *grid)
{
  Trouble trouble = {""};
  if (output->path && !output->numbered && IsSeries(output) && IsRoot(grid->comm) && SeriesLength(output->path) > 1)
    TroubleNote(&trouble,
                "%s holds several frames, which would be lost; restart with -swmhd_output_interval, or name another "
                "-swmhd_output",
                output->path);
  PetscCall(TroubleRaise(grid->comm, &trouble));
  output->appending =
      output->path && output->numbered && IsSeries(output) && IsRoot(grid->comm) && FileExists(output->path);
  PetscCallMPI(MPI_Bcast(&output->appending, 1, MPI_C_BOOL, 0, grid->comm));
  return output->appending ? SeriesCheck(output->path, grid, output->origin) : PETSC_SUCCESS;
}

PetscErrorCode OutputResume(const Output *output, const Grid *grid, double t)
{
  return output->appending ? SeriesRewind(output->path, grid, t) : PETSC_SUCCESS;
}
