/* Where states go: one CSV file, numbered CSV files, or a series in NetCDF or HDF5. All functions are collective. */
#pragma once

#include "files/frame.h"

typedef struct {
  const char *path; /* NULL for no output */
  bool numbered;    /* there may be more than one frame */
  Origin origin;
  PetscInt frames; /* written so far */
  bool appending;  /* the series is this run's */

  int derived_count; /* for a restart: the names of the derived fields that the frames will have */
  const DerivedField *derived;
} Output;

/* Refuses a path that has no known extension or cannot be written. `option` is named in the message. */
PetscErrorCode OutputCheck(MPI_Comm comm, const Output *output, const char *option);

PetscErrorCode OutputWrite(Output *output, const Frame *frame);
PetscErrorCode OutputWarnOfLeftovers(MPI_Comm comm, const Output *output); /* after the last frame */
/* Whether `path` is one of the numbered files, or the XDMF file. Not collective. */
bool OutputWouldWrite(const Output *output, const char *path);

/* For a restart: first check that the files can be continued, then take them back to time t. */
PetscErrorCode OutputCheckResume(Output *output, const Grid *grid);
PetscErrorCode OutputResume(const Output *output, const Grid *grid, double t);
