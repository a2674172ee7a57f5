/* Domain means and extremes of a state. All are collective. */
#pragma once

#include "space/scheme.h"

/* Sums are kept in extended precision, so that their own round-off stays below the scheme's. */
typedef long double Sum;

/* Turns this rank's sums of area × value into domain means. */
PetscErrorCode ReduceToMeans(const Grid *grid, int count, Sum *sums, double *means);

enum { MEAN_ENTROPY = NFIELDS, MEAN_KINETIC, MEAN_MAGNETIC, MEAN_POTENTIAL, NMEANS };
static const char *const MEAN_NAMES[NMEANS] = {"h", "hv1",     "hv2",      "hB1",      "hB2",
                                               "U", "kinetic", "magnetic", "potential"};

typedef struct {
  double mean[NMEANS];
  double min_h, max_divergence;
} Integrals;

PetscErrorCode Integrate(Scheme *scheme, Vec u, Integrals *integrals);

/* Whether the normal field, extrapolated to a wall, is anywhere far from zero. */
PetscErrorCode FieldCrossesWall(Scheme *scheme, Vec u, bool *crosses);

/* Mean absolute and root mean square differences, for each conserved variable. */
PetscErrorCode MeanErrors(const Grid *grid, Vec u, Vec exact, double l1[NFIELDS], double l2[NFIELDS]);

/* The mean of q(u)·du, with du of any meaning. The context is the Scheme. */
PetscErrorCode MeanEntropyChange(void *context, Vec u, Vec du, double *change);

/* The mean of EntropyCurvature, and of the size of the terms in U, which sets the scale of its round-off. */
PetscErrorCode MeanEntropyCurvature(void *context, Vec u, Vec du, double gamma, double *curvature, double *size);
