#include "io/output.h"
#include "io/csv.h"
#include "io/series.h"
#include "io/text.h"
#include "io/xdmf.h"

static bool IsSeries(const Output *output) { return TextEndsWith(output->path, ".h5"); }

static void CsvPath(const Output *output, char path[PATH_SIZE])
{
  char ending[32] = "";
  if (output->numbered) Append(ending, sizeof ending, "_%04" PetscInt_FMT, output->frames);
  Append(ending, sizeof ending, "%s", strrchr(output->path, '.'));
  PathWithEnding(output->path, ending, path);
}

PetscErrorCode OutputCheck(MPI_Comm comm, const Output *output, const char *option)
{
  Trouble trouble = {""};
  char path[PATH_SIZE];
  if (!output->path) return PETSC_SUCCESS;
  Require(IsSeries(output) || TextEndsWith(output->path, ".csv"), comm, "-%s %s: the name must end in .csv or .h5",
          option, output->path);
  if (IsSeries(output)) XdmfPath(output->path, path);
  else CsvPath(output, path);
  if (IsRoot(comm) && (!IsSeries(output) || FileIsWritable(output->path, &trouble))) FileIsWritable(path, &trouble);
  return TroubleRaise(comm, &trouble);
}

PetscErrorCode OutputWrite(Output *output, const Frame *frame)
{
  char path[PATH_SIZE];
  if (IsSeries(output)) {
    PetscCall(output->appending ? SeriesAppend(output->path, frame)
                                : SeriesCreate(output->path, frame, output->options));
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
  output->appending =
      output->path && output->numbered && IsSeries(output) && IsRoot(grid->comm) && FileExists(output->path);
  PetscCallMPI(MPI_Bcast(&output->appending, 1, MPI_C_BOOL, 0, grid->comm));
  return output->appending ? SeriesCheck(output->path, grid) : PETSC_SUCCESS;
}

PetscErrorCode OutputResume(const Output *output, const Grid *grid, double t)
{
  return output->appending ? SeriesRewind(output->path, grid, t) : PETSC_SUCCESS;
}
