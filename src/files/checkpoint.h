/* Checkpoint files: a JSON record and the conserved variables, independent of the number of ranks. docs/files.md has
   the layout. All functions are collective. */
#pragma once

#include "base/json.h"
#include "grid/grid.h"

PetscErrorCode CheckpointWrite(const char *path, const Grid *grid, const json_t *record, Vec u);

/* The record comes first, so that the caller can refuse another run's checkpoint by name. Every rank gets a copy. */
PetscErrorCode CheckpointReadRecord(MPI_Comm comm, const char *path, json_t **record);
PetscErrorCode CheckpointReadState(const char *path, const Grid *grid, Vec u);
