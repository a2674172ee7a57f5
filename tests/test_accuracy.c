/* Whole runs against exact solutions, the paper, and the values of an independent prototype. */
#include "support/laws.h"

static void RiemannErrorsMatchThePrototype(void **state)
{
  static const struct {
    const char *flux;
    int cells;
    double h, v2;
  } rows[] = {{"es1", 100, 3.207e-2, 2.721e-2},
              {"es1", 400, 1.241e-2, 1.374e-2},
              {"es2", 100, 3.561e-2, 4.765e-2},
              {"roe", 100, 3.203e-2, 2.722e-2}};
  EACH (row, rows) {
    SWMHD solver = Solve("-swmhd_flux %s -da_grid_x %d -swmhd_cfl 0.1", row->flux, row->cells);
    const Field u = Solution(solver);
    const SWMHDProblem *problem = &solver->model.problem.base;
    double v2_error = 0;
    for (PetscInt i = 0; i < u.nx; i++)
      v2_error += fabs(ToPrimitive(At(u, i, 0)).v2 -
                       problem->exact(problem, (SWMHDPoint){AxisCentre(solver->model.grid.axis, i), 0, 0.4, 0}).v2);
    AssertRelative(solver->result.l1[H], row->h, 1e-3);
    AssertRelative(v2_error / row->cells, row->v2, 1e-3);
    AssertEqual(solver->result.work.limited_faces + solver->result.work.rejected, 0);
  }
}

static void RotorExtremesMatchThePrototype(void **state)
{
  static const double expected[NFIELDS] = {1.9115, 1.1055, 1.1174, 1.3761, 0.4494};
  SWMHD solver = Solve("-options_file options/paper_rotor.opts");
  const Field u = Solution(solver);
  for (int k = 0; k < NFIELDS; k++) {
    double largest = 0;
    for (PetscInt c = 0; c < u.nx * u.ny; c++)
      largest = Max(largest, fabs(Component(u.cells[c], k)) / (k ? u.cells[c].h : 1));
    AssertRelative(largest, expected[k], 1e-3);
  }
  AssertRelative(solver->result.end.min_h, 0.1783, 1e-3);
  AssertEqual(solver->result.work.limited_faces + solver->result.work.rejected, 0);
}

static void ManufacturedErrorsMatchThePaper(void **state)
{
  /* The 100-cell rows of Tables 1 to 6, for h, hv1, hv2 and hB2. */
  static const double printed[][4] = {{0.00878, 0.00914, 0.00945, 0.0308}, {0.0557, 0.0966, 0.211, 0.262},
                                      {0.0291, 0.0849, 0.0294, 0.0533},    {0.0425, 0.14, 0.044, 0.0833},
                                      {0.0102, 0.0992, 0.0114, 0.0213},    {0.0339, 0.158, 0.0343, 0.0698}};
  for (int table = 0; table < LENGTH(printed); table++) {
    SWMHD solver = Solve("-options_file options/paper_table%d.opts", table + 1);
    for (int k = 0; k < 4; k++) AssertRelative(solver->result.l2[k + (k == 3)], printed[table][k], 0.02);
    AssertEqual(solver->result.work.limited_faces, 0);
  }
}

static void HigherOrdersConvergeAtTheirRates(void **state)
{
  AssertAtMost(Solve("-swmhd_problem manufactured -swmhd_order 5")->result.l2[H], 2.5e-5);
  AssertAtMost(Solve("-swmhd_problem manufactured -swmhd_order 5 -da_grid_x 200")->result.l2[H], 8e-7);
  AssertAtLeast(OrderInSpace("-swmhd_problem vortex -swmhd_order 5 -ts_max_time 0.1", H), 4.5);
  AssertAtLeast(OrderInSpace("-swmhd_problem alfven -swmhd_order 2 -da_grid_x 200", HV2), 1.8);
}

static void HigherOrdersSharpenShocksWithoutOvershoot(void **state)
{
  AssertAtMost(Solve("-swmhd_order 2 -da_grid_x 400")->result.l1[H], 4e-3);
  SWMHD fifth = Solve("-swmhd_order 5 -da_grid_x 400");
  AssertAtMost(fifth->result.l1[H], 1.7e-3);
  const Field u = Solution(fifth);
  for (PetscInt i = 0; i < u.nx; i++) AssertBetween(At(u, i, 0).h, 1 - 0.002, (i < 200 ? 1.4214726487 : 2) + 0.002);
}

static void StokersDamBreakConverges(void **state)
{
  SWMHD solver = Solve("-options_file options/stoker.opts");
  AssertRelative(At(Solution(solver), 220, 0).h, 0.002539365, 2e-3); /* Stoker's middle depth */
  AssertAtLeast(OrderInSpace("-options_file options/stoker.opts -da_grid_x 200", H), 0.7);
}

static void HardProblemsKeepPositiveDepthAndTheirMass(void **state)
{
  static const char *const problems[] = {
      "-da_grid_x 200 -swmhd_left 1,0,0,0,1 -swmhd_right 1e-6,0,0,0,0 -ts_max_time 0.3",
      "-da_grid_x 200 -swmhd_left 1,-3,0,0,1 -swmhd_right 1,3,0,0,0 -ts_max_time 0.15",
      "-da_grid_x 200 -swmhd_left 1,-5,0,0.1,1 -swmhd_right 1,5,0,0.1,0 -ts_max_time 0.1",
      "-da_grid_x 200 -swmhd_left 1,10,0,1,1 -swmhd_right 1,-10,0,1,0 -ts_max_time 0.2",
      "-swmhd_problem rotor -da_grid_x 24 -da_grid_y 24",
      "-options_file options/explosion.opts -da_grid_x 24 -da_grid_y 24",
      "-swmhd_problem orszag_tang -da_grid_x 16 -da_grid_y 16",
  };
  EACH (order, ORDERS) {
    EACH (problem, problems) AssertAtLeast(Solve("%s -swmhd_order %d", *problem, *order)->result.end.min_h, DBL_MIN);
    SWMHD closed = Solve("%s -swmhd_order %d -swmhd_bc_x periodic", problems[1], *order);
    AssertAtLeast(closed->result.work.limited_faces, 1);
    AssertNear(Change(closed, H), 0, 1e-14);
  }
  AssertContains(Refusal("%s -swmhd_positivity false", problems[0]), "the depth is not positive");
}

static void ErrorsAreReportedOnlyWhereTheExactSolutionHolds(void **state)
{
  static const char *const changes[] = {"-swmhd_bc_x periodic",   "-ts_max_time 1",
                                        "-swmhd_right 2,0,0,1,1", "-swmhd_drag 1",
                                        "-swmhd_bottom x/9",      "-swmhd_problem alfven -swmhd_domain 0,0.7"};
  EACH (change, changes) assert_false(Solve("-da_grid_x 12 %s", *change)->result.has_errors);
  assert_true(Solve("-da_grid_x 12 -swmhd_gravity 2 -swmhd_stretch_x 3")->result.has_errors);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(RiemannErrorsMatchThePrototype),
      TEST(RotorExtremesMatchThePrototype),
      TEST(ManufacturedErrorsMatchThePaper),
      TEST(HigherOrdersConvergeAtTheirRates),
      TEST(HigherOrdersSharpenShocksWithoutOvershoot),
      TEST(StokersDamBreakConverges),
      TEST(HardProblemsKeepPositiveDepthAndTheirMass),
      TEST(ErrorsAreReportedOnlyWhereTheExactSolutionHolds),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
