/* A steady magnetic vortex, carried along at (1, 1). */
#include "problems/problem.h"

static const double SWIRL = 0.2, FIELD = 0.1;

/* At this distance the vortex has decayed to 1e-10, so the domain can wrap there. */
static const double RADIUS = 7;

static double Offset(SWMHDAxis axis, double distance)
{
  return AxisIsOpen(&axis) ? distance : remainder(distance, axis.high - axis.low);
}

static SWMHDState Solution(const SWMHDProblem *problem, SWMHDPoint p)
{
  const double x = Offset(problem->x, p.x - p.t), y = Offset(problem->y, p.y - p.t);
  const double e = exp(0.5 * (1 - x * x - y * y)),
               dip = (SWIRL * SWIRL - FIELD * FIELD) * e * e / (2 * problem->gravity);
  return (SWMHDState){1 - dip, 1 - SWIRL * e * y, 1 + SWIRL * e * x, -FIELD * e * y, FIELD * e * x};
}

static bool Fits(SWMHDAxis axis)
{
  return AxisIsOpen(&axis) || (axis.boundary[0] == SWMHD_PERIODIC && axis.high - axis.low >= 2 * RADIUS);
}

static PetscBool Holds(const SWMHDProblem *problem, PetscReal t)
{
  return (PetscBool)(Fits(problem->x) && Fits(problem->y));
}

PetscErrorCode CreateVortex(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->dim = 2;
  problem->x = problem->y = UniformAxis(-8, 8, 80, SWMHD_PERIODIC);
  problem->end_time = 16;
  problem->initial = problem->exact = Solution;
  problem->exact_holds = Holds;
  PetscFunctionReturn(PETSC_SUCCESS);
}
