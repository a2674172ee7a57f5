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

/* After those come the means of h v·B, and of the angular momentum and the moment of inertia about a sphere's axis. */
enum { MEAN_CROSS_HELICITY = NMEANS, MEAN_SPIN, MEAN_INERTIA, NINTEGRALS };

typedef struct {
  double mean[NINTEGRALS];
  double min_h, max_divergence;
} Integrals;

/* The TypicalSpeed of the whole state. */
static inline double MeanSpeed(const Integrals *integrals, double g)
{
  const double *mean = integrals->mean;
  return sqrt(g * mean[0] + 2 * (mean[MEAN_KINETIC] + mean[MEAN_MAGNETIC]) / mean[0]);
}

PetscErrorCode Integrate(Scheme *scheme, double t, Vec u, Integrals *integrals);

/* The mean energy over that of a lake at rest whose surface is at `level`, and the mean height of the surface. */
PetscErrorCode MeanEnergyAbove(const Scheme *scheme, Vec u, double level, double *energy, double *surface);

/* Mean absolute and root mean square differences, for each conserved variable. */
PetscErrorCode MeanErrors(const Grid *grid, Vec u, Vec exact, double l1[NFIELDS], double l2[NFIELDS]);

/* The mean of q(u)·du, with du of any meaning. The context is the Scheme. */
PetscErrorCode MeanEntropyChange(void *context, Vec u, Vec du, double *change);

/* The mean of EntropyCurvature, and of the size of the terms in U, which sets the scale of its round-off. */
PetscErrorCode MeanEntropyCurvature(void *context, Vec u, Vec du, double gamma, double *curvature, double *size);
