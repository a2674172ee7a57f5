/* What the program and a client say about PETSc's options and their own. Given arguments, this is that client. */
#include "support/shell.h"

static const char *client;
static PetscReal depth = 1, speed;
static PetscInt waves = 1;
static PetscBool upright;

static SWMHDState Stream(const SWMHDProblem *problem, SWMHDPoint p) { return (SWMHDState){depth, 0, 0, 0, 0}; }

/* Of the options only the depth shows in the initial state, by which a restart could notice a change. */
static PetscErrorCode CreateStream(SWMHDProblem *problem)
{
  PetscFunctionBeginUser;
  problem->x.cells = 4;
  problem->initial = Stream;
  PetscCall(SWMHDProblemOptionReal(problem, "-stream_depth", "depth of the stream", &depth));
  PetscCall(SWMHDProblemOptionInt(problem, "stream_waves", "number of waves", &waves));
  PetscCall(SWMHDProblemOptionBool(problem, "-stream_upright", "whether it is upright", &upright));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-stream_speed", &speed, NULL));
  ReturnCall(PetscPrintf(PETSC_COMM_WORLD, "read %.2f %d %d\n", depth, (int)waves, (int)upright));
}

static PetscErrorCode RunClient(int argc, char **argv)
{
  SWMHD solver;
  PetscErrorCode error = SWMHDInitialize(argc, argv);
  if (!error) error = SWMHDProblemRegister("stream", CreateStream);
  if (!error) error = SWMHDCreate(PETSC_COMM_WORLD, &solver);
  if (!error) error = SWMHDSetProblem(solver, "stream");
  if (!error) error = SWMHDRunTask(solver);
  return error ? error : SWMHDDestroy(&solver);
}

static void ClientsOptionsAreListedAndRead(void **state)
{
  const char *help = Succeed("'%s' -help | grep -A1 -e -stream_", client);
  AssertContains(help, "-stream_depth X");
  AssertContains(help, "number of waves [1]");
  AssertContains(help, "whether it is upright");
  AssertContains(Succeed("'%s' -stream_depth pi/2 -stream_waves 3 -stream_upright", client), "read 1.57 3 1");
  AssertRefused(Shell("'%s' -stream_waves 2.5", client), "-stream_waves 2.5");
  AssertRefused(Shell("'%s' -stream_depth", client), "-stream_depth needs a value");
}

static void RestartKeepsAClientsOptions(void **state)
{
  static const char *const changes[][2] = {{"-stream_waves 2 -stream_speed 3 -stream_depth 2", "-stream_depth was"},
                                           {"-stream_speed 3", "-stream_waves was 2"},
                                           {"-stream_waves 2 -stream_speed 3 -stream_upright", "-stream_upright was"},
                                           {"-stream_waves 2 -stream_speed 4", "-stream_speed was 3"},
                                           {"-stream_waves 2", "-stream_speed was 3"}};
  Succeed("'%s' -stream_waves 2 -stream_speed 3 -ts_max_steps 1 -swmhd_checkpoint run.ckp", client);
  EACH (change, changes) AssertRefused(Shell("'%s' -swmhd_restart run.ckp %s", client, (*change)[0]), (*change)[1]);
  AssertContains(Succeed("'%s' -swmhd_restart run.ckp -stream_waves 2 -stream_speed 3", client), "Reached t = 1");
}

static void AssertWarnedOnce(const char *run, const char *const *options, int count)
{
  char all[TEXT_SIZE] = "";
  for (int k = 0; k < count; k++) Append(all, sizeof all, " %s", options[k]);
  const Outcome *outcome = Shell("swmhd -da_grid_x 8 %s%s", run, all);
  AssertEqual(outcome->status, 0);
  AssertEqual(Occurrences(outcome->err, "warning"), count);
  for (int k = 0; k < count; k++) {
    char start[128] = "";
    Append(start, sizeof start, "warning: %.*s ", (int)strcspn(options[k], " "), options[k]);
    AssertContains(outcome->err, start);
  }
}

static void OptionsThatDoNothingGetAWarning(void **state)
{
  static const char *const explicit[] = {"-swmhd_cfl 0.5",       "-snes_rtol 1e-3",    "-pc_type lu",
                                         "-ts_adapt_safety 0.5", "-ts_adapt_dt_max 1", "-da_overlap 1"};
  static const char *const implicit[] = {"-snes_fd", "-dm_mat_type baij", "-ts_error_if_step_fails 0"};
  AssertWarnedOnce("-ts_dt 0.01", explicit, LENGTH(explicit));
  AssertWarnedOnce("-ts_type beuler -snes_rtol 1e-6 -ts_adapt_dt_max 1", implicit, LENGTH(implicit));
  AssertWarnedOnce("-swmhd_task spectrum -swmhd_initial_h 1", (const char *[]){"-ts_dt 0.01"}, 1);
}

static void VtkMonitorHasTruePositions(void **state)
{
  Succeed("swmhd -swmhd_dim 2 -da_grid_x 4 -da_grid_y 4 -swmhd_domain 10,11,20,21 -swmhd_initial_h 1 -ts_max_steps 1 "
          "-ts_monitor_solution_vtk v-%%03d.vts");
  const double first_cells[] = {10.125, 20.125, 0, 10.375, 20.125, 0};
  size_t size, at = 0;
  const char *bytes = ReadWhole("v-000.vts", &size);
  while (at + sizeof first_cells <= size && memcmp(bytes + at, (const char *)first_cells, sizeof first_cells) != 0)
    at++;
  AssertAtMost(at + sizeof first_cells, size);
}

static void TraceRunsFromTheFaultToTheProgram(void **state)
{
  static const char *const calls[] = {"ModelSetUp()", "SWMHDSetUp()", "SWMHDRunTask()"};
  EACH (launcher, LAUNCHERS) {
    const Outcome *outcome = Shell("%s swmhd -swmhd_initial_h x -on_error_abort", *launcher);
    AssertRefused(outcome, "positive depth");
    EACH (call, calls) AssertEqual(Occurrences(outcome->err, *call), 1);
  }
  const char *through_petsc = Shell("swmhd -swmhd_cooling 1 -swmhd_equilibrium_h 0.1-t -on_error_abort")->err;
  AssertContains(through_petsc, "TSStep()");
  AssertContains(through_petsc, "SWMHDSolve()");
}

static void VersionIsOursFirst(void **state)
{
  assert_string_equal(Succeed("swmhd --version >version; head -n 1 version"), "swmhd " SWMHD_VERSION "\n");
}

/* A shell makes its background jobs ignore SIGINT, so the signal comes from there and the run is in front. */
static void InterruptAndHangUpWriteACheckpoint(void **state)
{
  static const char *const signals[] = {"INT", "HUP"};
  EACH (name, signals) {
    AssertContains(
        Succeed(
            "rm -f long.*; (until grep -qs '^3,' long.csv; do kill -0 $$ || exit; sleep 0.02; done; kill -%s $$) &\n"
            "exec swmhd -swmhd_problem alfven -ts_max_time 1e5 -swmhd_history long.csv "
            "-swmhd_checkpoint long.ckp",
            *name),
        *name);
    Succeed("swmhd -swmhd_problem alfven -ts_max_time 1e5 -ts_max_steps 0 -swmhd_restart long.ckp");
  }
}

/* Progress is shown on a terminal only. The run is stopped at the first sight of it, far short of 1%. */
static void ProgressCountsFromTheInitialTime(void **state)
{
  AssertContains(Succeed("$PYTHON - <<'END'\n"
                         "import os, pty, subprocess\n"
                         "ours, theirs = pty.openpty()\n"
                         "command = 'swmhd -swmhd_problem alfven -ts_init_time 1e8 -ts_max_time 1.1e8'\n"
                         "run = subprocess.Popen(command.split(), stderr=theirs)\n"
                         "os.close(theirs)\n"
                         "print(os.read(ours, 200).decode())\n"
                         "run.kill()\n"
                         "run.wait()\n"
                         "END"),
                 "  0%  t = 1e+08");
}

static void OptionsFilesFailWithTheTrueCause(void **state)
{
  AssertContains(Succeed("for k in 1 2 3 4 5 6 7 8 9; do echo -options_file $((k + 1)).opts >$k.opts; done\n"
                         "echo -da_grid_x 7 >10.opts; swmhd -options_file 1.opts"),
                 "7 cells");
  AssertRefused(Shell("echo -options_file 1.opts >10.opts; swmhd -options_file 1.opts"), "1.opts includes itself");
  AssertRefused(Shell("echo '{\"da_grid_x\": 9' >a.json; swmhd -options_file a.json"),
                "brace or a bracket is not closed");
  AssertRefused(Shell("head -c 200000 /dev/zero | tr '\\0' '[' >a.json; swmhd -options_file a.json"), "nested over");
  AssertContains(Shell("echo '-swmhd_history run#1.csv' >a.opts; swmhd -options_file a.opts")->err,
                 "the # in 'run#1.csv' starts a comment");
}

static void FormulasUseTheirOwnOperators(void **state)
{
  AssertRefused(Shell("swmhd -swmhd_initial_h '1+x**2'"), "write a power with ^");
  AssertContains(Succeed("swmhd -swmhd_initial_h '2+(0.5&&1)+(0.5||0)' -ts_max_steps 0"), "smallest depth 4,");
}

int main(int argc, char **argv)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ClientsOptionsAreListedAndRead),     cmocka_unit_test(RestartKeepsAClientsOptions),
      cmocka_unit_test(OptionsThatDoNothingGetAWarning),    cmocka_unit_test(VtkMonitorHasTruePositions),
      cmocka_unit_test(TraceRunsFromTheFaultToTheProgram),  cmocka_unit_test(VersionIsOursFirst),
      cmocka_unit_test(InterruptAndHangUpWriteACheckpoint), cmocka_unit_test(ProgressCountsFromTheInitialTime),
      cmocka_unit_test(OptionsFilesFailWithTheTrueCause),   cmocka_unit_test(FormulasUseTheirOwnOperators),
  };
  client = argv[0];
  return argc > 1 ? SWMHDFinalize(RunClient(argc, argv)) : cmocka_run_group_tests(tests, NULL, NULL);
}
