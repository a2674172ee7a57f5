/* The signals that ask a run with a checkpoint to stop. */
#pragma once

#include "base/compat.h"

/* They stay caught until each call of the first has had one of the second. */
void SignalsCatch(void);
void SignalsRelease(void);

/* Gives one that any rank has received, or 0. Collective. */
PetscErrorCode SignalsPoll(MPI_Comm comm, int *signal);
const char *SignalName(int signal);
