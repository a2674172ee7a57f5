/* What a checkpoint must remember of a run, and which runs it may continue. */
#include "files/checkpoint.h"
#include "solver/solver.h"

json_t *Definition(SWMHD solver)
{
  json_t *definition = json_copy(solver->options.definition);
  json_object_set_new(definition, "swmhd_problem", JsonText(solver->problem.name));
  if (solver->problem.input.path) /* what the file holds counts, not its name */
    json_object_set_new(definition, "swmhd_initial_file",
                        json_sprintf("a file with checksum %08lx", solver->problem.input.checksum));
  EACH_DIRECTION (d, solver->grid.dim)
    json_object_set_new(definition, d ? "da_grid_y" : "da_grid_x",
                        json_sprintf("%ld", (long)solver->grid.axis[d].cells));
  return definition;
}

PetscErrorCode SaveCheckpoint(SWMHD solver)
{
  const Stepper *stepper = &solver->stepper;
  Result now = {0};
  PetscCall(CountWork(solver, &now));
  json_t *record = json_pack(
      "{ss so so sI sf sf sf ss sI sI sI sI sf}", "version", SWMHD_VERSION, "definition", Definition(solver), "start",
      JsonList(NMEANS, solver->start.mean), "step", (json_int_t)now.steps, "time", now.t, "last_dt", stepper->last_dt,
      "proposed_dt", stepper->rule == STEP_ERROR_CONTROL ? stepper->dt : 0.0, "integrator", stepper->integrator.name,
      "frames", (json_int_t)(solver->files.output.numbered ? solver->files.output.frames : 0), "rejected_steps",
      (json_int_t)now.rejected, "rhs_evaluations", (json_int_t)now.evaluations, "limited_faces",
      (json_int_t)now.limited_faces, "solve_seconds", now.seconds);
  const PetscErrorCode error = CheckpointWrite(solver->files.checkpoint, &solver->grid, record, solver->u);
  json_decref(record);
  return error;
}

static void CompareDefinitions(const char *path, json_t *theirs, json_t *ours, Trouble *trouble)
{
  const char *name;
  json_t *value;
  for (int pass = 0; pass < 2; pass++) {
    json_t *listed = pass ? theirs : ours;
    json_object_foreach(listed, name, value)
    {
      const char *was = json_string_value(json_object_get(theirs, name)),
                 *is = json_string_value(json_object_get(ours, name));
      if (!was || !is || strcmp(was, is) != 0)
        TroubleNote(trouble,
                    "the checkpoint %s does not match this run: -%s was %.200s and is now %.200s; restart with the "
                    "original options",
                    path, name, was ? was : "the default", is ? is : "the default");
    }
  }
}

/* The same options can still mean another problem, if a registered problem has changed. */
static void CompareStarts(SWMHD solver, const json_t *start, Trouble *trouble)
{
  double *mean = solver->start.mean;
  const double energy = mean[MEAN_KINETIC] + mean[MEAN_MAGNETIC] + solver->physics.g * Square(mean[0]);
  for (int k = 0; k < NMEANS; k++) {
    const double theirs = json_number_value(json_array_get(start, k));
    const double scale = fabs(mean[k]) + (k == 0 ? 0 : k < NFIELDS ? sqrt(energy * mean[0]) : energy);
    if (!(fabs(theirs - mean[k]) <= 1e-8 * scale))
      TroubleNote(trouble, "the checkpoint %s does not match this run: it began from another initial state",
                  solver->files.restart);
  }
  for (int k = 0; k < NMEANS; k++) mean[k] = json_number_value(json_array_get(start, k));
}

static PetscErrorCode WarnIfInexact(SWMHD solver, const char *earlier_integrator)
{
  const Integrator *integrator = &solver->stepper.integrator;
  if (strcmp(earlier_integrator, integrator->name) != 0)
    return Warn(solver->comm, "the checkpoint was reached with %.90s; the run continues with %s", earlier_integrator,
                integrator->name);
  static const char *const remembering[] = {"ts_arkimex_initial_guess_", "ts_theta_initial_guess_", "snes_lag_"};
  bool has_memory = integrator->has_memory;
  for (int k = 0; k < LENGTH(remembering); k++)
    has_memory |= integrator->implicit && OptionGivenLike(&solver->options, remembering[k]);
  if (!has_memory) return PETSC_SUCCESS;
  return Warn(
      solver->comm,
      "%s with these options remembers earlier steps, and a checkpoint does not: the run cannot resume exactly, "
      "but only to the accuracy of the method",
      integrator->name);
}

static PetscErrorCode Resume(SWMHD solver, json_t *record)
{
  Files *files = &solver->files;
  Trouble trouble = {""};
  json_t *theirs, *start;
  json_int_t step, frames, rejected, evaluations, limited;
  const char *integrator;
  double t, proposed, end;
  const bool complete =
      json_unpack(record, "{so so sI sF sF sF ss sI sI sI sI sF}", "definition", &theirs, "start", &start, "step",
                  &step, "time", &t, "last_dt", &solver->stepper.last_dt, "proposed_dt", &proposed, "integrator",
                  &integrator, "frames", &frames, "rejected_steps", &rejected, "rhs_evaluations", &evaluations,
                  "limited_faces", &limited, "solve_seconds", &solver->earlier.seconds) == 0;
  Require(complete && t >= 0 && proposed >= 0 && (step | frames | rejected) >> 31 == 0 &&
              (evaluations | limited) >> 62 == 0,
          solver->comm, "the checkpoint %s is corrupted", files->restart);
  json_t *ours = Definition(solver);
  CompareDefinitions(files->restart, theirs, ours, &trouble);
  json_decref(ours);
  CompareStarts(solver, start, &trouble);
  PetscCall(TroubleRaise(solver->comm, &trouble));
  PetscCall(TSGetMaxTime(solver->ts, &end));
  Require(t <= end, solver->comm, "the checkpoint %s is at t = %g, after -ts_max_time %g", files->restart, t, end);
  PetscCall(CheckpointReadState(files->restart, &solver->grid, solver->u));

  PetscCall(TSSetTime(solver->ts, t));
  PetscCall(TSSetStepNumber(solver->ts, (PetscInt)step));
  if (solver->stepper.integrator.controls_error && proposed > 0) solver->stepper.dt = proposed;
  solver->earlier = (Earlier){solver->earlier.seconds, (PetscInt)rejected, evaluations, limited};
  files->output.frames = (PetscInt)frames;
  files->recorded_step = (PetscInt)step;
  files->recorded_time = t;
  return WarnIfInexact(solver, integrator);
}

PetscErrorCode LoadCheckpoint(SWMHD solver)
{
  json_t *record = NULL;
  PetscErrorCode error = CheckpointReadRecord(solver->comm, solver->files.restart, &record);
  if (!error) error = Resume(solver, record);
  json_decref(record);
  return error;
}
