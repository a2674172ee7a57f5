/* The options that a client's problem declares. */
#include "problems/problem.h"

#include <ctype.h>

enum { MAX_NAME = 128 };

/* Fills `option` and its `name`, lists it if -help is given, and marks it as used for PETSc. */
static PetscErrorCode Declare(const Problem *problem, const char *given, char name[MAX_NAME], Option *option,
                              const char *shown_default)
{
  const Options *options = problem->options;
  char line[MESSAGE_SIZE] = "", dashed[MAX_NAME + 1] = "-";
  PetscBool found, help;
  PetscFunctionBeginUser;
  given += *given == '-';
  PetscCheck(*given && strlen(given) < MAX_NAME, options->comm, PETSC_ERR_ARG_SIZ,
             "an option needs a name of under %d characters", MAX_NAME);
  PetscCheck(!CatalogueFind(given), options->comm, PETSC_ERR_ARG_WRONG, "-%s is already an option of swmhd", given);
  for (size_t k = 0; k <= strlen(given); k++) name[k] = (char)tolower((unsigned char)given[k]);
  option->name = name;
  option->traits = KEPT;
  Append(dashed, sizeof dashed, "%s", name);
  PetscCall(PetscOptionsHasName(NULL, options->prefix, dashed, &found));
  const char *text = OptionGiven(options, name);
  Require(!text || *text || !option->argument, options->comm, "-%s%s needs a value", options->prefix, name);

  Option listed = *option;
  listed.fallback = shown_default;
  CatalogueDescribe(&listed, line, sizeof line);
  PetscCall(PetscOptionsHasHelp(NULL, &help));
  if (help) PetscCall(PetscPrintf(options->comm, "The problem %s has\n%s", problem->name, line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SWMHDProblemOptionReal(SWMHDProblem *problem, const char *name, const char *help, PetscReal *value)
{
  char own[MAX_NAME], shown[32] = "";
  Option option = {.argument = "X", .help = help};
  PetscFunctionBeginUser;
  Append(shown, sizeof shown, "%g", *value);
  PetscCall(Declare((Problem *)problem, name, own, &option, shown));
  ReturnCall(OptionReal(((Problem *)problem)->options, &option, value));
}

PetscErrorCode SWMHDProblemOptionInt(SWMHDProblem *problem, const char *name, const char *help, PetscInt *value)
{
  char own[MAX_NAME], shown[32] = "";
  Option option = {.argument = "N", .help = help};
  PetscFunctionBeginUser;
  Append(shown, sizeof shown, "%ld", (long)*value);
  PetscCall(Declare((Problem *)problem, name, own, &option, shown));
  ReturnCall(OptionInteger(((Problem *)problem)->options, &option, value));
}

PetscErrorCode SWMHDProblemOptionBool(SWMHDProblem *problem, const char *name, const char *help, PetscBool *value)
{
  char own[MAX_NAME];
  Option option = {.help = help};
  bool on = *value;
  PetscFunctionBeginUser;
  PetscCall(Declare((Problem *)problem, name, own, &option, on ? "true" : "false"));
  PetscCall(OptionFlag(((Problem *)problem)->options, &option, &on));
  *value = on ? PETSC_TRUE : PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
