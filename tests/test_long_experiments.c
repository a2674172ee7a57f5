/* The options files, each against a number that mathematics or a publication gives. */
#include "equations/riemann.h"
#include "support/laws.h"

static void RiverHasItsUpstreamDepthAndDischarge(void **state)
{
  const Field u = Solution(Solve("-options_file options/river.opts -swmhd_cfl 1.8"));
  AssertRelative(At(u, 20, 0).h, 0.41374, 0.002);
  AssertRelative(At(u, 20, 0).hv1, 0.18, 0.002);
  AssertRelative(At(u, 180, 0).hv1, 0.18, 0.002);
}

static void WaveMakersWaveTravelsUnreflected(void **state)
{
  const double c = sqrt(1.25);
  const Field u = Solution(Solve("-options_file options/wave_maker.opts"));
  for (PetscInt i = 0; i < 120; i++)
    AssertNear(At(u, i, 0).h, 1 + 1e-3 * sin(PETSC_PI * (c * 20 - 0.05 * ((double)i + 0.5))), 2e-5);
  AssertNear(At(u, 199, 0).h, 1, 1e-5);
}

/* Between the fast waves, the exact solution of (6.6) has this depth. */
static void PapersRiemannProblemsReachTheExactMiddleState(void **state)
{
  static const char *const names[] = {"ec", "es1", "es2", "roe", "reference -da_grid_x 400"};
  const double middle = RiemannSolve(1, (Primitive){1, 0, 0, 1, 0}, (Primitive){2, 0, 0, 0.5, 1}).h;
  EACH (name, names) {
    const int length = (int)strcspn(*name, " ");
    const Field u = Solution(Solve("-options_file options/paper_riemann_%.*s.opts%s", length, *name, *name + length));
    double sum = 0;
    for (PetscInt i = 2 * u.nx / 5; i < 3 * u.nx / 5; i++) sum += At(u, i, 0).h;
    AssertRelative(5 * sum / (double)u.nx, middle, 0.005);
  }
}

static void PapersConservationTablesHaveThePrintedChangesOfField(void **state)
{
  static const double printed[2][2] = {{-2.82e-4, 6.61e-4}, {-9.67e-4, 2.47e-3}};
  for (int k = 0; k < 2; k++) {
    SWMHD solver = Solve("-options_file options/paper_table%d.opts", 7 + k);
    AssertRelative(Change(solver, HB1), printed[k][0], 0.02);
    AssertRelative(Change(solver, HB2), printed[k][1], 0.02);
  }
}

static void ExplosionKeepsTheMassOfItsColumn(void **state)
{
  SWMHD solver = Solve("-options_file options/explosion.opts -da_grid_x 100 -da_grid_y 100");
  AssertRelative(solver->result.end.mean[H], 0.1 + 0.9 * PETSC_PI * 0.09 / 4, 0.01);
  AssertNear(Change(solver, H), 0, 1e-9);
}

static void WilliamsonsSecondCaseIsSteady(void **state)
{
  AssertAtMost(Solve("-options_file options/williamson2.opts -da_grid_x 8")->result.l2[H], 1e-6 * 2363);
}

static void WilliamsonsFifthCaseMovesOnlyByItsMountain(void **state)
{
  static const char run[] = "-options_file options/williamson5.opts -da_grid_x 64 -da_grid_y 32";
  const double radius = PETSC_PI / 9, cone = 2000 * PETSC_PI * Square(radius) / 3 * cos(PETSC_PI / 6) / (4 * PETSC_PI);
  AssertNear(Start("%s", run)->model.start.mean[H], 5960 - (20 * 6.37122e6 * 7.292e-5 + 200) / (3 * 9.80616) - cone,
             0.2);
  AssertAtMost(Peak(Solution(Solve("%s -ts_max_time 86400 -swmhd_bottom 0", run)), HV2, 0), 5000 * 0.002);
  AssertAtLeast(Peak(Solution(Solve("%s -ts_max_time 86400", run)), HV2, 0), 5000 * 5);
}

static void GalewskysJetHasThePublishedExtremes(void **state)
{
  SWMHD solver = Solve("-options_file options/galewsky.opts -ts_max_time 14400");
  AssertNear(solver->result.end.min_h, 9052, 5);
  AssertNear(Peak(Solution(solver), H, 0), 10182, 5);
}

/* The mean depth relaxes to that of h_eq, whatever the wind does. */
static void HotJupitersGainTheirMassAndAFieldTurnsTheHotSpotWest(void **state)
{
  static const struct {
    const char *name;
    double share, side;
    int row; /* the equator, or the band of the field */
  } cases[] = {{"", 2 / (PETSC_PI * PETSC_PI), 1, 12}, {"_sphere", 0.25, 1, 12}, {"_field", 0.25, -1, 19}};
  EACH (c, cases) {
    SWMHD solver = Solve("-options_file options/hot_jupiter%s.opts -da_grid_x 48 -da_grid_y 24", c->name);
    const Field u = Solution(solver);
    PetscInt hottest = 0;
    for (PetscInt i = 0; i < u.nx; i++) hottest = At(u, i, c->row).h > At(u, hottest, c->row).h ? i : hottest;
    AssertRelative(Change(solver, H), 0.2 * 4e5 * c->share * (1 - exp(-10)), 0.003);
    AssertBetween(c->side * ((double)hottest - 23.5), 1, 10);
  }
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(RiverHasItsUpstreamDepthAndDischarge),
      TEST(WaveMakersWaveTravelsUnreflected),
      TEST(PapersRiemannProblemsReachTheExactMiddleState),
      TEST(PapersConservationTablesHaveThePrintedChangesOfField),
      TEST(ExplosionKeepsTheMassOfItsColumn),
      TEST(WilliamsonsSecondCaseIsSteady),
      TEST(WilliamsonsFifthCaseMovesOnlyByItsMountain),
      TEST(GalewskysJetHasThePublishedExtremes),
      TEST(HotJupitersGainTheirMassAndAFieldTurnsTheHotSpotWest),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
