/* The problems by name, and the options that a client's problem has of its own. */
#include "options/snapshot.h"
#include "problems/problem.h"

OPTION(PROBLEM, PROBLEM_OPTIONS, "swmhd_problem", "NAME", NULL, LEADING,
       "riemann, manufactured, rotor, alfven, vortex, orszag_tang, lauter or custom [riemann]");

static PetscFunctionList problems;

/* problem → the names that its create function has been seen to read. PETSc marks an option as used only once. */
static json_t *seen_reading;

static PetscErrorCode Forget(void)
{
  PetscFunctionBeginUser;
  json_decref(seen_reading);
  ReturnCall(PetscFunctionListDestroy(&problems));
}

static PetscErrorCode RegisterBuiltIn(void)
{
  PetscFunctionBeginUser;
  if (problems) PetscFunctionReturn(PETSC_SUCCESS);
  seen_reading = json_object();
  PetscCall(PetscFunctionListAdd(&problems, "riemann", CreateRiemann));
  PetscCall(PetscFunctionListAdd(&problems, "manufactured", CreateManufactured));
  PetscCall(PetscFunctionListAdd(&problems, "rotor", CreateRotor));
  PetscCall(PetscFunctionListAdd(&problems, "alfven", CreateAlfven));
  PetscCall(PetscFunctionListAdd(&problems, "vortex", CreateVortex));
  PetscCall(PetscFunctionListAdd(&problems, "orszag_tang", CreateOrszagTang));
  PetscCall(PetscFunctionListAdd(&problems, "lauter", CreateLauter));
  PetscCall(PetscFunctionListAdd(&problems, "custom", CreateCustom));
  ReturnCall(PetscRegisterFinalize(Forget));
}

PetscErrorCode SWMHDProblemRegister(const char *name, PetscErrorCode (*create)(SWMHDProblem *))
{
  PetscFunctionBeginUser;
  PetscCall(RegisterBuiltIn());
  ReturnCall(PetscFunctionListAdd(&problems, name, create));
}

static PetscErrorCode RefuseName(const Options *options, const char *name)
{
  char known[MESSAGE_SIZE] = "";
  const char **names;
  int count;
  PetscFunctionBeginUser;
  PetscCall(PetscFunctionListGet(problems, &names, &count));
  for (int k = 0; k < count; k++) Append(known, sizeof known, "%s%s", k ? ", " : "", names[k]);
  PetscCall(PetscFree(names));
  Refuse(options->comm, "-%s%s %.200s: expected one of %s", options->prefix, PROBLEM.name, name, known);
}

/* Runs the create function, and notes what it read through PETSc's own calls, for the check of a restart. */
static PetscErrorCode CreateAndWatch(Problem *problem, PetscErrorCode (*create)(SWMHDProblem *))
{
  json_t *before, *after, *value;
  const char *name;
  PetscFunctionBeginUser;
  if (!json_object_get(seen_reading, problem->name))
    json_object_set_new_nocheck(seen_reading, problem->name, json_object());
  json_t *seen = json_object_get(seen_reading, problem->name);
  PetscCall(OptionsUnused(&before));
  const PetscErrorCode error = create(&problem->base);
  PetscCall(OptionsUnused(&after));
  json_object_foreach (before, name, value)
    if (!json_object_get(after, name)) json_object_set_nocheck(seen, name, json_true());
  json_decref(before);
  json_decref(after);
  PetscCall(error);

  json_t *all, *own = json_object();
  PetscCall(OptionsSnapshot(&all));
  json_object_foreach (all, name, value) {
    const size_t skip = strlen(problem->options->prefix);
    const bool declared = strlen(name) > skip && json_object_get(problem->options->read, name + skip);
    if (json_object_get(seen, name) && !declared) json_object_set_nocheck(own, name, value);
  }
  problem->own_options = JsonTexts("", own);
  json_decref(own);
  json_decref(all);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An option that only custom has, if one is given. */
static const char *CustomOption(const Options *options)
{
  const char *name;
  json_t *value;
  json_object_foreach (options->given, name, value) {
    const Option *option = CatalogueFind(name);
    if (option && (option->traits & SELECTS_CUSTOM)) return name;
  }
  return NULL;
}

PetscErrorCode ProblemCreate(Options *options, bool prefer_custom, Problem *problem)
{
  PetscErrorCode (*create)(SWMHDProblem *);
  const char *implies_custom = CustomOption(options), *name = OptionText(options, &PROBLEM);
  PetscFunctionBeginUser;
  if (!name) name = problem->name[0] ? problem->name : implies_custom || prefer_custom ? "custom" : "riemann";
  PetscCall(RegisterBuiltIn());
  PetscCall(PetscFunctionListFind(problems, name, &create));
  if (!create) ReturnCall(RefuseName(options, name));
  problem->is_custom = create == CreateCustom;
  Require(!implies_custom || problem->is_custom, options->comm,
          "-%s%s sets the state of the problem custom, but the problem is %s", options->prefix, implies_custom, name);
  if (name != problem->name) PetscCall(PetscStrncpy(problem->name, name, sizeof problem->name));

  const SWMHDAxis axis = UniformAxis(-1, 1, 100, SWMHD_PERIODIC);
  problem->base = (SWMHDProblem){.dim = 1, .x = axis, .y = axis, .gravity = 1, .end_time = 1};
  problem->options = options;
  PetscCall(CreateAndWatch(problem, create));
  Require(problem->base.initial || problem->is_custom, options->comm, "the problem %s sets no initial state", name);
  ReturnCall(OptionsRefuseUnknown(options));
}
