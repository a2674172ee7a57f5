/* One pass that checks a state and finds the step that it allows. */
#pragma once

#include "space/scheme.h"

/* `rate` is 1/Δt at CFL 1, or infinity if some cell is not physical. Collective. */
PetscErrorCode ScanState(Scheme *scheme, double t, Vec u, double *rate);

/* After a scan that failed: what went wrong first, where and when, as the start of a sentence. Collective. */
PetscErrorCode ScanDescribeFault(const Scheme *scheme, char text[MESSAGE_SIZE]);
