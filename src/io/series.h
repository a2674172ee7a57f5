/* A time series of states in one HDF5 file, with its XDMF file. All functions are collective.

   The file is closed after every frame, so a run that is killed between frames leaves a complete file. */
#pragma once

#include "io/frame.h"

/* Starts the file anew with this frame. `options` is the run's options, as JSON. */
PetscErrorCode SeriesCreate(const char *path, const Frame *frame, const char *options);

PetscErrorCode SeriesAppend(const char *path, const Frame *frame);

/* Refuses a file that is not a series on this grid. */
PetscErrorCode SeriesCheck(const char *path, const Grid *grid);

/* Drops the frames after time t, which a restarted run is about to compute again. */
PetscErrorCode SeriesRewind(const char *path, const Grid *grid, double t);
