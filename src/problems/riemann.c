/* Two constant states that meet in the middle of the domain; by default those of (6.6). */
#include "equations/riemann.h"
#include "problems/problem.h"

OPTION(LEFT, PROBLEM_OPTIONS, "swmhd_left", "h,v1,v2,B1,B2", "1,0,0,1,0", KEPT, "riemann's left state");
OPTION(RIGHT, PROBLEM_OPTIONS, "swmhd_right", "h,v1,v2,B1,B2", "2,0,0,0.5,1", KEPT, "riemann's right state");

typedef struct {
  Primitive left, right;
  RiemannSolution solution; /* for the gravity that it holds; none yet if that is zero */
} States;

static double Middle(const SWMHDProblem *problem) { return Mean(problem->x.low, problem->x.high); }

static const RiemannSolution *Solution(const SWMHDProblem *problem)
{
  States *states = problem->context;
  if (states->solution.g != problem->gravity)
    states->solution = RiemannSolve(problem->gravity, states->left, states->right);
  return &states->solution;
}

static SWMHDState Initial(const SWMHDProblem *problem, SWMHDPoint p)
{
  const States *states = problem->context;
  return p.x <= Middle(problem) ? states->left : states->right;
}

static SWMHDState Exact(const SWMHDProblem *problem, SWMHDPoint p)
{
  return p.t > 0 ? RiemannSample(Solution(problem), (p.x - Middle(problem)) / p.t) : Initial(problem, p);
}

/* An end changes nothing until a wave reaches it, unless it is periodic, or a wall that the state pushes against.
   An open one changes nothing even then. */
static PetscBool Holds(const SWMHDProblem *problem, PetscReal t)
{
  const States *states = problem->context;
  if (!RiemannIsSolvable(states->left, states->right) || !ProblemIsFreeInY(problem)) return PETSC_FALSE;
  for (int side = 0; side < 2; side++) {
    const Primitive w = side ? states->right : states->left;
    const SWMHDBoundary kind = problem->x.boundary[side];
    const bool pushes = w.v1 != 0 || (kind != SWMHD_TIED && w.B1 != 0) || (kind != SWMHD_WALL && w.v2 != 0);
    if (kind == SWMHD_PERIODIC || (BoundaryIs(kind, WALLS) && pushes)) return PETSC_FALSE;
    if (kind == SWMHD_OPEN) continue;
    if (fabs(Solution(problem)->head[side]) * t > problem->x.high - Middle(problem)) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

PetscErrorCode CreateRiemann(SWMHDProblem *problem)
{
  Options *options = ((Problem *)problem)->options;
  States *states;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&states));
  problem->context = states;
  PetscCall(OptionState(options, &LEFT, &states->left));
  PetscCall(OptionState(options, &RIGHT, &states->right));
  problem->x = UniformAxis(-1, 1, 100, SWMHD_OUTFLOW);
  problem->end_time = 0.4;
  problem->initial = Initial;
  problem->exact = Exact;
  problem->exact_holds = Holds;
  PetscFunctionReturn(PETSC_SUCCESS);
}
