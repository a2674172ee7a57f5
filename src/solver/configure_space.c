/* Reads the options that define the problem in space: the domain, the scheme and the physics. */
#include "solver/solver.h"

static PetscErrorCode ConfigureAxis(Options *options, int d, Axis *axis)
{
  static const char *const cells[] = {"da_grid_x", "da_grid_y"}, *const stretch[] = {"swmhd_stretch_x",
                                                                                     "swmhd_stretch_y"};
  static const char *const boundary[] = {"swmhd_bc_x", "swmhd_bc_y"};
  int ends[2] = {(int)axis->boundary[0], (int)axis->boundary[1]};
  const Axis before = *axis;
  PetscCall(OptionInteger(options, cells[d], POSITIVE, &axis->cells));
  PetscCall(OptionReal(options, stretch[d], POSITIVE, &axis->stretch));
  PetscCall(OptionChoices(options, boundary[d], BOUNDARY_NAMES, 2, ends));
  if ((ends[0] == SWMHD_PERIODIC) != (ends[1] == SWMHD_PERIODIC))
    return OptionRefuse(options, boundary[d], "if one end is periodic, both must be");
  for (int end = 0; end < 2; end++) axis->boundary[end] = (SWMHDBoundary)ends[end];
  /* A file's edges give way to options that describe another grid, which its points must then match. */
  if (axis->cells != before.cells || OptionGiven(options, stretch[d]) || OptionGiven(options, "swmhd_domain") ||
      OptionGiven(options, "da_refine"))
    axis->edges = NULL;
  return PETSC_SUCCESS;
}

static PetscErrorCode ConfigureDimension(SWMHD solver)
{
  SWMHDProblem *problem = &solver->problem.base;
  Options *options = &solver->options;
  const Input *input = &solver->problem.input;
  const PetscInt own_dim = problem->dim;
  for (int d = 0; d < 2; d++) {
    const SWMHDAxis own = d ? problem->y : problem->x;
    solver->axis[d] = (Axis){own.low, own.high, own.cells, {own.boundary[0], own.boundary[1]}, 1, NULL};
    if (d < input->dim) InputSuggestAxis(input, d, &solver->axis[d]);
  }
  if (own_dim == 1)
    solver->axis[1] = (Axis){
        solver->axis[0].low, solver->axis[0].high, solver->axis[0].cells, {SWMHD_PERIODIC, SWMHD_PERIODIC}, 1, NULL};
  PetscCall(OptionInteger(options, "swmhd_dim", ANY_NUMBER, &problem->dim));
  if (problem->dim != 1 && problem->dim != 2) return OptionRefuse(options, "swmhd_dim", "expected 1 or 2");
  if (problem->dim < own_dim) return OptionRefuse(options, "swmhd_dim", "this problem has two dimensions");
  return PETSC_SUCCESS;
}

static PetscErrorCode ConfigureDomain(SWMHD solver)
{
  SWMHDProblem *problem = &solver->problem.base;
  Options *options = &solver->options;
  Axis *axis = solver->axis;
  double ends[4] = {axis[0].low, axis[0].high, axis[1].low, axis[1].high}, cells[2] = {1, 1};
  PetscInt refinements = 0;
  PetscCall(OptionReals(options, "swmhd_domain", 2, 2 * (int)problem->dim, ends));
  PetscCall(OptionInteger(options, "da_refine", NOT_NEGATIVE, &refinements));
  EACH_DIRECTION (d, problem->dim) {
    axis[d].low = ends[2 * d], axis[d].high = ends[2 * d + 1];
    if (!(axis[d].low < axis[d].high))
      return OptionRefuse(options, "swmhd_domain", "each low end must be below its high end");
    PetscCall(ConfigureAxis(options, d, &axis[d]));
    cells[d] = (double)axis[d].cells * pow(2, (double)refinements);
  }
  return GridRequireRoom(solver->comm, (int)problem->dim, cells, 4);
}

static PetscErrorCode ConfigureMethod(SWMHD solver)
{
  Options *options = &solver->options;
  int flux = FLUX_ES1, janhunen = JANHUNEN_CELL;
  PetscInt order = 1;
  PetscCall(OptionChoices(options, "swmhd_flux", FLUX_NAMES, 1, &flux));
  PetscCall(OptionChoices(options, "swmhd_janhunen", JANHUNEN_NAMES, 1, &janhunen));
  PetscCall(OptionInteger(options, "swmhd_order", ANY_NUMBER, &order));
  if (order != 1 && order != 2 && order != 5) return OptionRefuse(options, "swmhd_order", "expected 1, 2 or 5");
  if (order > 1 && flux == FLUX_ROE) return OptionRefuse(options, "swmhd_order", "-swmhd_flux roe has order 1 only");
  if (order > 1 && janhunen == JANHUNEN_PAPER)
    return OptionRefuse(options, "swmhd_order", "-swmhd_janhunen paper has order 1 only");
  solver->method = (Method){(Flux)flux, (int)order, (Janhunen)janhunen, flux == FLUX_ES1 || flux == FLUX_ES2};
  if (solver->method.positivity) PetscCall(OptionFlag(options, "swmhd_positivity", &solver->method.positivity));

  PetscCall(OptionInteger(options, "swmhd_project", NOT_NEGATIVE, &solver->project_every));
  EACH_DIRECTION (d, solver->problem.base.dim)
    if (solver->project_every && AxisHas(&solver->axis[d], SWMHD_INFLOW))
      return OptionRefuse(options, "swmhd_project",
                          "an inflow boundary fixes the field that enters, so the projection could raise the energy");
  return PETSC_SUCCESS;
}

static PetscErrorCode ConfigurePhysics(SWMHD solver)
{
  Options *options = &solver->options;
  Physics *physics = &solver->physics;
  SWMHDProblem *problem = &solver->problem.base;
  PetscCall(OptionReal(options, "swmhd_gravity", POSITIVE, &problem->gravity));
  *physics = (Physics){.g = problem->gravity, .problem = problem};
  PetscCall(OptionReal(options, "swmhd_coriolis", ANY_NUMBER, &physics->coriolis));
  if (problem->dim == 2) PetscCall(OptionReal(options, "swmhd_beta", ANY_NUMBER, &physics->beta));
  PetscCall(OptionReal(options, "swmhd_resistivity", NOT_NEGATIVE, &physics->resistivity));
  PetscCall(OptionReal(options, "swmhd_viscosity", NOT_NEGATIVE, &physics->viscosity));
  PetscCall(OptionReal(options, "swmhd_drag", NOT_NEGATIVE, &physics->drag));
  PetscCall(OptionReal(options, "swmhd_cooling", NOT_NEGATIVE, &physics->cooling));
  PetscCall(FormulaFromOption(options, "swmhd_equilibrium_h", "xytb", &solver->equilibrium.formula));
  const bool cools = OptionGiven(options, "swmhd_cooling");
  if (cools && !solver->equilibrium.formula)
    return OptionRefuse(options, "swmhd_cooling", "it needs -swmhd_equilibrium_h, the depth to relax to");
  if (!cools && solver->equilibrium.formula)
    return OptionRefuse(options, "swmhd_equilibrium_h", "it needs -swmhd_cooling, the rate to relax at");
  return FormulaCheckDimension(solver->equilibrium.formula, (int)problem->dim);
}

PetscErrorCode ConfigureSpace(SWMHD solver)
{
  PetscCall(ProblemCreate(&solver->options, &solver->problem));
  PetscCall(OptionsRefuseUnknown(&solver->options));
  PetscCall(ConfigureDimension(solver));
  PetscCall(ConfigureDomain(solver));
  PetscCall(ConfigureMethod(solver));
  return ConfigurePhysics(solver);
}
