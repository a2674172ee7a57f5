/* A CSV file that gains a row at each step; its first column is the step's number. All functions are collective. */
#pragma once

#include "base/report.h"

typedef struct {
  MPI_Comm comm;
  const char *path; /* NULL for none */
  FILE *stream;     /* on rank 0 */
  long kept_bytes;  /* of the existing file, on rank 0 */
  int columns;      /* how many the file has */
} History;

/* For a restart at `step`: finds the rows to keep, and the first `count` values of that step's, or NaN.
   Changes nothing.
   A file from a release with fewer columns is continued with those. */
PetscErrorCode HistoryCheckResume(History *history, const char *header, PetscInt step, int count, double *row);

PetscErrorCode HistoryOpen(History *history, const char *header);
PetscErrorCode HistoryWrite(History *history, const double *values);
PetscErrorCode HistoryClose(History *history);
