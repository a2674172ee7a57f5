/* The public interface, used as a client would. */
#include "support/solve.h"

/* A lake over a slope, whose field is forced to grow as B2 = t. */
static SWMHDState GrowingField(const SWMHDProblem *problem, SWMHDPoint p)
{
  return (SWMHDState){2 - p.b, 0, 0, 0, p.t};
}
static PetscReal Bottom(const SWMHDProblem *problem, SWMHDPoint p) { return 0.5 * p.x; }
static SWMHDConserved Forcing(const SWMHDProblem *problem, SWMHDPoint p) { return (SWMHDConserved){.hB2 = 2 - p.b}; }

static PetscErrorCode CreateSlope(SWMHDProblem *problem)
{
  problem->x = (SWMHDAxis){0, 1, 9, {SWMHD_WALL, SWMHD_WALL}};
  problem->initial = problem->exact = GrowingField;
  problem->bottom = Bottom;
  problem->forcing = Forcing;
  return PETSC_SUCCESS;
}

static void RegisteredProblemRunsWithItsCallbacks(void **state)
{
  Try(SWMHDProblemRegister("slope", CreateSlope));
  SWMHD solver = Solve("-swmhd_problem slope");
  assert_true(solver->result.has_errors);
  for (int k = 0; k < NFIELDS; k++) AssertAtMost(solver->result.l2[k], 1e-14);
}

static void TwoSolversKeepToTheirOwnPrefixes(void **state)
{
  static const char *const prefixes[] = {"a_", "b_"};
  const Field expected[] = {Solution(Solve("-da_grid_x 20 -swmhd_flux es2")),
                            Solution(Solve("-swmhd_problem alfven -da_grid_x 12 -ts_type rk"))};
  SWMHD solvers[2];
  SetOptions("-a_da_grid_x 20 -a_swmhd_flux es2 -b_da_grid_x 12 -b_ts_type rk -swmhd_gravity 9 -ts_dt 1");
  for (int k = 0; k < 2; k++) {
    Try(SWMHDCreate(PETSC_COMM_WORLD, &solvers[k]));
    Try(SWMHDSetOptionsPrefix(solvers[k], prefixes[k]));
    Try(SWMHDSetProblem(solvers[k], k ? "alfven" : "riemann"));
    Try(SWMHDSetUp(solvers[k]));
  }
  for (int k = 0; k < 2; k++) {
    Try(SWMHDSolve(solvers[k]));
    AssertEqual(LargestDifference(Solution(solvers[k]), expected[k]), 0);
    Try(SWMHDDestroy(&solvers[k]));
    assert_null(solvers[k]);
  }
}

static void ClientCanChangeTheIntegratorAndTheState(void **state)
{
  const Field expected = Solution(Solve("-swmhd_initial_h 2+x -ts_type ssp -ts_dt 0.002 -ts_max_time 0.01"));
  SWMHD solver = Start("-swmhd_initial_h 1");
  const PetscReal *x;
  PetscInt start, count;
  SWMHDConserved *cells;
  Vec u;
  DM dm;
  TS ts;
  Try(SWMHDGetTS(solver, &ts));
  Try(TSSetType(ts, TSSSP));
  Try(TSSetTimeStep(ts, 0.002));
  Try(TSSetMaxTime(ts, 0.01));
  Try(SWMHDGetDM(solver, &dm));
  Try(SWMHDGetSolution(solver, &u));
  Try(SWMHDGetCellCentres(solver, 0, &x));
  Try(DMDAGetCorners(dm, &start, NULL, NULL, &count, NULL, NULL));
  Try(DMDAVecGetArray(dm, u, &cells));
  for (PetscInt i = 0; i < count; i++) cells[start + i].h = 2 + x[i];
  Try(DMDAVecRestoreArray(dm, u, &cells));
  Try(SWMHDSolve(solver));
  AssertEqual(LargestDifference(Solution(solver), expected), 0);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(RegisteredProblemRunsWithItsCallbacks),
      TEST(TwoSolversKeepToTheirOwnPrefixes),
      TEST(ClientCanChangeTheIntegratorAndTheState),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
