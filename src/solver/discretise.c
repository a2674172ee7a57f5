/* Builds the grid, the scheme and the initial state that the options describe. */
#include "problems/initial.h"
#include "solver/solver.h"
#include "space/scan.h"

static PetscErrorCode FindEquilibrium(void *context, double t, const double **h)
{
  SWMHD solver = context;
  Equilibrium *equilibrium = &solver->equilibrium;
  const Grid *grid = &solver->grid;
  Trouble trouble = {""};
  const bool stale = !equilibrium->h || (equilibrium->varies && t != equilibrium->t);
  if (!equilibrium->h) PetscCall(PetscMalloc1(GridLocalCells(grid), &equilibrium->h));
  *h = equilibrium->h;
  if (!stale) return PETSC_SUCCESS;

  equilibrium->varies = FormulaUses(equilibrium->formula, 't');
  equilibrium->t = t;
  EACH_SITE (s, grid) {
    const SWMHDPoint point = SitePoint(grid, s, t, BottomAt(&solver->scheme.window, s));
    equilibrium->h[s.index] = FormulaChecked(equilibrium->formula, grid->dim, point, true, &trouble);
  }
  return TroubleRaise(solver->comm, &trouble);
}

static PetscErrorCode CreateGrid(SWMHD solver)
{
  SWMHDProblem *problem = &solver->problem.base;
  const Axis *axis = solver->grid.axis;
  const int dim = (int)problem->dim;
  PetscCall(GridCreate(solver->comm, solver->options.prefix, dim, solver->axis,
                       SchemeReach(solver->method, &solver->physics), &solver->grid));
  EACH_DIRECTION (d, dim)
    *(d ? &problem->y : &problem->x) =
        (SWMHDAxis){axis[d].low, axis[d].high, axis[d].cells, {axis[d].boundary[0], axis[d].boundary[1]}};
  return GridRequireRoom(solver->comm, dim, (double[]){(double)axis[0].cells, (double)axis[1].cells},
                         2 + solver->stepper.integrator.vectors);
}

static PetscErrorCode FillState(SWMHD solver, double *bottom)
{
  const Grid *grid = &solver->grid;
  PetscCall(ProblemFill(&solver->problem, grid, solver->method.order, solver->start_time, bottom, solver->u));
  EACH_SITE (s, grid) solver->has_bottom |= bottom[s.index] != 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &solver->has_bottom, 1, MPI_C_BOOL, MPI_LOR, solver->comm));
  return solver->has_bottom ? WindowSetBottom(&solver->scheme.window, bottom) : PETSC_SUCCESS;
}

PetscErrorCode Discretise(SWMHD solver)
{
  double *bottom;
  const double *equilibrium;
  solver->physics.find_equilibrium = FindEquilibrium;
  solver->physics.equilibrium_context = solver;
  PetscCall(CreateGrid(solver));
  PetscCall(SchemeCreate(&solver->grid, solver->method, &solver->physics, &solver->scheme));
  PetscCall(DMCreateGlobalVector(solver->grid.dm, &solver->u));
  PetscCall(PetscObjectSetName((PetscObject)solver->u, "u"));

  PetscCall(PetscMalloc1(GridLocalCells(&solver->grid), &bottom));
  const PetscErrorCode error = FillState(solver, bottom);
  PetscCall(PetscFree(bottom));
  PetscCall(error);
  PetscCall(InputRelease(&solver->problem.input));

  if (solver->physics.cooling > 0) PetscCall(FindEquilibrium(solver, solver->start_time, &equilibrium));
  if (GridHas(&solver->grid, SWMHD_INFLOW)) PetscCall(HaloHold(&solver->scheme.window.halo, solver->u));
  if (solver->has_bottom) PetscCall(ScanBottom(&solver->scheme, solver->u));
  if (GridHas(&solver->grid, SWMHD_WALL))
    PetscCall(FieldCrossesWall(&solver->scheme, solver->u, &solver->field_crosses_wall));
  if (!solver->project_every) return PETSC_SUCCESS;
  PetscCall(ProjectionCreate(&solver->scheme, solver->options.prefix, &solver->projection));
  return ProjectionApply(&solver->projection, solver->u);
}
