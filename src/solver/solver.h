/* The SWMHD object, and the parts of it that the files of this folder provide to each other. */
#pragma once

#include "files/history.h"
#include "files/output.h"
#include "problems/problem.h"
#include "space/budget.h"
#include "space/jacobian.h"
#include "space/projection.h"
#include "time/stepper.h"

typedef enum { TASK_RUN, TASK_VERIFY, TASK_SPECTRUM } Task;

/* The options of the two tasks in analysis/. */
typedef struct {
  bool has_state;
  Primitive state;
  PetscInt samples, seed, modes;
  double mode_amplitude; /* 0 for the mode alone */
} Analysis;

/* -swmhd_equilibrium_h on the block, at time t. */
typedef struct {
  Formula *formula;
  bool varies;
  double *h, t;
} Equilibrium;

/* A state that is waiting to be recorded. */
typedef struct {
  PetscInt step;
  double t, dt;
  Vec u;
} Moment;

/* The files that a run writes and reads. Paths are NULL if not wanted. */
typedef struct {
  Output output, exact;
  History history;
  const char *summary, *checkpoint, *restart;
  double frame_interval, checkpoint_interval; /* 0 for none */
  char *options_text, *definition_text;
  bool opened;
  Moment held;            /* the start, while the first step is tried; u is NULL otherwise */
  PetscInt recorded_step; /* the latest that has its row and frame; −1 at first */
  double recorded_time;
  bool resumed_without_row; /* the history lacks the step that the run restarted from */
} Files;

typedef struct {
  bool ready;
  double t, seconds;
  PetscInt steps, rejected;
  PetscInt64 evaluations, limited_faces;
  Integrals end;
  double change[NMEANS]; /* end minus start */
  bool has_errors;
  double l1[NFIELDS], l2[NFIELDS];
} Result;

/* What a restarted run had done before. */
typedef struct {
  double seconds;
  PetscInt rejected;
  PetscInt64 evaluations, limited_faces;
} Earlier;

typedef struct {
  bool running, wanted;
  double started, shown; /* the clock at the start, and the seconds from then to the latest line */
  double from;           /* the run's time at `started` */
} Progress;

struct SWMHDSolver {
  MPI_Comm comm;
  enum { CREATED, CONFIGURED, SET_UP } phase;
  Options options;
  Task task;
  Analysis analysis;

  Problem problem;
  Axis axis[2];
  Method method;
  Physics physics;
  PetscInt project_every;

  Grid grid;
  Scheme scheme;
  Equilibrium equilibrium;
  Projection projection;
  Jacobian jacobian;
  bool has_bottom, field_crosses_wall;

  TS ts;
  Vec u;
  Stepper stepper;
  double start_time;
  int signal; /* the one that stopped the run, or 0 */

  Files files;
  Progress progress;
  Integrals start;
  Earlier earlier;
  Result result;
};

/* configure_*.c: the options. */
PetscErrorCode ConfigureSpace(SWMHD solver);
PetscErrorCode ConfigureTime(SWMHD solver);
PetscErrorCode ConfigureFiles(SWMHD solver);

/* discretise.c: the grid, the scheme and the initial state. */
PetscErrorCode Discretise(SWMHD solver);

/* stepping.c: the TS. */
PetscErrorCode AdoptIntegrator(SWMHD solver); /* the one that the TS is set to now */
PetscErrorCode PrepareTime(SWMHD solver);

/* failure.c */
PetscErrorCode ExplainFailure(SWMHD solver); /* always fails */

/* record.c: frames, history and final files. */
PetscErrorCode PrepareFiles(SWMHD solver);
double NextFrameTime(SWMHD solver, double t, double end);
PetscErrorCode RecordStep(TS ts, PetscInt step, PetscReal t, Vec u, void *solver);
PetscErrorCode RecordEnd(SWMHD solver);
PetscErrorCode WriteState(SWMHD solver, Output *output, double t, Vec primitives_or_state, bool is_primitive);

/* restart.c */
json_t *Definition(SWMHD solver); /* everything that makes two runs the same problem, as option → text */
PetscErrorCode SaveCheckpoint(SWMHD solver);
PetscErrorCode LoadCheckpoint(SWMHD solver);

/* signals.c: SIGUSR1 and SIGTERM ask a run with a checkpoint to stop. */
void SignalsCatch(void);
void SignalsRelease(void);
PetscErrorCode SignalsPoll(MPI_Comm comm, int *signal);

/* result.c */
bool ExactSolutionHolds(SWMHD solver, double t);
PetscErrorCode FillExact(SWMHD solver, double t, bool as_primitive, Vec exact);
PetscErrorCode CountWork(SWMHD solver, Result *result);
PetscErrorCode MeasureResult(SWMHD solver);
json_t *RunSummary(SWMHD solver);
PetscErrorCode WriteSummary(SWMHD solver, json_t *summary); /* adds options and version, and releases it */

/* view.c */
PetscErrorCode ViewSetting(SWMHD solver, PetscViewer viewer);
PetscErrorCode ViewResult(SWMHD solver, PetscViewer viewer);

/* progress.c: a line on the terminal, for a run that takes a while. */
void ProgressStart(Progress *progress, MPI_Comm comm, double t);
void ProgressShow(Progress *progress, PetscInt step, double t, double end);
double ProgressStop(Progress *progress); /* returns the seconds since the start */
