/* Strict reading of one solver's options from PETSc's database.

   Names are those of the catalogue. A reader leaves its result alone if the option is absent. An option should be
   read only if it applies to the run: one that is given and never read gets a warning. */
#pragma once

#include "equations/state.h"
#include "options/catalogue.h"
#include "base/json.h"

typedef struct {
  MPI_Comm comm;
  char prefix[128];
  json_t *given;      /* name → text, for every option under the prefix */
  json_t *definition; /* name → value, for the defining options that differ from their defaults */
  bool read[MAX_CATALOGUE];
} Options;

typedef enum { ANY_NUMBER, NOT_NEGATIVE, POSITIVE } Range;

/* Refuses an option of the catalogue that lacks its value. */
PetscErrorCode OptionsLoad(Options *options);
PetscErrorCode OptionsDestroy(Options *options);

/* Refuses a -swmhd_* option that is not in the catalogue and that no problem has read. */
PetscErrorCode OptionsRefuseUnknown(const Options *options);
PetscErrorCode OptionsWarnUnread(const Options *options);

/* These two do not count as reading. */
bool OptionGiven(const Options *options, const char *name);
const char *OptionGivenLike(const Options *options, const char *start);

/* The option's text, or NULL. */
const char *OptionText(Options *options, const char *name);
PetscErrorCode OptionReal(Options *options, const char *name, Range range, double *value);
PetscErrorCode OptionInteger(Options *options, const char *name, Range range, PetscInt *value);
PetscErrorCode OptionFlag(Options *options, const char *name, bool *value);
/* A list of `fewest` or of `most` numbers; `values` has room for `most`. */
PetscErrorCode OptionReals(Options *options, const char *name, int fewest, int most, double *values);
PetscErrorCode OptionState(Options *options, const char *name, Primitive *state);
/* One or two indices into the NULL-ended `choices`; a single word stands for all. */
PetscErrorCode OptionChoices(Options *options, const char *name, const char *const *choices, int count, int *values);

/* Refuses the option's value, giving `reason`. */
PetscErrorCode OptionRefuse(const Options *options, const char *name, const char *reason);
