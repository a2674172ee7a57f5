#include "problems/problem.h"

static PetscFunctionList problems;

static PetscErrorCode Forget(void) { return PetscFunctionListDestroy(&problems); }

static PetscErrorCode RegisterBuiltIn(void)
{
  if (problems) return PETSC_SUCCESS;
  PetscCall(PetscFunctionListAdd(&problems, "riemann", CreateRiemann));
  PetscCall(PetscFunctionListAdd(&problems, "manufactured", CreateManufactured));
  PetscCall(PetscFunctionListAdd(&problems, "rotor", CreateRotor));
  PetscCall(PetscFunctionListAdd(&problems, "alfven", CreateAlfven));
  PetscCall(PetscFunctionListAdd(&problems, "vortex", CreateVortex));
  PetscCall(PetscFunctionListAdd(&problems, "orszag_tang", CreateOrszagTang));
  PetscCall(PetscFunctionListAdd(&problems, "custom", CreateCustom));
  return PetscRegisterFinalize(Forget);
}

PetscErrorCode SWMHDProblemRegister(const char *name, PetscErrorCode (*create)(SWMHDProblem *))
{
  PetscCall(RegisterBuiltIn());
  return PetscFunctionListAdd(&problems, name, create);
}

static PetscErrorCode RefuseName(const Options *options, const char *name)
{
  char known[MESSAGE_SIZE] = "";
  const char **names;
  int count;
  PetscCall(PetscFunctionListGet(problems, &names, &count));
  for (int k = 0; k < count; k++) Append(known, sizeof known, "%s%s", k ? ", " : "", names[k]);
  PetscCall(PetscFree(names));
  Refuse(options->comm, "-%sswmhd_problem %.200s: expected one of %s", options->prefix, name, known);
}

PetscErrorCode ProblemCreate(Options *options, Problem *problem)
{
  PetscErrorCode (*create)(SWMHDProblem *);
  const char *implies_custom = OptionGivenLike(options, "swmhd_initial_"), *name = OptionText(options, "swmhd_problem");
  if (implies_custom && !CatalogueFind(implies_custom)) return OptionsRefuseUnknown(options);
  if (!name) name = problem->name[0] ? problem->name : implies_custom ? "custom" : "riemann";
  PetscCall(RegisterBuiltIn());
  PetscCall(PetscFunctionListFind(problems, name, &create));
  if (!create) return RefuseName(options, name);
  Require(!implies_custom || create == CreateCustom, options->comm,
          "-%s%s sets the state of the problem custom, but the problem is %s", options->prefix, implies_custom, name);
  if (name != problem->name) PetscCall(PetscStrncpy(problem->name, name, sizeof problem->name));

  const SWMHDAxis axis = UniformAxis(-1, 1, 100, SWMHD_PERIODIC);
  problem->base = (SWMHDProblem){.dim = 1, .x = axis, .y = axis, .gravity = 1, .end_time = 1};
  problem->options = options;
  PetscCall(create(&problem->base));
  Require(problem->base.initial || create == CreateCustom, options->comm, "the problem %s sets no initial state", name);
  return FormulaFromOption(options, "swmhd_bottom", "xy", &problem->bottom);
}

PetscErrorCode ProblemDestroy(Problem *problem)
{
  for (int k = 0; k < NFIELDS; k++) PetscCall(FormulaDestroy(&problem->initial[k]));
  PetscCall(FormulaDestroy(&problem->potential));
  PetscCall(FormulaDestroy(&problem->bottom));
  PetscCall(InputClose(&problem->input));
  return PetscFree(problem->base.context);
}

SWMHDAxis UniformAxis(double low, double high, PetscInt cells, SWMHDBoundary boundary)
{
  return (SWMHDAxis){low, high, cells, {boundary, boundary}};
}

bool ProblemIsFreeInY(const SWMHDProblem *problem)
{
  const SWMHDBoundary *ends = problem->y.boundary;
  return problem->dim == 1 || ends[0] == SWMHD_PERIODIC || (ends[0] == SWMHD_OUTFLOW && ends[1] == SWMHD_OUTFLOW);
}

bool ProblemFitsWave(const SWMHDProblem *problem, double period)
{
  const double periods = (problem->x.high - problem->x.low) / period;
  return problem->x.boundary[0] == SWMHD_PERIODIC && fabs(periods - round(periods)) <= 1e-12 * periods &&
         ProblemIsFreeInY(problem);
}
