/* The header and the report of a run, for people. */
#include "solver/solver.h"

#include <signal.h>

static const char *Plural(double count) { return count == 1 ? "" : "s"; }

static PetscErrorCode ViewAxis(const Axis *axis, const char *name, PetscViewer viewer)
{
  PetscCall(Print(viewer, "  %-9s %ld cell%s on [%g, %g], ", name, (long)axis->cells, Plural((double)axis->cells),
                  axis->low, axis->high));
  if (axis->stretch != 1) PetscCall(Print(viewer, "stretched %g times, ", axis->stretch));
  if (axis->boundary[0] != axis->boundary[1]) PetscCall(Print(viewer, "%s and ", BOUNDARY_NAMES[axis->boundary[0]]));
  return Print(viewer, "%s\n", BOUNDARY_NAMES[axis->boundary[1]]);
}

static PetscErrorCode ViewInput(const Input *input, PetscViewer viewer)
{
  char missing[64] = "";
  for (int k = 0; k < NFIELDS; k++)
    if (!input->present[k])
      Append(missing, sizeof missing, "%s%s", missing[0] ? ", " : "; missing, so taken as zero: ", COLUMN_NAMES[k]);
  return Print(viewer, "  start     %s%s\n", input->path, missing);
}

static PetscErrorCode ViewScheme(SWMHD solver, PetscViewer viewer)
{
  const Method method = solver->method;
  PetscCall(Print(viewer, "  scheme    %s at order %d, %s source%s", FLUX_NAMES[method.flux], method.order,
                  JANHUNEN_NAMES[method.janhunen], method.positivity ? ", depth limiter" : ""));
  if (solver->project_every)
    PetscCall(Print(viewer, ", projection every %ld step%s", (long)solver->project_every,
                    Plural((double)solver->project_every)));
  PetscCall(Print(viewer, "\n  physics   g = %g%s", solver->physics.g, solver->has_bottom ? ", topography" : ""));
  for (int k = 0; k < solver->scheme.force_count; k++) PetscCall(Print(viewer, ", %s", solver->scheme.forces[k]->name));
  return Print(viewer, "\n");
}

static PetscErrorCode ViewTime(SWMHD solver, PetscViewer viewer)
{
  const Stepper *stepper = &solver->stepper;
  double end, absolute, relative;
  PetscCall(TSGetMaxTime(solver->ts, &end));
  PetscCall(TSGetTolerances(solver->ts, &absolute, NULL, &relative, NULL));
  PetscCall(Print(viewer, "  time      %s%s to t = %g, ", stepper->integrator.name,
                  stepper->relax ? " with relaxation" : "", end));
  if (stepper->rule == STEP_FIXED) PetscCall(Print(viewer, "fixed step dt = %g", stepper->dt));
  if (stepper->rule == STEP_ERROR_CONTROL)
    PetscCall(
        Print(viewer, "error control (rtol %g, atol %g)%s", relative, absolute, stepper->capped ? " up to " : ""));
  if (stepper->rule == STEP_CFL || stepper->capped)
    PetscCall(Print(viewer, "CFL %g%s", stepper->cfl,
                    solver->scheme.bottom_rate >= stepper->rate ? ", shortened for a high step in the bottom" : ""));
  PetscCall(Print(viewer, "\n"));
  if (!solver->files.restart || solver->files.opened) return PETSC_SUCCESS;
  return Print(viewer, "  restart   %s, at step %ld, t = %g\n", solver->files.restart,
               (long)solver->files.recorded_step, solver->files.recorded_time);
}

PetscErrorCode ViewSetting(SWMHD solver, PetscViewer viewer)
{
  const Grid *grid = &solver->grid;
  PetscCall(Print(viewer, "swmhd %s: %s in %dD on %ld rank%s\n", SWMHD_VERSION, solver->problem.name, grid->dim,
                  (long)GridRanks(grid), Plural((double)GridRanks(grid))));
  EACH_DIRECTION (d, grid->dim) PetscCall(ViewAxis(&grid->axis[d], AXIS_NAMES[d], viewer));
  if (solver->problem.input.path) PetscCall(ViewInput(&solver->problem.input, viewer));
  PetscCall(ViewScheme(solver, viewer));
  if (solver->problem.potential) /* zero only if the boundary conditions suit the field */
    PetscCall(Print(viewer,
                    "  field     from a potential; largest |div(hB)| %.3g at the start, boundary cells included\n",
                    solver->start.max_divergence));
  if (solver->field_crosses_wall)
    PetscCall(Print(viewer, "  caution   the field crosses a wall, which lets none through: %s\n",
                    solver->project_every ? "the projection has removed that part"
                                          : "div(hB) is large there, and can drain the depth"));
  if (solver->task == TASK_RUN) PetscCall(ViewTime(solver, viewer));
  return PetscViewerFlush(viewer);
}

static PetscErrorCode ViewRow(PetscViewer viewer, const char *label, int count, const double *values)
{
  PetscCall(Print(viewer, "  %-14s", label));
  for (int k = 0; k < count; k++) PetscCall(Print(viewer, " %10.3e", values[k]));
  return Print(viewer, "\n");
}

static PetscErrorCode ViewEnding(SWMHD solver, PetscViewer viewer)
{
  const Result *result = &solver->result;
  double end;
  PetscCall(TSGetMaxTime(solver->ts, &end));
  if (result->t >= end)
    return Print(viewer, "Reached t = %g in %ld step%s.\n", result->t, (long)result->steps,
                 Plural((double)result->steps));
  const char *cause = solver->signal == SIGUSR1 ? "SIGUSR1" : solver->signal == SIGTERM ? "SIGTERM" : "-ts_max_steps";
  PetscCall(Print(viewer, "Stopped by %s at step %ld, t = %g: the end time %g was not reached.\n", cause,
                  (long)result->steps, result->t, end));
  if (!solver->files.checkpoint) return PETSC_SUCCESS;
  return Print(viewer, "Wrote a checkpoint; to continue, add -swmhd_restart %s%s\n", solver->files.checkpoint,
               solver->signal ? "" : " and raise -ts_max_steps");
}

PetscErrorCode ViewResult(SWMHD solver, PetscViewer viewer)
{
  const Result *result = &solver->result;
  PetscCall(ViewEnding(solver, viewer));
  PetscCall(Print(viewer, "  %14s", ""));
  for (int k = 0; k <= MEAN_ENTROPY; k++)
    PetscCall(Print(viewer, " %10s", k == MEAN_ENTROPY ? "entropy U" : MEAN_NAMES[k]));
  PetscCall(Print(viewer, "\n"));
  PetscCall(ViewRow(viewer, "change in mean", MEAN_ENTROPY + 1, result->change));
  if (result->has_errors) {
    PetscCall(ViewRow(viewer, "L1 error", NFIELDS, result->l1));
    PetscCall(ViewRow(viewer, "L2 error", NFIELDS, result->l2));
  }
  PetscCall(
      Print(viewer, "  smallest depth %.4g, largest |div(hB)| %.3g\n", result->end.min_h, result->end.max_divergence));
  if (result->limited_faces || result->rejected)
    PetscCall(Print(viewer, "  %lld faces limited, %ld steps rejected\n", (long long)result->limited_faces,
                    (long)result->rejected));
  return Print(viewer, "  %.3g s for %lld right-hand sides: %.3g million cell-stages a second\n", result->seconds,
               (long long)result->evaluations,
               1e-6 * (double)result->evaluations * GridCells(&solver->grid) / result->seconds);
}
