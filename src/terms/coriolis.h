/* The Coriolis parameter, for what else depends on it. */
#pragma once

#include "terms/terms.h"

/* f at y, or zero if the terms have no rotation. */
double CoriolisParameter(const Terms *terms, double y);
