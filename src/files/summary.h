/* The result of a task, for scripts. */
#pragma once

#include "base/json.h"

/* Collective; rank 0's value is written. */
PetscErrorCode SummaryWrite(MPI_Comm comm, const char *path, const json_t *value);
