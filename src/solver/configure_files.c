/* Reads the options that name files, and refuses those that cannot work. */
#include "options/arguments.h"
#include "files/file.h"
#include "solver/solver.h"

enum { MAX_FRAMES = 1000000 };

typedef struct {
  const char *option, *path;
} NamedFile;

/* Two options that name one file would destroy each other's work. A checkpoint may replace the one restarted from. */
static void CheckClashes(const Files *files, NamedFile file, const NamedFile *others, int count, Trouble *trouble)
{
  for (const NamedFile *other = others; other < others + count; other++)
    if (other->path && FilesAreSame(file.path, other->path) &&
        !(file.path == files->restart && other->path == files->checkpoint))
      TroubleNote(trouble, "-%s and -%s both name %s", other->option, file.option, file.path);
  if (file.path != files->output.path && OutputWouldWrite(&files->output, file.path))
    TroubleNote(trouble, "-swmhd_output %s would overwrite -%s %s; choose another name", files->output.path,
                file.option, file.path);
}

static PetscErrorCode CheckPaths(SWMHD solver)
{
  const Files *files = &solver->files;
  const NamedFile named[] = {
      {"swmhd_history", files->history.path},    {"swmhd_summary", files->summary},
      {"swmhd_checkpoint", files->checkpoint},   {"swmhd_output", files->output.path},
      {"swmhd_exact_output", files->exact.path}, {"swmhd_initial_file", solver->problem.input.path},
      {"swmhd_restart", files->restart}};
  Trouble trouble = {""};
  for (int a = 0; a < LENGTH(named) && IsRoot(solver->comm); a++) {
    if (named[a].path && a < 3) FileIsWritable(named[a].path, &trouble);
    if (named[a].path) CheckClashes(files, named[a], named, a, &trouble);
  }
  for (const char *path = ArgumentsNextFile(NULL); path; path = ArgumentsNextFile(path))
    CheckClashes(files, (NamedFile){"options_file", path}, named, LENGTH(named), &trouble);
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
