/* The removal of ∇·(hB), and fields that have none to begin with. */
#include "support/solve.h"

static void ProjectionRemovesDivergenceAndOnlyLowersEntropy(void **state)
{
  static const char *const grids[] = {
      "-da_grid_x 20", "-swmhd_dim 2 -da_grid_x 12 -da_grid_y 10",
      "-swmhd_dim 2 -da_grid_x 13 -da_grid_y 10 -swmhd_stretch_x 3",
      "-swmhd_dim 2 -da_grid_x 12 -da_grid_y 9 -swmhd_bc_x wall -swmhd_bc_y outflow",
      "-swmhd_dim 2 -da_grid_x 12 -da_grid_y 9 -swmhd_bc_x wall,outflow -swmhd_stretch_y 2"};
  EACH (grid, grids)
    EACH (order, ORDERS) {
      noise_seed++;
      const Integrals before = Start("-swmhd_problem noise %s -swmhd_order %d", *grid, *order)->model.start;
      const Integrals after =
          Start("-swmhd_problem noise %s -swmhd_order %d -swmhd_project 1", *grid, *order)->model.start;
      AssertAtMost(after.max_divergence, 1e-9 * before.max_divergence);
      AssertAtMost(after.mean[MEAN_ENTROPY], before.mean[MEAN_ENTROPY]);
      AssertEqual(after.mean[MEAN_KINETIC] + after.mean[MEAN_POTENTIAL],
                  before.mean[MEAN_KINETIC] + before.mean[MEAN_POTENTIAL]);
    }
}

static void ProjectionKeepsOrszagTangFreeOfDivergence(void **state)
{
  static const char problem[] = "-swmhd_problem orszag_tang -da_grid_x 24 -da_grid_y 24 -ts_max_steps 6";
  const double unprojected = Solve("%s", problem)->result.end.max_divergence;
  AssertAtMost(Solve("%s -swmhd_project 3", problem)->result.end.max_divergence, 1e-8 * unprojected);
  AssertAtLeast(Solve("%s -swmhd_project 4", problem)->result.end.max_divergence, 1e-2 * unprojected);
}

static void ProjectionKeepsTheOrderOfTheVortex(void **state)
{
  static const char vortex[] = "-swmhd_problem vortex -swmhd_order 5 -swmhd_project 1 -ts_max_time 0.02";
  const Result coarse = Solve("%s", vortex)->result, fine = Solve("%s -da_refine 1", vortex)->result;
  for (int k = 0; k < NFIELDS; k++) AssertAtLeast(log2(coarse.l1[k] / fine.l1[k]), 4.5);
}

static void IterationsStayNearlyFlat(void **state)
{
  static const char noise[] = "-swmhd_problem noise -swmhd_dim 2 -swmhd_project 1 -da_grid_x 32 -da_grid_y 32";
  const PetscInt coarse = Start("%s", noise)->model.projection.iterations;
  AssertBetween(Start("%s -da_refine 2", noise)->model.projection.iterations, 1, 1.5 * coarse);
}

static void PotentialGivesAFieldWithoutDivergence(void **state)
{
  static const char *const potentials[] = {"2*y-x+sin(pi*x)*cos(pi*y)",
                                           "y+sin(pi*x)*(1-y^2) -swmhd_bc_y wall -swmhd_stretch_y 2"};
  EACH (potential, potentials)
    EACH (order, ORDERS) {
      SWMHD solver = Start(
          "-swmhd_dim 2 -da_grid_x 12 -da_grid_y 9 -swmhd_initial_h 2+x*y -swmhd_order %d -swmhd_initial_potential %s",
          *order, *potential);
      AssertAtMost(solver->model.start.max_divergence, 1e-13);
      AssertNear(solver->model.start.mean[3], potential == potentials ? 2 : 1, 1e-13);
      AssertNear(solver->model.start.mean[4], potential == potentials ? 1 : 0, 1e-13);
    }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(ProjectionRemovesDivergenceAndOnlyLowersEntropy),
      TEST(ProjectionKeepsOrszagTangFreeOfDivergence),
      TEST(ProjectionKeepsTheOrderOfTheVortex),
      TEST(IterationsStayNearlyFlat),
      TEST(PotentialGivesAFieldWithoutDivergence),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
