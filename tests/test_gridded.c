/* Starting from gridded files, and from files on another grid. */
#include "support/solve.h"

#include "files/input.h"

#include <glob.h>

static void WriteGriddedFiles(void)
{
  static bool written;
  int status = 0;
  if (!written && IsRoot(PETSC_COMM_WORLD))
    status = system("\"$PYTHON\" \"$ROOT/tests/support/gridded_files.py\""); /* NOLINT(cert-env33-c) */
  MPI_Bcast(&status, 1, MPI_INT, 0, PETSC_COMM_WORLD);
  AssertEqual(status, 0);
  written = true;
}

static void GriddedFilesInEveryLayoutGiveTheSameState(void **state)
{
  glob_t files;
  WriteGriddedFiles();
  SWMHD clean = Start("-swmhd_initial_file clean.txt");
  AssertEqual(glob("same_*", 0, NULL, &files), 0);
  AssertEqual(files.gl_pathc, 22);
  for (size_t k = 0; k < files.gl_pathc; k++) {
    SWMHD solver = Start("-swmhd_initial_file %s", files.gl_pathv[k]);
    AssertEqual(LargestDifference(Solution(solver), Solution(clean)), 0);
    AssertEqual(solver->problem.input.checksum, clean->problem.input.checksum); /* the points and the bottom too */
  }
  globfree(&files);
}

static void DoubtfulGriddedFilesAreRefusedWithTheCause(void **state)
{
  static const char *const files[][2] = {{"fill.nc", "h is missing at (x, y) = (2.5, 13)"},
                                         {"missing.nc", "h is missing at (x, y) = (2.5, 13)"},
                                         {"invalid.nc", "h is missing at (x, y) = (2.5, 13)"},
                                         {"nan.nc", "h is missing at (x, y) = (2.5, 13)"},
                                         {"dry.nc", "h = 0 at (x, y) = (2.5, 13)"},
                                         {"unwritten.nc", "h is missing at (x, y) = (0.5, 17)"},
                                         {"lat.nc", "lat is an angle"},
                                         {"unknown.nc", "h has the dimension z"},
                                         {"plain_unknown.h5", "could be z"},
                                         {"staggered.nc", "u has the dimension xu"},
                                         {"pointless.nc", "no variable that lists its points"},
                                         {"shuffled.nc", "x must list the points"},
                                         {"capital.nc", "B is ambiguous"},
                                         {"regional.nc", "needs the whole circle"},
                                         {"truncated.nc", "truncated"},
                                         {"huge.nc", "claims a grid of 1e+18 cells"},
                                         {"same_plain.h5 -swmhd_domain 0,5", "covers x from 0 to 4"}};
  WriteGriddedFiles();
  EACH (file, files) AssertContains(Refusal("-swmhd_initial_file %s", (*file)[0]), (*file)[1]);
  AssertContains(Start("-swmhd_initial_file kilometres.nc")->problem.input.caution, "h in m but x in km");
}

/* Checkpoints store the checksum. These are the values of the first release. */
static void StoredFilesKeepTheirChecksums(void **state)
{
  AssertEqual(Start("-swmhd_initial_file data/format1.csv")->problem.input.checksum, 0xd43109d1);
  AssertEqual(Start("-swmhd_initial_file data/format1.h5")->problem.input.checksum, 0xd43109d1);
}

/* The largest error of the depth, on the file's own grid or on 72 x 36 cells from longitude 0. */
static double GlobeError(const char *path, bool own_grid, bool *interpolated)
{
  Axis axis[2] = {
      {.high = 2 * PETSC_PI, .cells = 72, .boundary = {SWMHD_PERIODIC, SWMHD_PERIODIC}, .stretch = 1},
      {.low = -PETSC_PI / 2, .high = PETSC_PI / 2, .cells = 36, .boundary = {SWMHD_WALL, SWMHD_WALL}, .stretch = 1}};
  Input input;
  Grid grid;
  Cell *block;
  double error = 0;
  SetOptions("%s", "");
  Try(InputOpen(PETSC_COMM_WORLD, path, &input));
  assert_true(input.on_sphere);
  for (int d = 0; d < 2 && own_grid; d++) InputSuggestAxis(&input, d, &axis[d]);
  AssertNear(axis[0].high - axis[0].low, 2 * PETSC_PI, 1e-15);
  assert_true(axis[1].low == -PETSC_PI / 2 && axis[1].high == PETSC_PI / 2);
  assert_true(!own_grid || (axis[0].cells == 36 && axis[1].cells == 18));
  Try(GridCreate(PETSC_COMM_WORLD, NULL, 2, axis, 1, &grid));
  Try(InputRead(&input, &grid, &block));
  EACH_SITE (s, &grid) {
    const SWMHDPoint p = SitePoint(&grid, s, 0, 0);
    error = Max(error, fabs(block[s.index].w.h - (2 + cos(p.y) * sin(p.x) + sin(p.y) / 2)));
  }
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  *interpolated = input.interpolated;
  Try(PetscFree(block));
  Try(GridDestroy(&grid));
  Try(InputClose(&input));
  return error;
}

static void GlobesInDegreesAreReadWhereverTheyStart(void **state)
{
  static const struct {
    const char *path;
    bool has_centres;
  } globes[] = {{"globe_centres.nc", true},
                {"globe_rolled.nc", true},
                {"globe_poles.nc", false},
                {"globe_closed.nc", false},
                {"globe_gaussian.nc", false}};
  bool interpolated;
  WriteGriddedFiles();
  EACH (globe, globes) {
    AssertAtMost(GlobeError(globe->path, true, &interpolated), globe->has_centres ? 1e-14 : 1e-3);
    AssertEqual(interpolated, !globe->has_centres);
    AssertAtMost(GlobeError(globe->path, false, &interpolated), 2e-3);
  }
}

/* From n x n cells to 96 x 80. */
static double InterpolationError(const char *boundaries, const char *formulas, int n)
{
  static const char fine[] = "-da_grid_x 96 -da_grid_y 80";
  Solve("-swmhd_dim 2 %s -da_grid_x %d -da_grid_y %d -ts_max_steps 0 -swmhd_output coarse.nc", formulas, n, n);
  SWMHD solver = Start("-swmhd_initial_file coarse.nc %s %s", fine, boundaries);
  assert_true(solver->problem.input.interpolated);
  return LargestDifference(Solution(solver), Solution(Start("-swmhd_dim 2 %s %s", formulas, fine)));
}

static void InterpolationIsOfThirdOrderAtLeast(void **state)
{
  static const char *const cases[][2] = {
      {"", "-swmhd_initial_h 2+sin(pi*x+1)*cos(pi*y) -swmhd_initial_v1 cos(pi*(x+y))"},
      {"-swmhd_bc_x wall -swmhd_bc_y outflow", "-swmhd_initial_h exp(x+y/2) -swmhd_initial_v2 exp(-x-y)"}};
  EACH (c, cases) AssertAtLeast(InterpolationError((*c)[0], (*c)[1], 16) / InterpolationError((*c)[0], (*c)[1], 32), 7);
}

static void InterpolationKeepsALakeAtRestWithUniformFlux(void **state)
{
  Solve("-swmhd_dim 2 -da_grid_x 9 -da_grid_y 7 -swmhd_stretch_x 2 -swmhd_bottom x>0.3?0.999:0.999*exp(-9*(x^2+y^2)) "
        "-swmhd_initial_h 1-b -swmhd_initial_b1 1e-3/(1-b) -ts_max_steps 0 -swmhd_output lake.h5");
  SWMHD solver = Start("-swmhd_initial_file lake.h5 -da_grid_x 40 -da_grid_y 30 -swmhd_bc_y wall");
  const Field u = Solution(solver), rate = Gather(solver, RightHandSide(solver));
  for (PetscInt k = 0; k < u.nx * u.ny; k++) {
    AssertAtLeast(u.cells[k].h, 2.5e-4);
    AssertNear(u.cells[k].hB1, 1e-3, 1e-15);
    AssertNear(rate.cells[k].hv2, 0, 1e-12);
  }
}

static void InterpolatedJumpsMakeNoNewExtrema(void **state)
{
  Solve("-da_grid_x 10 -swmhd_initial_h x<0?1:1e-6 -ts_max_steps 0 -swmhd_output jump.csv");
  const Field u = Solution(Start("-swmhd_initial_file jump.csv -da_refine 3"));
  for (PetscInt i = 0; i < u.nx; i++) AssertBetween(u.cells[i].h, 1e-6, 1);
}

static void PeriodicPointsMayStartOnTheEdge(void **state)
{
  WriteText("nodes.csv", "x,h\n0,1\n1,3\n2,3\n3,1\n");
  const Field u = Solution(Start("-swmhd_initial_file nodes.csv -swmhd_domain 0,4"));
  AssertNear(At(u, 3, 0).h, 0.75, 1e-15); /* the cubic through 3, 1, 1, 3 */
  AssertContains(Refusal("-swmhd_initial_file nodes.csv -swmhd_domain 0,4 -swmhd_bc_x wall"), "covers x");
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(GriddedFilesInEveryLayoutGiveTheSameState),
      TEST(DoubtfulGriddedFilesAreRefusedWithTheCause),
      TEST(StoredFilesKeepTheirChecksums),
      TEST(GlobesInDegreesAreReadWhereverTheyStart),
      TEST(InterpolationIsOfThirdOrderAtLeast),
      TEST(InterpolationKeepsALakeAtRestWithUniformFlux),
      TEST(InterpolatedJumpsMakeNoNewExtrema),
      TEST(PeriodicPointsMayStartOnTheEdge),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
