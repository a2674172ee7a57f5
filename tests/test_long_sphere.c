/* Hard runs over the poles. */
#include "support/laws.h"

static const char SPHERE[] = "-swmhd_geometry sphere -swmhd_order 5 -swmhd_cfl 1.8";

static SWMHD Blast(double ratio, double latitude, const char *more)
{
  return Solve(
      "%s -swmhd_let_c %.17g -swmhd_initial_h 1+%g*(1+tanh(25*(0.3-acos(sin(c)*sin(y)+cos(c)*cos(y)*cos(x)))))/2 %s",
      SPHERE, latitude, ratio - 1, more);
}

/* The mean difference from `round`, a blast on the north pole, at the same distance from the centre. */
static double Distortion(Field u, double latitude, Field round)
{
  const double width = PETSC_PI / (double)u.ny;
  double sum = 0;
  for (PetscInt j = 0; j < u.ny; j++)
    for (PetscInt i = 0; i < u.nx; i++) {
      const double x = width * ((double)i + 0.5), y = width * ((double)j + 0.5) - PETSC_PI / 2;
      const double distance = acos(sin(latitude) * sin(y) + cos(latitude) * cos(y) * cos(x));
      sum += cos(y) * fabs(At(u, i, j).h - At(round, 0, (PetscInt)((double)round.ny * (1 - distance / PETSC_PI))).h);
    }
  return sum * width * width / (4 * PETSC_PI);
}

static void BlastThatCrossesAPoleIsAsRoundAsOneOnTheEquator(void **state)
{
  const Field round = Solution(Blast(10, PETSC_PI / 2, "-ts_max_time 0.4 -da_grid_x 4 -da_grid_y 512"));
  const Field u = Solution(Blast(10, 1, "-ts_max_time 0.4"));
  AssertAtMost(Distortion(u, 1, round), 1.1 * Distortion(Solution(Blast(10, 0, "-ts_max_time 0.4")), 0, round));
  AssertAtMost(Distortion(u, 1, round), 0.04);
  AssertAtLeast(At(u, u.nx / 2, u.ny - 12).h, 2); /* it has crossed */
}

static void StrongBlastFinishesWithoutTheFilter(void **state)
{
  SWMHD solver = Blast(100, 1, "-ts_max_time 0.15 -da_grid_x 48 -da_grid_y 24 -swmhd_polar_filter false");
  AssertNear(Change(solver, H), 0, 1e-12);
  AssertAtMost(Change(solver, MEAN_ENTROPY), 0);
  AssertEqual(solver->result.t, 0.15);
}

static void NoiseOnAMagnetisedRotationOverThePolesDoesNotGrow(void **state)
{
  Field u[2];
  for (int noisy = 0; noisy < 2; noisy++)
    u[noisy] =
        Solution(Solve("%s -da_grid_x 32 -da_grid_y 16 -swmhd_let_a %g -ts_max_time %g "
                       "-swmhd_initial_h 1-0.51*(0.5*cos(y)*cos(x))^2/2+a*noise(1) "
                       "-swmhd_initial_v1 -0.5*sin(y)*cos(x)+a*noise(2) -swmhd_initial_v2 0.5*sin(x)+a*noise(3) "
                       "-swmhd_initial_b1 -0.35*sin(y)*cos(x)+a*noise(4) -swmhd_initial_b2 0.35*sin(x)+a*noise(5)",
                       SPHERE, noisy * 1e-6, 20 * 4 * PETSC_PI));
  AssertAtMost(LargestDifference(u[0], u[1]), 1e-6);
  AssertRelative(Peak(u[0], HB2, 0), 0.35, 0.03);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(BlastThatCrossesAPoleIsAsRoundAsOneOnTheEquator),
      TEST(StrongBlastFinishesWithoutTheFilter),
      TEST(NoiseOnAMagnetisedRotationOverThePolesDoesNotGrow),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
