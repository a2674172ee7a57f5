/* What a run writes, and when. Nothing is opened before the first step, so a mistake leaves old files alone. */
#include "base/events.h"
#include "solver/solver.h"
#include "time/lsrk.h"

enum { FIRST_MEAN = 3, FIRST_RATE = FIRST_MEAN + NMEANS + 2, HISTORY_COLUMNS = FIRST_RATE + NRATES };

static void HistoryHeader(char header[MESSAGE_SIZE])
{
  header[0] = 0;
  Append(header, MESSAGE_SIZE, "step,time,dt");
  for (int k = 0; k < NMEANS; k++) Append(header, MESSAGE_SIZE, ",%s", MEAN_NAMES[k]);
  Append(header, MESSAGE_SIZE, ",min_h,max_div_hB");
  for (int k = 0; k < NRATES; k++) Append(header, MESSAGE_SIZE, ",rate_%s", RateName(k));
}

/* The history's row for the checkpoint's step must be that of the checkpoint's state. */
static PetscErrorCode CheckHistory(SWMHD solver)
{
  Files *files = &solver->files;
  char header[MESSAGE_SIZE];
  double row[FIRST_MEAN + NMEANS];
  Integrals now;
  HistoryHeader(header);
  PetscCall(HistoryCheckResume(&files->history, header, files->recorded_step, LENGTH(row), row));
  PetscCall(Integrate(&solver->scheme, solver->u, &now));
  files->resumed_without_row = isnan(row[0]);
  bool same = fabs(row[1] - files->recorded_time) <= 1e-6 * files->recorded_time;
  for (int k = MEAN_KINETIC; k <= MEAN_MAGNETIC; k++)
    same &= fabs(row[FIRST_MEAN + k] - now.mean[k]) <= 1e-6 * (now.mean[k] + solver->physics.g * Square(now.mean[0]));
  Require(same || files->resumed_without_row, solver->comm,
          "cannot continue %s: its step %ld is not the checkpoint's; move it or name another -swmhd_history",
          files->history.path, (long)files->recorded_step);
  return PETSC_SUCCESS;
}

PetscErrorCode PrepareFiles(SWMHD solver)
{
  Files *files = &solver->files;
  json_t *definition = Definition(solver);
  double end;
  files->definition_text = json_dumps(definition, JSON_SORT_KEYS);
  json_decref(definition);
  files->output.origin = files->exact.origin = (Origin){files->options_text, files->definition_text};
  PetscCall(TSGetMaxTime(solver->ts, &end));
  if (files->exact.path && !ExactSolutionHolds(solver, end))
    return OptionRefuse(&solver->options, "swmhd_exact_output",
                        "no exact solution is known for this problem with these options at the end time");
  if (!files->restart) return PETSC_SUCCESS;
  if (files->history.path) PetscCall(CheckHistory(solver));
  return OutputCheckResume(&files->output, &solver->grid);
}

/* How many whole intervals there are in t, counting one that round-off alone leaves unfinished. */
static double Intervals(double t, double interval) { return floor(t / interval * (1 + 4 * DBL_EPSILON)); }

double NextFrameTime(SWMHD solver, double t, double end)
{
  const double interval = solver->files.frame_interval;
  const double next = interval > 0 ? (Intervals(t, interval) + 1) * interval : end;
  return next < end - 1e-9 * Min(interval, end) ? next : end;
}

typedef struct {
  const Scheme *scheme;
  const Conserved *block;
  bool is_primitive;
} FrameSource;

static Cell FrameCellOf(const void *context, Site s)
{
  const FrameSource *source = context;
  const Conserved u = source->block[s.index];
  if (!source->is_primitive) return SchemeCell(source->scheme, source->block, s);
  return (Cell){{u.h, u.hv1, u.hv2, u.hB1, u.hB2}, BottomAt(&source->scheme->window, s)};
}

PetscErrorCode WriteState(SWMHD solver, Output *output, double t, Vec primitives_or_state, bool is_primitive)
{
  FrameSource source = {&solver->scheme, NULL, is_primitive};
  PetscCall(GetCells(primitives_or_state, &source.block));
  const PetscErrorCode error =
      OutputWrite(output, &(Frame){&solver->grid, t, solver->has_bottom || solver->problem.bottom, FrameCellOf, &source,
                                   0, NULL, NULL});
  PetscCall(RestoreCells(primitives_or_state, &source.block));
  return error;
}

static PetscErrorCode WriteRow(SWMHD solver, Moment now)
{
  double row[HISTORY_COLUMNS] = {(double)now.step, now.t, now.dt};
  Integrals integrals;
  PetscCall(Integrate(&solver->scheme, now.u, &integrals));
  memcpy(row + FIRST_MEAN, integrals.mean, sizeof integrals.mean);
  row[FIRST_RATE - 2] = integrals.min_h;
  row[FIRST_RATE - 1] = integrals.max_divergence;
  PetscCall(EnergyBudget(&solver->scheme, now.t, now.u, row + FIRST_RATE));
  return HistoryWrite(&solver->files.history, row);
}

static PetscErrorCode OpenFiles(SWMHD solver, Moment now)
{
  Files *files = &solver->files;
  char header[MESSAGE_SIZE];
  files->opened = true;
  HistoryHeader(header);
  PetscCall(OutputResume(&files->output, &solver->grid, now.t));
  if (files->history.path) PetscCall(HistoryOpen(&files->history, header));
  return files->resumed_without_row ? WriteRow(solver, now) : PETSC_SUCCESS;
}

static PetscErrorCode Record(SWMHD solver, Moment now)
{
  Files *files = &solver->files;
  const bool first = files->recorded_step < 0;
  const double previous = files->recorded_time, interval = files->checkpoint_interval;
  double end;
  if (!files->opened) PetscCall(OpenFiles(solver, now));
  if (now.step == files->recorded_step) return PETSC_SUCCESS; /* a restart, or a step that failed */
  files->recorded_step = now.step;
  files->recorded_time = now.t;
  PetscCall(EventBegin(EVENT_RECORD));
  PetscCall(TSGetMaxTime(solver->ts, &end));
  ProgressShow(&solver->progress, now.step, now.t, end);
  if (files->history.path) PetscCall(WriteRow(solver, now));
  if (files->frame_interval > 0 && (first || now.t == NextFrameTime(solver, previous, end)))
    PetscCall(WriteState(solver, &files->output, now.t, now.u, false));
  if (interval > 0 && !first && Intervals(now.t, interval) > Intervals(previous, interval))
    PetscCall(SaveCheckpoint(solver));
  return EventEnd(EVENT_RECORD, 0);
}

static PetscErrorCode RecordHeld(SWMHD solver)
{
  if (solver->files.held.u) PetscCall(Record(solver, solver->files.held));
  return VecDestroy(&solver->files.held.u);
}

/* PETSc's integrators find some mistakes in their options only in the first step, so the start waits for that. */
PetscErrorCode RecordStep(TS ts, PetscInt step, PetscReal t, Vec u, void *context)
{
  SWMHD solver = context;
  Files *files = &solver->files;
  const Moment now = {step, t, solver->stepper.last_dt, u};
  const bool may_fail = strcmp(solver->stepper.integrator.name, TSLSRK) != 0;
  if (!files->opened && !files->held.u && may_fail && (files->history.path || files->frame_interval > 0)) {
    files->held = now;
    PetscCall(VecDuplicate(u, &files->held.u));
    PetscCall(VecCopy(u, files->held.u));
  }
  if (files->held.u && step == files->held.step) return PETSC_SUCCESS;
  PetscCall(RecordHeld(solver));
  return Record(solver, now);
}

static PetscErrorCode WriteExact(SWMHD solver)
{
  Vec exact;
  PetscCall(DMGetGlobalVector(solver->grid.dm, &exact));
  PetscCall(FillExact(solver, solver->result.t, true, exact));
  const PetscErrorCode error = WriteState(solver, &solver->files.exact, solver->result.t, exact, true);
  PetscCall(DMRestoreGlobalVector(solver->grid.dm, &exact));
  return error;
}

PetscErrorCode RecordEnd(SWMHD solver)
{
  Files *files = &solver->files;
  PetscCall(RecordHeld(solver));
  if (files->checkpoint) PetscCall(SaveCheckpoint(solver)); /* first, because after SIGTERM time is short */
  PetscCall(MeasureResult(solver));
  const bool lacks_end = !files->output.frames && !files->output.appending; /* a restart that had no frame to reach */
  if (files->output.path && (!files->output.numbered || lacks_end))
    PetscCall(WriteState(solver, &files->output, solver->result.t, solver->u, false));
  if (files->exact.path) PetscCall(WriteExact(solver));
  PetscCall(OutputWarnOfLeftovers(solver->comm, &files->output));
  return WriteSummary(solver, RunSummary(solver));
}
