/* The stability function of an explicit integrator, measured by running the integrator itself. */
#pragma once

#include "base/compat.h"

enum { MAX_STABILITY_TERMS = 128 };

/* R(z) = Σ coefficient[k] z^k */
typedef struct {
  int terms;
  double coefficient[MAX_STABILITY_TERMS];
} Stability;

/* |R| may pass one by this much, and a mode may grow by this fraction in a step, and still count as stable. */
static const double STABILITY_SLACK = 1e-8;

PetscErrorCode StabilityMeasure(TS ts, Stability *stability);

/* Where the ray through z = x + iy first leaves the stability region, as a multiple of z, if that is before `cap`. */
double StabilityLimit(const Stability *stability, double x, double y, double cap);
