/* The energy budget: why the mean of U changes, term by term. */
#pragma once

#include "space/integrals.h"
#include "space/operator.h"

/* The first MAX_TERMS rates are those of the operator's terms. The total is q·du/dt, not the sum of those before it,
   which equals it. Beside them is the rate of change of the mean depth. */
enum { RATE_BOUNDARY = MAX_TERMS, RATE_SCHEME, RATE_TOTAL, RATE_OF_MASS, NRATES };

/* The operator has the fluxes. */
PetscErrorCode EnergyBudget(const Operator *op, double t, Vec u, double rates[NRATES]);
