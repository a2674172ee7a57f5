#include "files/history.h"
#include "files/file.h"

#include <unistd.h>

static int CountColumns(const char *line)
{
  int count = 1;
  for (; *line; line++) count += *line == ',';
  return count;
}

/* A line without its end was cut off by a kill. */
static bool NextLine(FILE *file, char *line, int size) { return fgets(line, size, file) && strchr(line, '\n'); }

static void FindKeptRows(History *history, const char *header, PetscInt step, int count, double *row, Trouble *trouble)
{
  char line[4096];
  FILE *file = fopen(history->path, "rb");
  if (!file) return;
  if (NextLine(file, line, sizeof line)) {
    const size_t length = strcspn(line, "\r\n");
    if (length == 0 || strncmp(line, header, length) != 0 || (header[length] && header[length] != ','))
      TroubleNote(trouble, "cannot continue %s: it is not a history; move it or name another -swmhd_history",
                  history->path);
    history->columns = CountColumns(line);
    history->kept_bytes = ftell(file);
  }
  while (NextLine(file, line, sizeof line) && strtod(line, NULL) <= (double)step) {
    char *rest = strtod(line, NULL) == (double)step ? line : NULL;
    for (int k = 0; k < count && rest; k++) row[k] = strtod(strsep(&rest, ","), NULL);
    history->kept_bytes = ftell(file);
  }
  (void)fclose(file);
}

PetscErrorCode HistoryCheckResume(History *history, const char *header, PetscInt step, int count, double *row)
{
  Trouble trouble = {""}, absent = {""};
  for (int k = 0; k < count; k++) row[k] = NAN;
  if (IsRoot(history->comm) && FileIsReadable(history->path, &absent))
    FindKeptRows(history, header, step, count, row, &trouble);
  PetscCallMPI(MPI_Bcast(row, count, MPI_DOUBLE, 0, history->comm));
  return TroubleRaise(history->comm, &trouble);
}

PetscErrorCode HistoryOpen(History *history, const char *header)
{
  Trouble trouble = {""};
  if (IsRoot(history->comm)) {
    const bool resumes = history->kept_bytes > 0;
    if (!resumes || truncate(history->path, history->kept_bytes) == 0)
      history->stream = FileOpenInPlace(history->path, resumes ? "ab" : "wb");
    if (!history->stream) FileWriteFailed(history->path, &trouble);
    else if (!resumes) (void)fprintf(history->stream, "%s\n", header);
    if (!resumes) history->columns = CountColumns(header);
  }
  return TroubleRaise(history->comm, &trouble);
}

PetscErrorCode HistoryWrite(History *history, const double *values)
{
  Trouble trouble = {""};
  if (history->stream) {
    for (int k = 0; k < history->columns; k++)
      (void)fprintf(history->stream, "%.17g%c", values[k], k + 1 < history->columns ? ',' : '\n');
    if (fflush(history->stream)) FileWriteFailed(history->path, &trouble);
  }
  return TroubleRaise(history->comm, &trouble);
}

PetscErrorCode HistoryClose(History *history)
{
  if (history->stream) (void)fclose(history->stream); /* every row has been flushed and checked */
  history->stream = NULL;
  return PETSC_SUCCESS;
}
