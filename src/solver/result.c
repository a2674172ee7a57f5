/* Measures a finished run, and puts that in the summary. */
#include "files/summary.h"
#include "solver/solver.h"

bool ExactSolutionHolds(SWMHD solver, double t)
{
  const SWMHDProblem *problem = &solver->problem.base;
  for (int k = 0; k < solver->scheme.force_count; k++)
    if (solver->scheme.forces[k] != &FORCING) return false;
  const bool bottom_changed = solver->problem.bottom && (solver->has_bottom || problem->bottom);
  /* A problem that starts from its exact solution can start at any time. */
  const bool starts_on_it = solver->start_time == 0 || problem->initial == problem->exact;
  return problem->exact && !bottom_changed && starts_on_it &&
         (!problem->exact_holds || problem->exact_holds(problem, t));
}

PetscErrorCode FillExact(SWMHD solver, double t, bool as_primitive, Vec exact)
{
  const SWMHDProblem *problem = &solver->problem.base;
  Conserved *block;
  PetscCall(GetCellsToEdit(exact, &block));
  EACH_SITE (s, &solver->grid) {
    const Primitive w = problem->exact(problem, SitePoint(&solver->grid, s, t, BottomAt(&solver->scheme.window, s)));
    block[s.index] = as_primitive ? (Conserved){w.h, w.v1, w.v2, w.B1, w.B2} : ToConserved(w);
  }
  return RestoreEditedCells(exact, &block);
}

PetscErrorCode CountWork(SWMHD solver, Result *result)
{
  const Earlier *earlier = &solver->earlier;
  PetscCall(TSGetTime(solver->ts, &result->t));
  PetscCall(TSGetStepNumber(solver->ts, &result->steps));
  PetscCall(TSGetStepRejections(solver->ts, &result->rejected));
  PetscCallMPI(
      MPI_Allreduce(&solver->scheme.limited_faces, &result->limited_faces, 1, MPIU_INT64, MPI_SUM, solver->comm));
  result->rejected += earlier->rejected;
  result->limited_faces += earlier->limited_faces;
  result->evaluations = earlier->evaluations + solver->scheme.evaluations;
  result->seconds = earlier->seconds + (solver->progress.running ? MPI_Wtime() - solver->progress.started : 0);
  return PETSC_SUCCESS;
}

PetscErrorCode MeasureResult(SWMHD solver)
{
  Result *result = &solver->result;
  Vec exact;
  PetscCall(CountWork(solver, result));
  PetscCall(Integrate(&solver->scheme, solver->u, &result->end));
  for (int k = 0; k < NMEANS; k++) result->change[k] = result->end.mean[k] - solver->start.mean[k];
  result->ready = true;
  result->has_errors = ExactSolutionHolds(solver, result->t);
  if (!result->has_errors) return PETSC_SUCCESS;
  PetscCall(DMGetGlobalVector(solver->grid.dm, &exact));
  PetscCall(FillExact(solver, result->t, false, exact));
  PetscCall(MeanErrors(&solver->grid, solver->u, exact, result->l1, result->l2));
  return DMRestoreGlobalVector(solver->grid.dm, &exact);
}

json_t *RunSummary(SWMHD solver)
{
  const Result *result = &solver->result;
  const Grid *grid = &solver->grid;
  json_t *cells = json_array();
  EACH_DIRECTION (d, grid->dim) json_array_append_new(cells, json_integer(grid->axis[d].cells));
  json_t *summary = json_pack(
      "{sf sI sI sI sI so sI sf so so so}", "time", result->t, "steps", (json_int_t)result->steps, "rejected_steps",
      (json_int_t)result->rejected, "rhs_evaluations", (json_int_t)result->evaluations, "limited_faces",
      (json_int_t)result->limited_faces, "cells", cells, "ranks", (json_int_t)GridRanks(grid), "solve_seconds",
      result->seconds, "min_h", JsonNumber(result->end.min_h), "max_div_hB", JsonNumber(result->end.max_divergence),
      "change", JsonNamed(MEAN_ENTROPY + 1, MEAN_NAMES, result->change));
  if (solver->project_every)
    json_object_set_new(summary, "projection_iterations", json_integer(solver->projection.iterations));
  if (result->has_errors) {
    json_object_set_new(summary, "l1_error", JsonNamed(NFIELDS, CONSERVED_NAMES, result->l1));
    json_object_set_new(summary, "l2_error", JsonNamed(NFIELDS, CONSERVED_NAMES, result->l2));
  }
  return summary;
}

PetscErrorCode WriteSummary(SWMHD solver, json_t *summary)
{
  json_object_set_new(summary, "options", json_loads(solver->files.options_text, 0, NULL));
  json_object_set_new(summary, "version", json_string(SWMHD_VERSION));
  const PetscErrorCode error =
      solver->files.summary ? SummaryWrite(solver->comm, solver->files.summary, summary) : PETSC_SUCCESS;
  json_decref(summary);
  return error;
}
