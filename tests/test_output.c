/* What a run writes: states, frames, the history and the summary. */
#include "support/solve.h"

#include "files/file.h"
#include "files/h5.h"
#include "files/table.h"

#include <locale.h>

static const char PLANE[] =
    "-swmhd_problem noise -swmhd_dim 2 -da_grid_x 7 -da_grid_y 5 -swmhd_domain 0,1,2,5 -swmhd_stretch_x 3 "
    "-swmhd_bottom 0.1*x*y";

static void AssertFrameTimes(const char *options, double interval, double end, int expected)
{
  PetscInt count = 0;
  Solve("-da_grid_x 10 %s -ts_max_time %g -swmhd_output_interval %g -swmhd_output frames.h5", options, end, interval);
  const hid_t file = H5FileOpen(MPI_COMM_SELF, "frames.h5", false, false);
  double *times = H5ReadList(file, "time", &count);
  H5Fclose(file);
  MPI_Barrier(PETSC_COMM_WORLD);
  AssertEqual(count, expected);
  for (int k = 0; k < expected; k++) AssertEqual(times[k], k + 1 < expected ? k * interval : end);
  free(times);
}

static void FramesFallExactlyOnTheirTimes(void **state)
{
  static const char *const rules[] = {"", "-ts_dt 0.03", "-ts_type rk -ts_adapt_type basic", "-swmhd_relax",
                                      "-ts_type cn"};
  EACH (rule, rules) {
    AssertFrameTimes(*rule, 0.1, 0.3, 4); /* 3 × 0.1 is not 0.3 */
    AssertFrameTimes(*rule, 0.15, 0.4, 4);
    AssertFrameTimes(*rule, 0.004, 0.01, 4);
    AssertFrameTimes(*rule, 5, 0.1, 2);
  }
}

static void CsvFramesAreNumbered(void **state)
{
  Solve("-da_grid_x 4 -ts_max_time 0.1 -swmhd_output_interval 0.06 -swmhd_output frame.csv");
  assert_string_equal(ReadWhole("frame_0000.csv", NULL),
                      "x,h,v1,v2,B1,B2\n-0.75,1,0,0,1,0\n-0.25,1,0,0,1,0\n0.25,2,0,0,0.5,1\n0.75,2,0,0,0.5,1\n");
  assert_true(FileExists("frame_0002.csv") && !FileExists("frame_0003.csv") && !FileExists("frame.csv"));
}

static void OutputStartsAnotherRun(void **state)
{
  static const char *const inputs[] = {"state.h5", "state.nc", "state.csv -swmhd_domain 0,1,2,5 -swmhd_stretch_x 3"};
  const Field expected = Solution(Solve("%s -ts_dt 0.001 -ts_max_time 0.004", PLANE));
  Solve("%s -ts_dt 0.001 -ts_max_time 0.002 -swmhd_output state.h5 -swmhd_output_interval 0.001", PLANE);
  Solve("%s -ts_dt 0.001 -ts_max_time 0.002 -swmhd_output state.nc -swmhd_output_interval 0.001", PLANE);
  Solve("%s -ts_dt 0.001 -ts_max_time 0.002 -swmhd_output state.csv", PLANE);
  EACH (input, inputs)
    AssertAtMost(
        LargestDifference(
            expected,
            Solution(Solve("-swmhd_initial_file %s -swmhd_gravity 1.7 -ts_dt 0.001 -ts_max_time 0.002", *input))),
        1e-13);
  AssertContains(Refusal("-swmhd_initial_file state.csv"), "evenly spaced");
  AssertContains(Refusal("-swmhd_initial_file state.h5 -swmhd_domain 0,1,2,6"), "covers y from 2 to 5");
}

static void HistoryHasARowForEachStep(void **state)
{
  static const char *const names[] = {"step", "time", "dt", "U", "kinetic", "magnetic", "potential", "rate_total"};
  static const char header[] = "step,time,dt,h,hv1,hv2,hB1,hB2,U,kinetic,magnetic,potential,min_h,max_div_hB,";
  SWMHD solver =
      Solve("-swmhd_problem alfven -swmhd_cfl 0.2 -ts_max_time 0.02 -swmhd_drag 1 -swmhd_history history.csv");
  Trouble trouble = {""};
  Table table;
  assert_memory_equal(ReadWhole("history.csv", NULL), header, strlen(header));
  assert_true(TableRead("history.csv", LENGTH(names), LENGTH(names), names, &table, &trouble));
  AssertEqual(table.rows, solver->result.steps + 1);
  for (size_t r = 1; r < table.rows; r++) {
    const double *row = table.values + r * LENGTH(names), *before = row - LENGTH(names);
    AssertEqual(row[0], r);
    AssertNear(row[1] - before[1], row[2], 1e-16);
    AssertNear(row[3], row[4] + row[5] + row[6], 1e-15);
    AssertRelative((row[3] - before[3]) / row[2], Mean(row[7], before[7]), 1e-4);
  }
  TableFree(&table);
}

/* A state, a history and an XDMF file, and a restart and a start from them. */
static void WriteAndReadNumbers(void)
{
  static const char run[] = "-da_grid_x 6 -ts_dt 0.05 -swmhd_output_interval 0.1";
  Solve("%s -swmhd_output numbers.h5 -swmhd_history numbers_history.csv -ts_max_steps 3 -swmhd_checkpoint run.ckp",
        run);
  Solve("%s -swmhd_output numbers.h5 -swmhd_history numbers_history.csv -swmhd_restart run.ckp", run);
  Solve("-swmhd_initial_file data/format1.csv -ts_max_steps 1 -swmhd_output numbers.csv");
}

static void DecimalCommaOfAClientChangesNoFile(void **state)
{
  static const char *const files[] = {"numbers.csv", "numbers_history.csv", "numbers.xdmf"};
  char *expected[LENGTH(files)];
  if (IsRoot(PETSC_COMM_WORLD)) (void)!system("localedef -i de_DE -f ISO-8859-1 ./comma"); /* NOLINT(cert-env33-c) */
  WriteAndReadNumbers();
  setenv("LOCPATH", ".", 1);
  if (!setlocale(LC_NUMERIC, "comma") && !setlocale(LC_NUMERIC, "de_DE")) skip();
  assert_string_equal(localeconv()->decimal_point, ",");
  EACH (file, files) expected[file - files] = strdup(ReadWhole(*file, NULL));
  WriteAndReadNumbers();
  (void)setlocale(LC_NUMERIC, "C");
  EACH (file, files) {
    assert_string_equal(ReadWhole(*file, NULL), expected[file - files]);
    free(expected[file - files]);
  }
}

static void SummaryHasItsKeysAndKeepsTextAsText(void **state)
{
  static const char *const keys[] = {"time",   "steps",    "rejected_steps", "rhs_evaluations", "limited_faces",
                                     "cells",  "ranks",    "solve_seconds",  "min_h",           "max_div_hB",
                                     "change", "l1_error", "l2_error",       "options",         "version"};
  json_t *summary = Summary("-ts_max_steps 3 -swmhd_output a\"b\\<&\xc3\xa9.h5");
  EACH (key, keys) assert_non_null(json_object_get(summary, *key));
  AssertEqual(json_integer_value(json_object_get(summary, "rhs_evaluations")), 15);
  assert_string_equal(json_string_value(json_object_get(json_object_get(summary, "options"), "-swmhd_output")),
                      "a\"b\\<&\xc3\xa9.h5");
  AssertContains(ReadWhole("a\"b\\<&\xc3\xa9.xdmf", NULL), ">a\"b\\&#60;&#38;\xc3\xa9.h5:/x_edges<");
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      TEST(FramesFallExactlyOnTheirTimes),
      TEST(CsvFramesAreNumbered),
      TEST(OutputStartsAnotherRun),
      TEST(HistoryHasARowForEachStep),
      TEST(DecimalCommaOfAClientChangesNoFile),
      TEST(SummaryHasItsKeysAndKeepsTextAsText),
  };
  return RunGroup(argc, argv, tests, LENGTH(tests));
}
