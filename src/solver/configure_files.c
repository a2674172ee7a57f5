/* Reads the options that name files, and refuses those that cannot work. */
#include "io/file.h"
#include "solver/solver.h"

enum { MAX_FRAMES = 1000000 };

/* Two options that name one file would destroy each other's work. A checkpoint may replace the one restarted from. */
static PetscErrorCode CheckPaths(SWMHD solver)
{
  const Files *files = &solver->files;
  const struct {
    const char *option, *path;
  } named[] = {{"history", files->history.path},    {"summary", files->summary},
               {"checkpoint", files->checkpoint},   {"output", files->output.path},
               {"exact_output", files->exact.path}, {"initial_file", solver->problem.input.path},
               {"restart", files->restart}};
  Trouble trouble = {""};
  for (int a = 0; a < LENGTH(named) && IsRoot(solver->comm); a++) {
    if (named[a].path && a < 3) FileIsWritable(named[a].path, &trouble);
    for (int b = 0; b < a && named[a].path; b++)
      if (named[b].path && FilesAreSame(named[a].path, named[b].path) &&
          !(named[a].path == files->restart && named[b].path == files->checkpoint))
        TroubleNote(&trouble, "-swmhd_%s and -swmhd_%s both name %s", named[b].option, named[a].option, named[a].path);
    if (named[a].path && named[a].path != files->output.path && OutputWouldWrite(&files->output, named[a].path))
      TroubleNote(&trouble, "-swmhd_output %s would overwrite -swmhd_%s %s; choose another name", files->output.path,
                  named[a].option, named[a].path);
  }
  PetscCall(TroubleRaise(solver->comm, &trouble));
  PetscCall(OutputCheck(solver->comm, &files->output, "swmhd_output"));
  return OutputCheck(solver->comm, &files->exact, "swmhd_exact_output");
}

static PetscErrorCode ConfigureRunFiles(SWMHD solver)
{
  Options *options = &solver->options;
  Files *files = &solver->files;
  double end;
  files->exact.path = OptionText(options, "swmhd_exact_output");
  files->history.path = OptionText(options, "swmhd_history");
  files->checkpoint = OptionText(options, "swmhd_checkpoint");
  files->restart = OptionText(options, "swmhd_restart");
  if (files->checkpoint)
    PetscCall(OptionReal(options, "swmhd_checkpoint_interval", POSITIVE, &files->checkpoint_interval));
  if (files->output.path) PetscCall(OptionReal(options, "swmhd_output_interval", POSITIVE, &files->frame_interval));
  PetscCall(TSGetMaxTime(solver->ts, &end));
  if (files->frame_interval > 0 && (end - solver->start_time) / files->frame_interval > MAX_FRAMES)
    return OptionRefuse(options, "swmhd_output_interval", "that would be more than a million frames");
  return PETSC_SUCCESS;
}

PetscErrorCode ConfigureFiles(SWMHD solver)
{
  Files *files = &solver->files;
  json_t *given = JsonTexts("-", solver->options.given);
  files->options_text = json_dumps(given, JSON_SORT_KEYS);
  json_decref(given);
  files->recorded_step = -1;
  files->summary = OptionText(&solver->options, "swmhd_summary");
  if (solver->task != TASK_VERIFY) files->output.path = OptionText(&solver->options, "swmhd_output");
  if (solver->task == TASK_RUN) PetscCall(ConfigureRunFiles(solver));
  files->output.numbered = files->frame_interval > 0 || solver->task == TASK_SPECTRUM;
  return CheckPaths(solver);
}
