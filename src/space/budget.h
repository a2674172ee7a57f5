/* The energy budget: why the mean of U changes, term by term. */
#pragma once

#include "space/integrals.h"

/* The first NFORCES rates are those of FORCES. The total is q·du/dt, not the sum of the others, which equals it. */
enum { RATE_BOUNDARY = NFORCES, RATE_SCHEME, RATE_TOTAL, NRATES };

const char *RateName(int rate);
PetscErrorCode EnergyBudget(Scheme *scheme, double t, Vec u, double rates[NRATES]);
