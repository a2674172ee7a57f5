/* Numbers that a formula gives exactly, where a slip would keep every order, sign and symmetry. */
#include "support/solve.h"

#include "files/table.h"

/* A central difference of a sine of wavenumber k multiplies it by sin(k dx) / dx. The field, a discrete curl, is too
   weak to move anything. */
static void ResistivityDampsAnObliqueWaveAtItsDiscreteRate(void **state)
{
  const double kx = sin(PETSC_PI * 0.2) / 0.2, ky = sin(PETSC_PI * 0.25) / 0.25;
  SWMHD solver = Solve("-swmhd_dim 2 -da_grid_x 10 -da_grid_y 8 -swmhd_initial_h 2 -swmhd_flux ec -ts_max_time 0.2 "
                       "-swmhd_initial_potential 1e-6*sin(pi*(x+y)) -swmhd_resistivity 0.1 -ts_dt 0.02");
  const double decay = solver->result.end.mean[MEAN_MAGNETIC] / solver->model.start.mean[MEAN_MAGNETIC];
  AssertRelative(decay, exp(-2 * 0.1 * (kx * kx + ky * ky) * 0.2), 1e-7);
}

/* The face between depths of 1 and 3 carries a stress of ν 1.5 Δv / dx. */
static void ViscosityUsesTheHarmonicMeanDepth(void **state)
{
  static const char step[] = "-da_grid_x 4 -swmhd_initial_h x<0?1:3 -swmhd_initial_v2 x>0 -swmhd_bc_x outflow";
  SWMHD with = Start("%s -swmhd_viscosity 0.1", step), without = Start("%s", step);
  const double force = At(Gather(with, RightHandSide(with)), 1, 0).hv2;
  AssertRelative(force - At(Gather(without, RightHandSide(without)), 1, 0).hv2, 0.1 * 1.5 / Square(0.5), 1e-13);
}

static SWMHDState Moving(const SWMHDProblem *problem, SWMHDPoint p) { return (SWMHDState){2 + p.t, 3, 4, 5, 6 + p.x}; }

static PetscErrorCode CreateMoving(SWMHDProblem *problem)
{
  problem->x.cells = 4;
  problem->initial = problem->exact = Moving;
  return PETSC_SUCCESS;
}

static void InitialStateIsThatOfTheInitialTime(void **state)
{
  Try(SWMHDProblemRegister("moving", CreateMoving));
  AssertEqual(At(Solution(Start("-swmhd_problem moving -ts_init_time 0.5")), 0, 0).h, 2.5);
}

static void AssertFirstRow(const char *path, int count, const char *const *names, const double *expected)
{
  Trouble trouble = {""};
  Table table;
  assert_true(TableRead(path, count, count, names, &table, &trouble));
  for (int k = 0; k < count; k++) AssertNear(table.values[k], expected[k], 1e-14);
  TableFree(&table);
}

static void ExactOutputHoldsThePrimitiveStateAtTheEnd(void **state)
{
  static const char *const names[] = {"x", "h", "v1", "v2", "B1", "B2"};
  Try(SWMHDProblemRegister("moving", CreateMoving));
  Solve("-swmhd_problem moving -ts_max_time 0.01 -swmhd_exact_output exact.csv");
  AssertFirstRow("exact.csv", LENGTH(names), names, (double[]){-0.75, 2.01, 3, 4, 5, 5.25});
}

static void HistoryNamesItsExtremes(void **state)
{
  static const char *const names[] = {"min_h", "max_div_hB"};
  Solve("-da_grid_x 8 -swmhd_initial_h 2 -swmhd_initial_b1 0.3*x -swmhd_bc_x outflow -ts_max_steps 0 "
        "-swmhd_history history.csv");
  AssertFirstRow("history.csv", LENGTH(names), names, (double[]){2, 0.6});
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(ResistivityDampsAnObliqueWaveAtItsDiscreteRate),
      TEST(ViscosityUsesTheHarmonicMeanDepth),
      TEST(InitialStateIsThatOfTheInitialTime),
      TEST(ExactOutputHoldsThePrimitiveStateAtTheEnd),
      TEST(HistoryNamesItsExtremes),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
