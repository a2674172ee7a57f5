/* Refuses work that cannot fit, before the operating system has to kill it. */
#pragma once

#include "base/compat.h"

/* Collective. `bytes` is the need of all ranks together; `what` starts the message. */
PetscErrorCode RequireMemory(MPI_Comm comm, double bytes, const char *what);
