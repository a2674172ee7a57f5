/* Magnetised runs that are long enough for ∇·(hB) to do harm. */
#include "support/laws.h"
#include "support/spectra.h"

static void NoiseOnAUniformFieldDoesNotGrow(void **state)
{
  static const double sizes[] = {0.03, 0.5, 5, 20};
  uint64_t seed = 12;
  EACH (size, sizes)
    for (int k = 0; k < 4; k++) {
      const double angle = k % 2 ? Uniform(&seed, 0.2, 0.6) : 0, flow = (k >= 2) * Uniform(&seed, 0.2, 1.5);
      const Conserved mean = {1, flow * 0.8, flow * -0.6, *size * cos(angle), *size * sin(angle)};
      SWMHD solver =
          Solve("-swmhd_dim 2 -da_grid_x 16 -da_grid_y 8 -swmhd_domain 0,16,0,8 -swmhd_order %d -swmhd_initial_h "
                "1+1e-6*noise(1) "
                "-swmhd_initial_v1 %.17g+1e-6*noise(2) -swmhd_initial_v2 %.17g+1e-6*noise(3) -swmhd_initial_b1 "
                "%.17g+1e-6*noise(4) "
                "-swmhd_initial_b2 %.17g+1e-6*noise(5) -ts_max_time %g",
                (k + (size - sizes) / 2) % 2 ? 5 : 2, mean.hv1, mean.hv2, mean.hB1, mean.hB2, 1000 / hypot(1, *size));
      for (int f = 0; f < NFIELDS; f++) AssertAtMost(Peak(Solution(solver), f, Component(mean, f)), 1e-6 * (1 + *size));
    }
}

/* By von Neumann's analysis the worst mode, near kΔx = (0.1, 1.8), grows at 0.014. */
static void Es1HasAGrowingModeAboutAnObliqueFieldAndEs3HasNone(void **state)
{
  static const char field[] = "-swmhd_task spectrum -swmhd_dim 2 -swmhd_domain 0,64,0,4 -da_grid_x 64 -da_grid_y 4 "
                              "-swmhd_initial_b1 1 -swmhd_initial_b2 0.3";
  AssertBetween(Fastest(Summary("%s", field), 1), 0.012, 0.0145);
  AssertAtMost(Fastest(Summary("%s -swmhd_flux es3", field), 1), 1e-7);
}

static void HumpLeavesTheMeanFieldAlone(void **state)
{
  SWMHD solver = Solve("-swmhd_dim 2 -da_grid_x 16 -da_grid_y 16 -swmhd_order 5 -ts_max_time 200 "
                       "-swmhd_initial_potential 0.5*y-0.15*x -swmhd_initial_h 1+1e-3*exp(-30*(x^2+y^2))");
  AssertAtMost(hypot(Change(solver, HB1), Change(solver, HB2)), 1e-8);
}

static void HumpLeavesThroughOutflow(void **state)
{
  SWMHD solver = Solve(
      "-swmhd_dim 2 -da_grid_x 24 -da_grid_y 24 -swmhd_order 5 -ts_max_time 100 -swmhd_initial_potential 0.5*y-0.3*x "
      "-swmhd_initial_h 1+1e-2*exp(-30*(x^2+y^2)) -swmhd_bc_x outflow -swmhd_bc_y outflow");
  AssertAtMost(Peak(Solution(solver), H, 1), 5e-4);
}

static void StandingShockGrowsNoCarbuncle(void **state)
{
  const Field u = Solution(Solve("-swmhd_dim 2 -da_grid_x 40 -da_grid_y 20 -swmhd_domain -1,1,0,1 -swmhd_bc_x inflow "
                                 "-swmhd_initial_h (x<0?1:8)*(1+1e-6*sin(977*x*y+431*y)) "
                                 "-swmhd_initial_v1 x<0?6:0.75 -ts_max_time 10 -swmhd_order 5"));
  AssertAtMost(Peak(u, HV2, 0), 2e-3);
}

/* A from hB = (∂A/∂y, −∂A/∂x) by Fourier's method, one direction at a time: first its mean along x, then each row. */
static void Antiderivative(PetscInt n, const double *slope, double *values)
{
  for (PetscInt i = 0; i < n; i++) {
    values[i] = 0;
    for (PetscInt j = 0; j < n; j++)
      for (PetscInt m = 1; 2 * m < n; m++)
        values[i] += 2 * slope[j] * sin(2 * PETSC_PI * (double)(m * (i - j)) / (double)n) / (double)(m * n);
  }
}

static double MeanSquarePotential(Field u)
{
  enum { MOST = 128 };
  double slope[MOST] = {0}, mean[MOST], row[MOST], moments[3] = {0};
  for (PetscInt c = 0; c < u.nx * u.ny; c++) slope[c / u.nx] += u.cells[c].hB1 / (double)u.nx;
  Antiderivative(u.ny, slope, mean);
  for (PetscInt j = 0; j < u.ny; j++) {
    for (PetscInt i = 0; i < u.nx; i++) slope[i] = -At(u, i, j).hB2;
    Antiderivative(u.nx, slope, row);
    for (PetscInt i = 0; i < u.nx; i++)
      for (int power = 0; power < 3; power++)
        moments[power] += At(u, i, j).h * pow(mean[j] + row[i], power) / (double)(u.nx * u.ny);
  }
  return moments[2] - Square(moments[1]) / moments[0];
}

/* The references are from a Fourier pseudo-spectral method. */
static void TurbulenceKeepsItsInvariants(void **state)
{
  SWMHD solver = Solve("-options_file options/turbulence.opts -da_grid_x 64 -da_grid_y 64 -swmhd_cfl 2");
  AssertRelative(solver->result.end.mean[MEAN_MAGNETIC], 0.04283, 0.04);
  AssertRelative(solver->result.end.mean[MEAN_CROSS_HELICITY], 0.07698, 0.04);
  AssertRelative(MeanSquarePotential(Solution(solver)), 0.07844, 0.04);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(NoiseOnAUniformFieldDoesNotGrow), TEST(HumpLeavesTheMeanFieldAlone),
      TEST(HumpLeavesThroughOutflow),        TEST(StandingShockGrowsNoCarbuncle),
      TEST(TurbulenceKeepsItsInvariants),    TEST(Es1HasAGrowingModeAboutAnObliqueFieldAndEs3HasNone),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
