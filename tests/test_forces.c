/* Rotation, diffusion, drag and cooling, the energy budget, and independence of units. */
#include "support/solve.h"

static const char EVERY_TERM[] =
    "-swmhd_coriolis 2 -swmhd_beta 1 -swmhd_resistivity 0.05 -swmhd_viscosity 0.03 -swmhd_drag 0.4 "
    "-swmhd_cooling 0.7 -swmhd_equilibrium_h 1.3+0.3*sin(x+t)";
static const char PLANE[] = "-swmhd_problem noise -swmhd_dim 2 -da_grid_x 11 -da_grid_y 8";

/* A uniform state has no error in space, so this is lsrk's. */
static void AssertFourthOrder(const char *options, Conserved exact)
{
  double error[2];
  for (int k = 0; k < 2; k++)
    error[k] =
        LargestEntry(Subtract(At(Solution(Solve("-da_grid_x 4 %s -ts_dt %g", options, 0.05 / (k + 1))), 1, 0), exact));
  AssertAtMost(error[1], 1e-6);
  AssertNear(log2(error[0] / error[1]), 4, 0.2);
}

static void InertialOscillationTurnsClockwise(void **state)
{
  AssertFourthOrder("-swmhd_initial_h 2 -swmhd_initial_v1 0.5 -swmhd_coriolis 3",
                    (Conserved){2, cos(3), -sin(3), 0, 0});
}

static void DragDampsMomentumAlone(void **state)
{
  AssertFourthOrder("-swmhd_initial_v1 1 -swmhd_initial_v2 2 -swmhd_initial_b2 1 -swmhd_drag 2",
                    (Conserved){1, exp(-2), 2 * exp(-2), 0, 1});
}

static void AddedMassIsAtRestAndRemovedMassTakesItsMomentum(void **state)
{
  const double rising = 3 - 2 * exp(-2), falling = 0.5 + 0.5 * exp(-2);
  AssertFourthOrder("-swmhd_initial_v1 1 -swmhd_initial_b1 1 -swmhd_cooling 2 -swmhd_equilibrium_h 3",
                    (Conserved){rising, 1, 0, 1, 0});
  AssertFourthOrder("-swmhd_initial_v1 1 -swmhd_initial_b1 1 -swmhd_cooling 2 -swmhd_equilibrium_h 0.5",
                    (Conserved){falling, falling, 0, 1, 0});
  AssertFourthOrder("-swmhd_initial_h 1 -swmhd_cooling 1 -swmhd_equilibrium_h 1+t", (Conserved){.h = 1 + exp(-1)});
}

/* Without a normal field or flow, v2 and B2 only diffuse. */
static void SineWavesDecayAtSecondOrder(void **state)
{
  static const char *const cases[] = {"-swmhd_initial_v2 sin(pi*x) -swmhd_viscosity 0.1",
                                      "-swmhd_initial_b2 sin(pi*x) -swmhd_resistivity 0.1"};
  EACH (options, cases) {
    double error[2];
    for (int k = 0; k < 2; k++) {
      SWMHD solver = Solve("-swmhd_initial_h 2 -da_grid_x 32 -da_refine %d %s", k, *options);
      const double energy = solver->result.end.mean[MEAN_KINETIC] + solver->result.end.mean[MEAN_MAGNETIC];
      error[k] = fabs(sqrt(2 * energy) - exp(-0.1 * Square(PETSC_PI)));
    }
    AssertAtMost(error[1], 2e-3);
    AssertNear(log2(error[0] / error[1]), 2, 0.1);
  }
}

static void StepRespectsStiffTerms(void **state)
{
  static const char *const terms[] = {"-swmhd_viscosity 5", "-swmhd_resistivity 5", "-swmhd_drag 900",
                                      "-swmhd_coriolis 900", "-swmhd_beta 900"};
  EACH (term, terms) {
    SWMHD solver = Solve("%s %s -swmhd_flux ec -ts_max_steps 30", PLANE, *term);
    AssertAtMost(Change(solver, MEAN_ENTROPY), 0);
  }
  AssertNear(Solve("%s -swmhd_cooling 900 -swmhd_equilibrium_h 3 -ts_max_steps 30", PLANE)->result.end.min_h, 3, 0.1);
}

static void RotationDoesNoWork(void **state)
{
  EACH (order, ORDERS)
    AssertNear(EntropyRate(Start("%s -swmhd_flux ec -swmhd_order %d -swmhd_coriolis 3 -swmhd_beta 2", PLANE, *order)),
               0, 1e-13);
}

static void DiffusionOnlyRemovesEnergy(void **state)
{
  static const char *const terms[] = {"viscosity", "resistivity"}, *const kinds[] = {"periodic", "wall"};
  EACH (term, terms)
    EACH (kind, kinds) {
      noise_seed++;
      AssertAtMost(
          EntropyRate(Start("%s -swmhd_flux ec -swmhd_stretch_x 3 -swmhd_bc_y %s -swmhd_%s 0.1", PLANE, *kind, *term)),
          -0.1);
    }
  SWMHD solver = Solve("%s -swmhd_stretch_x 3 -swmhd_viscosity 0.1 -ts_max_steps 3", PLANE);
  AssertAtMost(fabs(Change(solver, 1)) + fabs(Change(solver, 2)), 1e-15);
}

static void ResistivityLeavesTheDivergenceAlone(void **state)
{
  for (int order = 1; order <= 2; order++) {
    SWMHD solver = Start("%s -swmhd_order %d -swmhd_stretch_y 2", PLANE, order);
    Vec term = RightHandSide(Start("%s -swmhd_order %d -swmhd_stretch_y 2 -swmhd_resistivity 0.1", PLANE, order));
    double size;
    Try(VecAXPY(term, -1, RightHandSide(solver)));
    Try(VecNorm(term, NORM_INFINITY, &size));
    AssertAtLeast(size, 0.1);
    Try(VecAXPY(solver->model.u, 1, term));
    AssertRelative(IntegralsOf(solver).max_divergence, solver->model.start.max_divergence, 1e-13);
  }
}

static void BudgetSumsToTheRateOfChangeOfEntropy(void **state)
{
  static const char *const boundaries[] = {"periodic -swmhd_bc_y wall", "outflow -swmhd_bc_y inflow,wall"};
  EACH (boundary, boundaries)
    EACH (scheme, SCHEMES) {
      noise_seed++;
      SWMHD solver = Solve("%s %s %s -swmhd_bc_x %s -swmhd_stretch_x 2 -swmhd_bottom 0.1*x*y -ts_max_steps 1", PLANE,
                           EVERY_TERM, scheme->options, *boundary);
      double rates[NRATES], sum = 0;
      Try(EnergyBudget(&solver->model.whole, solver->result.t, solver->model.u, rates));
      for (int k = 0; k < RATE_TOTAL; k++) sum += rates[k];
      AssertNear(sum, EntropyRate(solver), 1e-12);
      AssertNear(rates[RATE_TOTAL], sum, 1e-12);
      if (boundary == boundaries) AssertNear(rates[RATE_BOUNDARY], 0, 1e-13);
      if (scheme->flux == FLUX_EC) AssertNear(rates[RATE_SCHEME], 0, 1e-13);
    }
}

static void KelvinWaveTravelsAtItsSpeed(void **state)
{
  SWMHD solver = Solve(
      "-options_file options/kelvin_wave.opts -swmhd_domain -10,4,-4.5,4.5 -da_grid_x 42 -da_grid_y 27 -ts_max_time 3");
  const Field u = Solution(solver);
  double weight = 0, moment = 0;
  for (PetscInt i = 0; i < u.nx; i++) {
    weight += Square(At(u, i, 13).h - 1);
    moment += Square(At(u, i, 13).h - 1) * AxisCentre(solver->model.grid.axis, i);
  }
  AssertRelative((moment / weight + 5) / 3, sqrt(1.25), 0.01);
}

/* The same flow in units where lengths are L, depths H and times T. */
static Field SolveInUnits(const char *scheme, double L, double H, double T)
{
  const double V = L / T, k = PETSC_PI / L;
  const Field u = Solution(Solve(
      "%s -swmhd_dim 2 -da_grid_x 14 -da_grid_y 10 -swmhd_bc_y wall -swmhd_domain 0,%.17g,0,%.17g -swmhd_gravity %.17g "
      "-swmhd_initial_h %.17g*(1+0.9*sin(%.17g*x)) -swmhd_initial_v1 %.17g*cos(%.17g*y) -swmhd_initial_b2 "
      "%.17g*sin(%.17g*(x+y)) "
      "-swmhd_coriolis %.17g -swmhd_beta %.17g -swmhd_viscosity %.17g -swmhd_resistivity %.17g -swmhd_drag %.17g "
      "-swmhd_cooling %.17g -swmhd_equilibrium_h %.17g -ts_max_time %.17g",
      scheme, 2 * L, L, V * V / H, H, k, V, k, 0.3 * V, k, 2 / T, 1 / (T * L), 0.01 * L * V, 0.02 * L * V, 0.1 / T,
      0.2 / T, H, 0.1 * T));
  for (PetscInt c = 0; c < u.nx * u.ny; c++) {
    const double h = u.cells[c].h / H;
    u.cells[c] = Scale(1 / (H * V), u.cells[c]);
    u.cells[c].h = h;
  }
  return u;
}

static void AnswersDoNotDependOnUnits(void **state)
{
  static const char *const schemes[] = {"-swmhd_order 1", "-swmhd_order 2", "-swmhd_order 5",
                                        "-swmhd_relax -swmhd_project 2"};
  EACH (scheme, schemes) {
    const Field plain = SolveInUnits(*scheme, 1, 1, 1);
    AssertAtMost(LargestDifference(plain, SolveInUnits(*scheme, 8.2e7, 4e5, 3e4)), 1e-10);
    AssertAtMost(LargestDifference(plain, SolveInUnits(*scheme, 3e-9, 7e-12, 1e-3)), 1e-10);
  }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(InertialOscillationTurnsClockwise),
      TEST(DragDampsMomentumAlone),
      TEST(AddedMassIsAtRestAndRemovedMassTakesItsMomentum),
      TEST(SineWavesDecayAtSecondOrder),
      TEST(StepRespectsStiffTerms),
      TEST(RotationDoesNoWork),
      TEST(DiffusionOnlyRemovesEnergy),
      TEST(ResistivityLeavesTheDivergenceAlone),
      TEST(BudgetSumsToTheRateOfChangeOfEntropy),
      TEST(KelvinWaveTravelsAtItsSpeed),
      TEST(AnswersDoNotDependOnUnits),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
