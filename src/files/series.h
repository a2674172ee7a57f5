/* A time series of states in one HDF5 file, with its XDMF file. All functions are collective.

   The file is closed after every frame, so a run that is killed between frames leaves a complete file. */
#pragma once

#include "files/frame.h"

/* Starts the file anew with this frame. */
PetscErrorCode SeriesCreate(const char *path, const Frame *frame, Origin origin);

PetscErrorCode SeriesAppend(const char *path, const Frame *frame);

/* The number of frames, or 0 if there is no such series. Not collective. */
PetscInt SeriesLength(const char *path);
/* Refuses a file that is not a series of this problem. */
PetscErrorCode SeriesCheck(const char *path, const Grid *grid, Origin origin);

/* Drops the frames after time t, which a restarted run is about to compute again. */
PetscErrorCode SeriesRewind(const char *path, const Grid *grid, double t);
