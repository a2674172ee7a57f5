/* The unsteady solid rotation of Läuter, Handorf and Dethloff (2005) on the Earth, here with a field along the flow
   as an observer at rest sees it. It crosses the poles. */
#include "problems/problem.h"

OPTION(FIELD, PROBLEM_OPTIONS, "swmhd_lauter_field", "BETA", "0", KEPT, "lauter's field over its absolute velocity");

static const double DAY = 86400, GEOPOTENTIAL = 133681;

static double Dot3(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static PetscReal Bottom(const SWMHDProblem *problem, SWMHDPoint p)
{
  return Square(problem->radius * problem->rotation * sin(p.y)) / (2 * problem->gravity);
}

/* v = c × n, and the absolute velocity is p × n, for the unit normal n. */
static SWMHDState Solution(const SWMHDProblem *problem, SWMHDPoint at)
{
  const double beta = *(const double *)problem->context, angle = problem->rotation * at.t;
  const double speed = 2 * PETSC_PI * problem->radius / (12 * DAY) / sqrt(2);
  const double c[3] = {-speed * cos(angle), speed * sin(angle), speed};
  const double p[3] = {c[0], c[1], c[2] + problem->radius * problem->rotation};
  const double normal[3] = {cos(at.y) * cos(at.x), cos(at.y) * sin(at.x), sin(at.y)};
  const double east[3] = {-sin(at.x), cos(at.x), 0};
  const double north[3] = {-sin(at.y) * cos(at.x), -sin(at.y) * sin(at.x), cos(at.y)};
  return (SWMHDState){(GEOPOTENTIAL - 0.5 * (1 - beta * beta) * Square(Dot3(p, normal))) / problem->gravity,
                      Dot3(c, north), -Dot3(c, east), beta * Dot3(p, north), -beta * Dot3(p, east)};
}

static PetscBool Holds(const SWMHDProblem *problem, PetscReal t) { return (PetscBool)AxisIsOpen(&problem->y); }

PetscErrorCode CreateLauter(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc(sizeof(double), &problem->context));
  ProblemUseSphere(problem, 6.37122e6);
  problem->rotation = 7.292e-5;
  problem->gravity = 9.80616;
  problem->end_time = 5 * DAY;
  problem->initial = problem->exact = Solution;
  problem->bottom = Bottom;
  problem->exact_holds = Holds;
  ReturnCall(OptionReal(((Problem *)problem)->options, &FIELD, problem->context));
}
