/* What a run writes, and when. Nothing is opened before the first step, so a mistake leaves old files alone. */
#include "base/events.h"
#include "solver/solver.h"

enum { FIRST_RATE = 3 + NMEANS + 2, HISTORY_COLUMNS = FIRST_RATE + NRATES };

static void HistoryHeader(char header[MESSAGE_SIZE])
{
  header[0] = 0;
  Append(header, MESSAGE_SIZE, "step,time,dt");
  for (int k = 0; k < NMEANS; k++) Append(header, MESSAGE_SIZE, ",%s", MEAN_NAMES[k]);
  Append(header, MESSAGE_SIZE, ",min_h,max_div_hB");
  for (int k = 0; k < NRATES; k++) Append(header, MESSAGE_SIZE, ",rate_%s", RateName(k));
}

PetscErrorCode PrepareFiles(SWMHD solver)
{
  Files *files = &solver->files;
  char header[MESSAGE_SIZE];
  bool has_row = true;
  double end;
  PetscCall(TSGetMaxTime(solver->ts, &end));
  if (files->exact.path && !ExactSolutionHolds(solver, end))
    return OptionRefuse(&solver->options, "swmhd_exact_output",
                        "no exact solution is known for this problem with these options at the end time");
  if (!files->restart) return PETSC_SUCCESS;
  HistoryHeader(header);
  if (files->history.path) PetscCall(HistoryCheckResume(&files->history, header, files->recorded_step, &has_row));
  files->resumed_without_row = !has_row;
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
  const PetscErrorCode error = OutputWrite(
      output, &(Frame){&solver->grid, t, solver->has_bottom || solver->problem.bottom, FrameCellOf, &source});
  PetscCall(RestoreCells(primitives_or_state, &source.block));
  return error;
}

static PetscErrorCode WriteRow(SWMHD solver, PetscInt step, double t, Vec u)
{
  double row[HISTORY_COLUMNS] = {(double)step, t, solver->stepper.last_dt};
  Integrals now;
  PetscCall(Integrate(&solver->scheme, u, &now));
  memcpy(row + 3, now.mean, sizeof now.mean);
  row[FIRST_RATE - 2] = now.min_h;
  row[FIRST_RATE - 1] = now.max_divergence;
  PetscCall(EnergyBudget(&solver->scheme, t, u, row + FIRST_RATE));
  return HistoryWrite(&solver->files.history, row);
}

static PetscErrorCode OpenFiles(SWMHD solver, PetscInt step, double t, Vec u)
{
  Files *files = &solver->files;
  char header[MESSAGE_SIZE];
  files->opened = true;
  HistoryHeader(header);
  PetscCall(OutputResume(&files->output, &solver->grid, t));
  if (files->history.path) PetscCall(HistoryOpen(&files->history, header));
  return files->resumed_without_row ? WriteRow(solver, step, t, u) : PETSC_SUCCESS;
}

PetscErrorCode RecordStep(TS ts, PetscInt step, PetscReal t, Vec u, void *context)
{
  SWMHD solver = context;
  Files *files = &solver->files;
  const bool first = files->recorded_step < 0;
  const double previous = files->recorded_time, interval = files->checkpoint_interval;
  double end;
  if (!files->opened) PetscCall(OpenFiles(solver, step, t, u));
  if (step == files->recorded_step) return PETSC_SUCCESS; /* a restart, or a step that failed */
  files->recorded_step = step;
  files->recorded_time = t;

  PetscCall(EventBegin(EVENT_RECORD));
  PetscCall(TSGetMaxTime(ts, &end));
  ProgressShow(&solver->progress, step, t, end);
  if (files->history.path) PetscCall(WriteRow(solver, step, t, u));
  if (files->frame_interval > 0 && (first || t == NextFrameTime(solver, previous, end)))
    PetscCall(WriteState(solver, &files->output, t, u, false));
  if (interval > 0 && !first && Intervals(t, interval) > Intervals(previous, interval))
    PetscCall(SaveCheckpoint(solver));
  return EventEnd(EVENT_RECORD, 0);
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
  if (files->checkpoint) PetscCall(SaveCheckpoint(solver)); /* first, because after SIGTERM time is short */
  PetscCall(MeasureResult(solver));
  if (files->output.path && !files->output.numbered)
    PetscCall(WriteState(solver, &files->output, solver->result.t, solver->u, false));
  if (files->exact.path) PetscCall(WriteExact(solver));
  return WriteSummary(solver, RunSummary(solver));
}
