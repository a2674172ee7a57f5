#include "files/summary.h"
#include "files/file.h"

PetscErrorCode SummaryWrite(MPI_Comm comm, const char *path, const json_t *value)
{
  Trouble trouble = {""};
  NewFile file;
  PetscFunctionBeginUser;
  if (IsRoot(comm) && NewFileOpen(&file, path, &trouble)) {
    (void)json_dumpf(value, file.stream, JSON_INDENT(2));
    (void)fputc('\n', file.stream);
    NewFileCommit(&file, false, &trouble);
  }
  ReturnCall(TroubleRaise(comm, &trouble));
}
