/* What the right-hand side must satisfy on any state, for every flux, source and order. */
#include "support/solve.h"

/* The 1D grid is longer than a tile, and the last has fewer cells than a stencil. */
static const char *const GRIDS[] = {
    "-da_grid_x 150 -swmhd_stretch_x 4",
    "-swmhd_dim 2 -da_grid_x 13 -da_grid_y 10 -swmhd_domain 0,1,0,3 -swmhd_stretch_x 3 -swmhd_stretch_y 0.5",
    "-swmhd_dim 2 -da_grid_x 3 -da_grid_y 2",
};
static const char WALLED[] = "-swmhd_bc_x wall -swmhd_bc_y wall", HILLS[] = "-swmhd_bottom 0.3*sin(9*x)+0.2*(x>0.4)";

static SWMHD StartNoise(const char *grid, const SchemeCase *scheme, const char *extra, const char *more)
{
  noise_seed++;
  return Start("-swmhd_problem noise %s %s %s %s", grid, scheme->options, extra, more);
}

static Conserved MeanRate(SWMHD solver)
{
  const Field rate = Gather(solver, RightHandSide(solver));
  const Axis *axis = solver->model.grid.axis;
  Conserved sum = {0};
  for (PetscInt j = 0; j < rate.ny; j++)
    for (PetscInt i = 0; i < rate.nx; i++)
      sum = Add(sum, Scale(AxisWidth(axis, i) * AxisWidth(axis + 1, j), At(rate, i, j)));
  return Scale(1 / GridArea(&solver->model.grid), sum);
}

/* The rates in single cells are of order 100. */
static void AssertEntropyLaw(SWMHD solver, const SchemeCase *scheme)
{
  if (scheme->flux == FLUX_EC) AssertNear(EntropyRate(solver), 0, 1e-12);
  if (IsStable(scheme->flux)) AssertAtMost(EntropyRate(solver), -1e-3);
}

static void EcConservesEntropyAndEsDissipatesIt(void **state)
{
  EACH (grid, GRIDS)
    EACH (scheme, SCHEMES) {
      AssertEntropyLaw(StartNoise(*grid, scheme, "", ""), scheme);
      AssertEntropyLaw(StartNoise(*grid, scheme, HILLS, ""), scheme);
    }
}

static void MassAndMomentumAreConserved(void **state)
{
  EACH (grid, GRIDS)
    EACH (scheme, SCHEMES) {
      const Conserved rate = MeanRate(StartNoise(*grid, scheme, "", ""));
      AssertAtMost(fabs(rate.h) + fabs(rate.hv1) + fabs(rate.hv2), 1e-12);
    }
}

static void WallsLetNoMassOrEntropyThrough(void **state)
{
  EACH (grid, GRIDS)
    EACH (scheme, SCHEMES) {
      SWMHD solver = StartNoise(*grid, scheme, WALLED, HILLS);
      AssertNear(MeanRate(solver).h, 0, 1e-12);
      AssertEntropyLaw(solver, scheme);
    }
}

/* Depths from 1e-4 to 1, so that the limiter acts. The proof covers order 5 only where it does not. */
static void LimiterKeepsEntropyStabilityAtOrdersOneAndTwo(void **state)
{
  for (int n = 1; n <= 20; n++) {
    SWMHD solver =
        Start("-swmhd_order %d -da_grid_x 40 -swmhd_initial_h 10^(2*sin(%d7*x^2+1)-2) -swmhd_initial_v1 4*sin(%d3*x+2) "
              "-swmhd_initial_b1 cos(311*x)",
              1 + n % 2, n, n);
    AssertAtMost(EntropyRate(solver), 0);
    AssertNear(MeanRate(solver).h, 0, 1e-12);
    Try(RecorderCountWork(&solver->recorder, &solver->result.work));
    AssertAtLeast(solver->result.work.limited_faces, 1);
  }
}

static void TurnedProblemGivesTheTurnedAnswer(void **state)
{
  EACH (scheme, SCHEMES) {
    Field answer[2];
    for (int d = 0; d < 2; d++) {
      const char *x = AXIS_NAMES[d], *y = AXIS_NAMES[1 - d];
      answer[d] = Solution(Solve(
          "%s -swmhd_dim 2 -swmhd_domain %s -da_grid_%s 12 -da_grid_%s 7 -swmhd_stretch_%s 2 -swmhd_bc_%s wall,outflow "
          "-swmhd_initial_h 2+sin(3*%s+%s) -swmhd_initial_v%d cos(%s) -swmhd_initial_v%d 0.3*%s -swmhd_initial_b%d "
          "%s-0.5 "
          "-swmhd_initial_b%d sin(5*%s) -swmhd_bottom 0.1*%s -swmhd_viscosity 0.01 -swmhd_resistivity 0.02 "
          "-ts_max_steps 4",
          scheme->options, d ? "0,2,0,1" : "0,1,0,2", x, y, x, x, x, y, 1 + d, y, 2 - d, x, 1 + d, y, 2 - d, x, x));
    }
    for (PetscInt j = 0; j < answer[0].ny; j++)
      for (PetscInt i = 0; i < answer[0].nx; i++)
        AssertAtMost(LargestEntry(Subtract(At(answer[0], i, j), Turn(1, At(answer[1], j, i)))), 1e-13);
  }
}

static void MirroredProblemGivesTheMirroredAnswer(void **state)
{
  EACH (scheme, SCHEMES) {
    const Field a =
        Solution(Solve("%s -swmhd_left 1,0.2,0.1,1,0 -swmhd_right 2,0,0,0.5,1 -ts_max_steps 6", scheme->options));
    const Field b =
        Solution(Solve("%s -swmhd_right 1,-0.2,0.1,-1,0 -swmhd_left 2,0,0,-0.5,1 -ts_max_steps 6", scheme->options));
    for (PetscInt i = 0; i < a.nx; i++) {
      const Conserved u = At(b, a.nx - 1 - i, 0);
      AssertAtMost(LargestEntry(Subtract(At(a, i, 0), (Conserved){u.h, -u.hv1, u.hv2, -u.hB1, u.hB2})), 1e-13);
    }
  }
}

static void OneDimensionalProblemIsConstantInY(void **state)
{
  EACH (order, ORDERS) {
    const Field line = Solution(Solve("-swmhd_order %d -ts_dt 0.002 -ts_max_steps 5", *order));
    const Field plane =
        Solution(Solve("-swmhd_order %d -ts_dt 0.002 -ts_max_steps 5 -swmhd_dim 2 -da_grid_y 4", *order));
    for (PetscInt j = 0; j < plane.ny; j++)
      AssertAtMost(LargestDifference(line, (Field){plane.nx, 1, plane.cells + j * plane.nx}), 1e-13);
  }
}

static void RefinementDoublesTheCells(void **state)
{
  for (int dim = 1; dim <= 2; dim++)
    AssertEqual(LargestDifference(Solution(Solve("-swmhd_dim %d -da_grid_x 3 -da_grid_y 2 -da_refine 2", dim)),
                                  Solution(Solve("-swmhd_dim %d -da_grid_x 12 -da_grid_y 8", dim))),
                0);
}

static void LakeStaysAtRest(void **state)
{
  static const char *const bottoms[] = {"", "-swmhd_bottom 0.5*(x>0.7)+0.3*(y<0.4)"};
  EACH (bottom, bottoms)
    EACH (scheme, SCHEMES) {
      SWMHD solver = Start("-options_file options/lake_at_rest.opts -da_grid_x 16 -da_grid_y 9 -swmhd_stretch_y 2 "
                           "-ts_max_steps 10 %s %s",
                           *bottom, scheme->options);
      const Field start = Solution(solver);
      Try(SWMHDSolve(solver));
      AssertAtMost(LargestDifference(Solution(solver), start), 1e-13);
    }
}

static void LakeOverAHighStepIsStable(void **state)
{
  EACH (scheme, SCHEMES) {
    SWMHD solver = Solve("-da_grid_x 20 -swmhd_bottom 0.995*(abs(x)<0.3) -swmhd_initial_h 1-b -swmhd_initial_v1 "
                         "1e-10*x -ts_max_steps 150 -ts_max_time 99 %s",
                         scheme->options);
    AssertAtMost(solver->result.end.mean[MEAN_KINETIC], 1e-19);
  }
}

/* A supersonic stream flushes the domain with the state that the boundary started with. */
static void InflowHoldsItsInitialState(void **state)
{
  EACH (order, ORDERS) {
    const Field end =
        Solution(Solve("-swmhd_left 1,4,0.5,0.5,0.2 -swmhd_right 1.2,4,0,0,0 -swmhd_bc_x inflow,outflow -da_grid_x 12 "
                       "-ts_max_time 4 -swmhd_order %d",
                       *order));
    AssertAtMost(LargestEntry(Subtract(At(end, 11, 0), (Conserved){1, 4, 0.5, 0.5, 0.2})), 1e-5);
  }
  AssertRelative(At(Solution(Solve("-swmhd_initial_v1 4 -swmhd_drag 1 -swmhd_bc_x inflow,outflow")), 0, 0).hv1, 4,
                 0.01);
}

/* On three ranks in a row, the middle one touches no boundary across that direction. */
static void RanksAgreeForEveryBoundary(void **state)
{
  static const char *const kinds[] = {"periodic", "outflow", "wall", "inflow", "wall,inflow"};
  static const char *const shapes[] = {"-da_grid_x 140", "-swmhd_dim 2 -da_grid_x 20 -da_grid_y 5",
                                       "-swmhd_dim 2 -da_grid_x 4 -da_grid_y 7"};
  EACH (kind, kinds)
    EACH (shape, shapes)
      EACH (order, ORDERS) {
        char options[512] = "";
        Append(options, sizeof options,
               "-swmhd_problem noise %s -swmhd_bc_x %s -swmhd_bc_y %s -swmhd_order %d %s -swmhd_stretch_x 2 "
               "-swmhd_resistivity 0.001 -swmhd_viscosity 0.001 -ts_max_steps 3",
               *shape, *kind, *kind, *order, HILLS);
        AssertAtMost(LargestDifference(Solution(Solve("%s", options)), Solution(SolveOnEachRankAlone("%s", options))),
                     1e-13);
      }
}

static void NanOnOneRankStopsThemAll(void **state)
{
  SWMHD solver = Start("-swmhd_problem riemann");
  const Span *x = &solver->model.grid.span[0];
  Conserved *block;
  Try(GetCellsToEdit(solver->model.u, &block));
  if (x->start + x->count == 100) block[x->count - 1].hB2 = NAN;
  Try(RestoreEditedCells(solver->model.u, &block));
  int stopped = SWMHDSolve(solver) == PETSC_ERR_USER_INPUT;
  MPI_Allreduce(MPI_IN_PLACE, &stopped, 1, MPI_INT, MPI_LAND, PETSC_COMM_WORLD);
  assert_true(stopped);
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(EcConservesEntropyAndEsDissipatesIt),
      TEST(MassAndMomentumAreConserved),
      TEST(WallsLetNoMassOrEntropyThrough),
      TEST(LimiterKeepsEntropyStabilityAtOrdersOneAndTwo),
      TEST(TurnedProblemGivesTheTurnedAnswer),
      TEST(MirroredProblemGivesTheMirroredAnswer),
      TEST(OneDimensionalProblemIsConstantInY),
      TEST(RefinementDoublesTheCells),
      TEST(LakeStaysAtRest),
      TEST(LakeOverAHighStepIsStable),
      TEST(InflowHoldsItsInitialState),
      TEST(RanksAgreeForEveryBoundary),
      TEST(NanOnOneRankStopsThemAll),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
