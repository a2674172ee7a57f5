/* ES3 and cleaning: what keeps ∇·(hB) from destroying the field. */
#include "support/laws.h"

static const char PLANE[] = "-swmhd_problem noise -swmhd_dim 2 -da_grid_x 11 -da_grid_y 8";

static void CleaningOnlyRemovesEnergyAtEveryBoundary(void **state)
{
  static const char *const kinds[] = {"periodic", "wall", "noslip,tied", "outflow", "open,inflow", "discharge,level"};
  EACH (kind, kinds)
    EACH (order, ORDERS) {
      noise_seed++;
      SWMHD solver = Start(
          "%s -swmhd_flux es3 -swmhd_order %d -swmhd_bc_x %s -swmhd_bc_y %s -swmhd_stretch_y 3 -swmhd_bottom x*y/9",
          PLANE, *order, *kind, *kind);
      const Budget budget = CheckedBudget(solver, 1e-12);
      AssertAtMost(RateOf(solver, budget, "clean"), -0.1);
      AssertAtMost(budget.of[RATE_SCHEME], -0.1);
    }
}

/* A gradient field whose D is one Fourier mode decays at κ Δ √(gh) k², if nothing else acts. */
static void CleaningDampsDivergenceAtItsRate(void **state)
{
  SWMHD solver = Solve(
      "-swmhd_dim 2 -da_grid_x 32 -da_grid_y 16 -swmhd_order 5 -swmhd_flux ec -swmhd_clean 0.7 -swmhd_initial_h 4 "
      "-swmhd_initial_b1 1e-6*sin(pi*(x+y)) -swmhd_initial_b2 1e-6*sin(pi*(x+y)) -ts_max_time 0.3");
  AssertRelative(log(solver->model.start.max_divergence / solver->result.end.max_divergence),
                 0.7 / 16 * 2 * 2 * Square(PETSC_PI) * 0.3, 1e-3);
}

static void StepAllowsForCleaningInAnyCellsAndDepths(void **state)
{
  static const char *const hard[] = {"-swmhd_clean 20", "-swmhd_initial_b1 30 -swmhd_domain 0,60,0,1",
                                     "-swmhd_initial_h 10^(2*noise(3)) -swmhd_clean 5"};
  EACH (options, hard) {
    SWMHD solver = Solve("-swmhd_dim 2 -da_grid_x 10 -da_grid_y 9 -swmhd_order 5 -swmhd_initial_b2 1e-3*noise(1) "
                         "-ts_max_steps 40 -ts_max_time 99 %s",
                         *options);
    AssertAtMost(Change(solver, MEAN_ENTROPY), 0);
    AssertEqual(solver->result.steps, 40);
    if (options < hard + 2) AssertEqual(solver->result.work.rejected, 0);
    if (options < hard + 2) AssertAtMost(solver->result.end.max_divergence, 0.1 * solver->model.start.max_divergence);
  }
  const double plain =
      Solve("-swmhd_problem rotor -da_grid_x 9 -da_grid_y 9 -swmhd_order 5 -swmhd_clean 0 -ts_max_steps 1")->result.t;
  AssertEqual(Solve("-swmhd_problem rotor -da_grid_x 9 -da_grid_y 9 -swmhd_order 5 -ts_max_steps 1")->result.t, plain);
}

/* At a depth of 1 no field decays faster than 2.52 κ √g (2/Δ), and its energy at twice that rate. */
static void ShallowCellsMakeCleaningNoFaster(void **state)
{
  static const char *const trenches[] = {"abs(x)<0.1?1e-6:1", "abs(y)<0.1?1e-6:1"};
  EACH (trench, trenches)
    EACH (order, ORDERS) {
      SWMHD solver =
          Start("-swmhd_dim 2 -da_grid_x 11 -da_grid_y 11 -swmhd_order %d -swmhd_clean 1 -swmhd_initial_h %s "
                "-swmhd_initial_b1 1e-3*noise(1) -swmhd_initial_b2 1e-3*noise(2)",
                *order, *trench);
      const double decay = -RateOf(solver, CheckedBudget(solver, 1e-12), "clean");
      AssertBetween(decay / solver->model.start.mean[MEAN_MAGNETIC], 1, 2 * 2.52 * 11);
    }
}

static void DefaultsFollowTheOrderAndANamedFluxIsNotCleaned(void **state)
{
  static const struct {
    const char *options;
    Flux flux;
    int terms;
  } cases[] = {{"", FLUX_ES1, 0},
               {"-swmhd_order 2", FLUX_ES3, 1},
               {"-swmhd_order 5 -swmhd_flux es1", FLUX_ES1, 0},
               {"-swmhd_flux es3", FLUX_ES3, 1},
               {"-swmhd_order 5 -swmhd_clean 0", FLUX_ES3, 0}};
  EACH (c, cases) {
    const Model *model = &Start("%s", c->options)->model;
    AssertEqual(model->method.flux, c->flux);
    AssertEqual(model->whole.count, c->terms);
  }
  Solve("-swmhd_order 5 -ts_max_steps 1 -swmhd_checkpoint es3.ckp");
  AssertContains(Refusal("-swmhd_order 5 -swmhd_clean 0.3 -swmhd_restart es3.ckp"), "-swmhd_clean was 0.4");
  assert_string_equal(Refusal("-swmhd_order 5 -swmhd_flux es3 -swmhd_clean 0.4 -swmhd_restart es3.ckp"), "");
}

/* The exact solution falls through the fan at a slope of 2c/3t in √h. */
static double LargestStepInASonicFan(const char *scheme)
{
  const Field u =
      Solution(Solve("%s -swmhd_left 1,0,0,0,0 -swmhd_right 0.02,0,0,0,0 -da_grid_x 200 -ts_max_time 0.4", scheme));
  double largest = 0;
  for (PetscInt i = 94; i < 105; i++) largest = Max(largest, sqrt(At(u, i, 0).h) - sqrt(At(u, i + 1, 0).h));
  return largest / (0.01 / (3 * 0.4));
}

static void Es3HasNoGlitchAtASonicPoint(void **state)
{
  AssertAtLeast(LargestStepInASonicFan("-swmhd_flux es1"), 2);
  AssertAtMost(LargestStepInASonicFan("-swmhd_flux es3"), 1.1);
  AssertAtMost(LargestStepInASonicFan("-swmhd_order 2"), 1.1);
  AssertAtMost(LargestStepInASonicFan("-swmhd_order 5"), 1.1);
}

static void CautionsMarkRealDivergenceOnly(void **state)
{
  static const char *const clean[] = {"-swmhd_problem riemann",
                                      "-swmhd_problem manufactured",
                                      "-swmhd_problem vortex -da_grid_x 16 -da_grid_y 16",
                                      "-swmhd_problem rotor -da_grid_x 30 -da_grid_y 30",
                                      "-swmhd_problem lauter -swmhd_lauter_field 0.3 -da_grid_x 16 -da_grid_y 8",
                                      ("-swmhd_dim 2 -da_grid_x 9 -da_grid_y 9 -swmhd_initial_h 2+noise(1) "
                                       "-swmhd_initial_potential noise(2) -swmhd_bc_x wall -swmhd_bc_y wall")};
  EACH (options, clean) assert_false(Start("%s", *options)->model.cautions.has_divergence);
  assert_true(Start("-swmhd_initial_h 1+exp(-50*x^2) -swmhd_initial_b1 0.5")->model.cautions.has_divergence);
  assert_true(Start("-swmhd_dim 2 -da_grid_y 20 -swmhd_initial_h 1+1e-3*exp(-9*(x^2+y^2)) -swmhd_initial_b1 0.5")
                  ->model.cautions.has_divergence);
}

static void CrossHelicityIsTheMeanOfHVDotB(void **state)
{
  AssertNear(Start("-swmhd_initial_h 2 -swmhd_initial_v1 3 -swmhd_initial_b1 0.5 -swmhd_initial_v2 sin(pi*x) "
                   "-swmhd_initial_b2 -4*sin(pi*x)")
                 ->model.start.mean[MEAN_CROSS_HELICITY],
             3 - 4, 1e-14);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(CleaningOnlyRemovesEnergyAtEveryBoundary),
      TEST(CleaningDampsDivergenceAtItsRate),
      TEST(StepAllowsForCleaningInAnyCellsAndDepths),
      TEST(ShallowCellsMakeCleaningNoFaster),
      TEST(DefaultsFollowTheOrderAndANamedFluxIsNotCleaned),
      TEST(Es3HasNoGlitchAtASonicPoint),
      TEST(CautionsMarkRealDivergenceOnly),
      TEST(CrossHelicityIsTheMeanOfHVDotB),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
