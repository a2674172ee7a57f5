#include "options/options.h"
#include "options/snapshot.h"
#include "base/text.h"

#include <strings.h>

enum { MAX_LIST = 8, LIST_BYTES = 512 };

static const char *Given(const Options *options, const char *name)
{
  return json_string_value(json_object_get(options->given, name));
}

bool OptionGiven(const Options *options, const char *name) { return Given(options, name) != NULL; }

const char *OptionGivenLike(const Options *options, const char *start)
{
  const char *name;
  json_t *value;
  json_object_foreach(options->given, name, value)
  {
    if (strncmp(name, start, strlen(start)) == 0) return name;
  }
  return NULL;
}

static PetscErrorCode CheckValueIsPresent(const Options *options, const char *name, const char *text)
{
  const CatalogueEntry *entry = CatalogueFind(name);
  if (entry && !*text && !entry->argument) return PETSC_SUCCESS;
  Require(*text || !entry, options->comm, "-%s%s needs a value: %s", options->prefix, name, entry->argument);
  Require(*text || !TextEndsWith(name, "_type"), options->comm, "-%s%s needs a value", options->prefix, name);
  return PETSC_SUCCESS;
}

PetscErrorCode OptionsLoad(Options *options)
{
  const size_t skip = strlen(options->prefix);
  const char *name;
  json_t *all, *value;
  options->given = json_object();
  options->definition = json_object();
  PetscCall(OptionsSnapshot(&all));
  json_object_foreach(all, name, value)
  {
    if (strncasecmp(name, options->prefix, skip) == 0) json_object_set_nocheck(options->given, name + skip, value);
  }
  json_decref(all);

  json_object_foreach(options->given, name, value)
  {
    PetscBool found;
    char dashed[256] = "-";
    PetscCall(CheckValueIsPresent(options, name, json_string_value(value)));
    Append(dashed, sizeof dashed, "%s", name);
    /* Marks it as used for PETSc; OptionsWarnUnread has the better warning. */
    if (CatalogueFind(name)) PetscCall(PetscOptionsHasName(NULL, options->prefix, dashed, &found));
  }
  return PETSC_SUCCESS;
}

PetscErrorCode OptionsDestroy(Options *options)
{
  json_decref(options->given);
  json_decref(options->definition);
  return PETSC_SUCCESS;
}

PetscErrorCode OptionsRefuseUnknown(const Options *options)
{
  const char *name;
  json_t *value;
  json_object_foreach(options->given, name, value)
  {
    char full[512] = "";
    PetscBool used;
    Append(full, sizeof full, "%s%s", options->prefix, name);
    PetscCall(PetscOptionsUsed(NULL, full, &used));
    Require(used || CatalogueFind(name) || strncmp(name, "swmhd", strlen("swmhd")) != 0, options->comm,
            "unknown option -%s; did you mean -%s%s?", full, options->prefix, CatalogueNearest(name));
  }
  return PETSC_SUCCESS;
}

PetscErrorCode OptionsWarnUnread(const Options *options)
{
  for (int e = 0; e < CATALOGUE_LENGTH; e++)
    if (CATALOGUE[e].name && OptionGiven(options, CATALOGUE[e].name) && !options->read[e])
      PetscCall(
          Warn(options->comm, "-%s%s does not apply to this run, and is ignored", options->prefix, CATALOGUE[e].name));
  return PETSC_SUCCESS;
}

PetscErrorCode OptionRefuse(const Options *options, const char *name, const char *reason)
{
  const char *text = Given(options, name);
  Refuse(options->comm, "-%s%s%s%.200s: %s", options->prefix, name, text && *text ? " " : "", text ? text : "", reason);
}

static const char *Read(Options *options, const char *name)
{
  options->read[CatalogueFind(name) - CATALOGUE] = true;
  return Given(options, name);
}

/* Only changes from the default are kept, so a checkpoint still matches when a later release adds options. */
static void Define(Options *options, const char *name, bool changed, const char *value)
{
  if (changed && CatalogueFind(name)->defining) json_object_set_new(options->definition, name, JsonText(value));
}

const char *OptionText(Options *options, const char *name)
{
  const char *text = Read(options, name);
  Define(options, name, text != NULL, text);
  return text;
}

/* Returns the number of items, or more than MAX_LIST if they do not fit. */
static int SplitList(const char *text, char copy[LIST_BYTES], char *items[MAX_LIST])
{
  int count = 0;
  if (snprintf(copy, LIST_BYTES, "%s", text) >= LIST_BYTES) return MAX_LIST + 1;
  while (copy && count < MAX_LIST) items[count++] = TextTrim(strsep(&copy, ","));
  return count + (copy != NULL);
}

PetscErrorCode OptionReals(Options *options, const char *name, int fewest, int most, double *values)
{
  const char *text = Read(options, name);
  char copy[LIST_BYTES], *items[MAX_LIST], canonical[LIST_BYTES] = "", reason[LIST_BYTES] = "";
  bool changed = false;
  if (!text) return PETSC_SUCCESS;
  const int count = SplitList(text, copy, items);
  if (most == 1) Append(reason, sizeof reason, "expected one finite number, with a point for decimals");
  else
    Append(reason, sizeof reason, "expected %s, as %s finite numbers", CatalogueFind(name)->argument,
           fewest == most ? "exactly that many" : "that many");
  if (count != fewest && count != most) return OptionRefuse(options, name, reason);
  for (int k = 0; k < count; k++) {
    const double previous = values[k];
    if (!TextToNumber(items[k], &values[k])) return OptionRefuse(options, name, reason);
    changed |= values[k] != previous;
    Append(canonical, sizeof canonical, "%s%.17g", k ? "," : "", values[k]);
  }
  Define(options, name, changed, canonical);
  return PETSC_SUCCESS;
}

PetscErrorCode OptionReal(Options *options, const char *name, Range range, double *value)
{
  PetscCall(OptionReals(options, name, 1, 1, value));
  if (!OptionGiven(options, name)) return PETSC_SUCCESS;
  if (range == POSITIVE && *value <= 0) return OptionRefuse(options, name, "the value must be positive");
  if (range == NOT_NEGATIVE && *value < 0) return OptionRefuse(options, name, "the value must not be negative");
  return PETSC_SUCCESS;
}

PetscErrorCode OptionInteger(Options *options, const char *name, Range range, PetscInt *value)
{
  double number = (double)*value;
  PetscCall(OptionReal(options, name, range, &number));
  if (!OptionGiven(options, name)) return PETSC_SUCCESS;
  const char *text = Given(options, name);
  if (text[strspn(text, "+-0123456789")]) return OptionRefuse(options, name, "expected a whole number, in digits");
  if (fabs(number) >= (double)PETSC_MAX_INT) return OptionRefuse(options, name, "the value is too large for PetscInt");
  *value = (PetscInt)number;
  return PETSC_SUCCESS;
}

PetscErrorCode OptionState(Options *options, const char *name, Primitive *state)
{
  double w[NFIELDS] = {state->h, state->v1, state->v2, state->B1, state->B2};
  PetscCall(OptionReals(options, name, NFIELDS, NFIELDS, w));
  *state = (Primitive){w[0], w[1], w[2], w[3], w[4]};
  return state->h > 0 ? PETSC_SUCCESS : OptionRefuse(options, name, "the depth h must be positive");
}

static int IndexOf(const char *word, const char *const *choices)
{
  for (int k = 0; choices[k]; k++)
    if (strcasecmp(word, choices[k]) == 0) return k;
  return -1;
}

PetscErrorCode OptionFlag(Options *options, const char *name, bool *value)
{
  static const char *const yes[] = {"", "true", "yes", "on", "1", NULL}, *const no[] = {"false", "no", "off", "0",
                                                                                        NULL};
  const char *text = Read(options, name);
  if (!text) return PETSC_SUCCESS;
  const bool on = IndexOf(text, yes) >= 0;
  if (!on && IndexOf(text, no) < 0) return OptionRefuse(options, name, "expected true or false");
  Define(options, name, on != *value, on ? "true" : "false");
  *value = on;
  return PETSC_SUCCESS;
}

PetscErrorCode OptionChoices(Options *options, const char *name, const char *const *choices, int count, int *values)
{
  const char *text = Read(options, name);
  char copy[LIST_BYTES], *items[MAX_LIST], canonical[LIST_BYTES] = "", reason[LIST_BYTES] = "";
  bool changed = false;
  if (!text) return PETSC_SUCCESS;
  const int given = SplitList(text, copy, items);
  Append(reason, sizeof reason, "expected %s of ", count == 1 ? "one" : "one or two");
  for (int k = 0; choices[k]; k++) Append(reason, sizeof reason, "%s%s", k ? ", " : "", choices[k]);
  for (int k = 0; k < count; k++) {
    const char *item = given == 1 ? items[0] : given == 2 && count == 2 ? items[k] : "";
    const int index = IndexOf(item, choices);
    if (index < 0) return OptionRefuse(options, name, reason);
    changed |= index != values[k];
    values[k] = index;
    Append(canonical, sizeof canonical, "%s%s", k ? "," : "", choices[index]);
  }
  Define(options, name, changed, canonical);
  return PETSC_SUCCESS;
}
