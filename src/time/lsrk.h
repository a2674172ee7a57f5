/* Carpenter and Kennedy's (1994) five-stage, fourth-order Runge-Kutta scheme. */
#pragma once

#include "base/compat.h"
#include "base/stage.h"

#define TSLSRK "lsrk" /* the low-storage form, a TS type */
#define TSRKCK4 "ck4" /* the same scheme as a tableau of TSRK */

enum { LSRK_STAGES = 5 };

/* Registers both. */
PetscErrorCode LSRKRegister(void);

/* The weights b of its Butcher tableau. */
const double *LSRKWeights(void);

/* The stage that is at time t, if `ts` is an lsrk and its present step has one there after the first. */
PetscErrorCode LSRKFindStage(TS ts, double t, Stage *stage);
