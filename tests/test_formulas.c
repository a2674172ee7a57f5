/* Experiments that are stated in formulas: constants, sources, exact solutions, balance and derived fields. */
#include "support/laws.h"

#include "model/derived.h"

static double FirstValue(const char *options) { return At(Solution(Start("-da_grid_x 4 %s", options)), 0, 0).hv2; }

static void ConstantsAndFunctionsHaveTheirValues(void **state)
{
  AssertEqual(FirstValue("-swmhd_let_b2 a*H -swmhd_let_H 3 -swmhd_let_a -2 -swmhd_initial_v2 -b2"), 6);
  AssertEqual(FirstValue("-swmhd_let_omega 2 -swmhd_initial_v2 -omega"), -2);
  AssertNear(FirstValue("-swmhd_initial_v2 sech(log(2))+erf(1)"), 0.8 + 0.8427007929497149, 1e-15);
  const Grid *grid = &Start("-swmhd_let_k 4 -swmhd_domain min(0,-1),2*pi/k -swmhd_initial_h 1")->model.grid;
  AssertEqual(grid->axis[0].low, -1);
  AssertEqual(grid->axis[0].high, PETSC_PI / 2);
}

static void NoiseDependsOnTheSeedAndTheCellAlone(void **state)
{
  static const char noise[] =
      "-swmhd_dim 2 -da_grid_x 40 -da_grid_y 30 -swmhd_initial_v1 noise(1) -swmhd_initial_v2 noise(2) -ts_max_time 0";
  const Field u = Solution(Solve("%s", noise));
  double mean = 0, square = 0, across = 0, along = 0;
  AssertEqual(
      LargestDifference(u, Solution(SolveOnEachRankAlone("%s -swmhd_domain 3,1e4,0,0.1 -swmhd_stretch_x 5", noise))),
      0);
  for (PetscInt c = 0; c < 1200; c++) {
    mean += u.cells[c].hv1 / 1200, square += Square(u.cells[c].hv1) / 1200;
    across += u.cells[c].hv1 * u.cells[c].hv2 / 1200, along += u.cells[c].hv1 * u.cells[(c + 1) % 1200].hv1 / 1200;
  }
  AssertBetween(Peak(u, HV1, 0), 0.99, 1);
  AssertNear(square, 1.0 / 3, 0.03);
  AssertAtMost(Max(fabs(mean), Max(fabs(across), fabs(along))), 0.05);
}

static void MistakesGetTheirCause(void **state)
{
  static const char *const mistakes[][2] = {
      {"-swmhd_let_a b2 -swmhd_let_b2 2*a -swmhd_initial_h a", "cycle"},
      {"-swmhd_let_a x -swmhd_initial_h a", "in -swmhd_let_a x"},
      {"-swmhd_let_a 1/0 -swmhd_drag a", "not finite"},
      {"-swmhd_let_x 1", "already means something"},
      {"-swmhd_let_F 1 -swmhd_initial_h f", "\"f\""},
      {"-swmhd_gravity 1-2", "must be positive"},
      {"-swmhd_gravity x", "-swmhd_gravity x"},
      {"-swmhd_initial_h 1+t", "\"t\""},
      {"-swmhd_source_h sqrt(-h)", "-swmhd_source_h gives nan"},
      {"-swmhd_source_hv1 log(0.1-t)", "-swmhd_source_hv1 gives nan"},
      {"-swmhd_exact_h x", "-swmhd_exact_h gives -0.99"},
      {"-swmhd_exact_v1 sqrt(0.5-t)", "-swmhd_exact_v1 gives nan"},
      {"-swmhd_problem rotor -swmhd_exact_h 1", "but the problem is rotor"},
      {"-swmhd_balance depth", "no y in one dimension"},
      {"-swmhd_dim 2 -swmhd_initial_v1 1 -swmhd_coriolis 1 -swmhd_balance depth", "over the period"},
      {"-swmhd_dim 2 -swmhd_initial_v1 1 -swmhd_coriolis 9 -swmhd_balance depth -swmhd_bc_y wall", "deepen the layer"},
  };
  EACH (mistake, mistakes) AssertContains(Refusal("%s", (*mistake)[0]), (*mistake)[1]);
}

static void SourcesActOnTheirVariablesAndHaveTheirColumn(void **state)
{
  SWMHD solver = Solve(
      "-da_grid_x 4 -swmhd_initial_v2 1 -swmhd_initial_b1 1 -swmhd_bottom 0.5 -swmhd_source_h 2*t -swmhd_source_hv1 b "
      "-swmhd_source_hv2 -h*v2 -swmhd_source_hb1 h*B1 -swmhd_source_hb2 3*t^2 -ts_dt 0.01");
  AssertAtMost(LargestEntry(Subtract(At(Solution(solver), 1, 0), (Conserved){2, 0.5, exp(-1), exp(1), 1})), 1e-9);
  const Budget budget = CheckedBudget(solver, 1e-13);
  AssertNear(RateOf(solver, budget, "source"), budget.of[RATE_TOTAL], 1e-13);
}

static void ManufacturedSolutionShowsEachOrder(void **state)
{
  EACH (order, ORDERS) {
    char options[128] = "";
    Append(options, sizeof options, "-options_file options/manufactured_2d.opts -ts_max_time 0.2 -swmhd_order %d",
           *order);
    AssertNear(OrderInSpace(options, H), *order, 0.1 * *order + 0.05);
  }
}

static void RestartChecksFormulasAndTheirConstants(void **state)
{
  static const char run[] =
      "-da_grid_x 8 -swmhd_let_a 2 -swmhd_let_c a/9 -swmhd_let_k 1 -swmhd_exact_h 1 -swmhd_source_hv1 c -swmhd_drag k";
  static const char *const changes[][2] = {{"-swmhd_let_a 3", "-swmhd_let_c was"},
                                           {"-swmhd_let_k 2", "-swmhd_drag was 1"},
                                           {"-swmhd_source_hv1 c+0", "-swmhd_source_hv1 was"},
                                           {"-swmhd_exact_v2 t", "-swmhd_exact_v2 was"}};
  Solve("%s -ts_max_steps 1 -swmhd_checkpoint run.ckp", run);
  EACH (change, changes) AssertContains(Refusal("%s -swmhd_restart run.ckp %s", run, (*change)[0]), (*change)[1]);
  assert_string_equal(Refusal("%s -swmhd_restart run.ckp -swmhd_drag 2/2", run), "");
}

/* With f = 2 + y and v1 = cos y, g η = −(2 + y) sin y − cos y. */
static void BalanceIntegratesTheGeostrophicSlope(void **state)
{
  static const char jet[] = "-swmhd_dim 2 -da_grid_x 4 -da_grid_y 30 -swmhd_stretch_y 2 -swmhd_bc_y wall "
                            "-swmhd_gravity 10 -swmhd_coriolis 2 -swmhd_beta 1 -swmhd_initial_v1 cos(y)+sin(pi*x)";
  SWMHD solver = Start("%s -swmhd_balance depth", jet);
  const Field u = Solution(solver);
  double offset = 0;
  AssertNear(solver->model.start.mean[H], 1, 1e-15);
  for (PetscInt j = 0; j < u.ny; j++) {
    const double y = AxisCentre(&solver->model.grid.axis[1], j),
                 rest = At(u, 1, j).h + ((2 + y) * sin(y) + cos(y)) / 10;
    if (j == 0) offset = rest;
    AssertNear(rest, offset, 1e-8);
  }
  AssertEqual(Peak(Solution(Start("%s -swmhd_balance bottom", jet)), H, 1), 0);
}

static void DerivedFieldsHaveTheirClosedForms(void **state)
{
  SWMHD solver = Start("-swmhd_dim 2 -da_grid_x 32 -da_grid_y 32 -swmhd_order 5 -swmhd_coriolis 3 -swmhd_bottom 1 "
                       "-swmhd_initial_h 2 -swmhd_initial_v1 sin(pi*(x+2*y)) "
                       "-swmhd_initial_b2 sin(pi*(x+2*y)) -swmhd_output a.nc -swmhd_output_fields "
                       "surface,vorticity,divergence,current,div_hB,potential_vorticity");
  Derived *derived = &solver->recorder.derived;
  const Grid *grid = &solver->model.grid;
  double worst = 0;
  Try(DerivedCompute(derived, &solver->model, 0, solver->model.u));
  EACH_SITE (s, grid) {
    const double slope = PETSC_PI * cos(PETSC_PI * (grid->span[0].centre[s.i] + 2 * grid->span[1].centre[s.j]));
    const double expected[MAX_DERIVED] = {3, -2 * slope, slope, slope, 4 * slope, (3 - 2 * slope) / 2};
    for (int k = 0; k < MAX_DERIVED; k++) worst = Max(worst, fabs(derived->fields[k].values[s.index] - expected[k]));
  }
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  AssertAtMost(worst, 5e-4);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(ConstantsAndFunctionsHaveTheirValues),
      TEST(NoiseDependsOnTheSeedAndTheCellAlone),
      TEST(MistakesGetTheirCause),
      TEST(SourcesActOnTheirVariablesAndHaveTheirColumn),
      TEST(ManufacturedSolutionShowsEachOrder),
      TEST(RestartChecksFormulasAndTheirConstants),
      TEST(BalanceIntegratesTheGeostrophicSlope),
      TEST(DerivedFieldsHaveTheirClosedForms),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
