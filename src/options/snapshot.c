#include "options/snapshot.h"

#include <ctype.h>

/* Names are case-blind in PETSc, so they are kept in lower case. */
static void Remember(json_t *all, const char *name, const char *value)
{
  char key[256] = "";
  Append(key, sizeof key, "%s", name);
  for (char *c = key; *c; c++) *c = (char)tolower((unsigned char)*c);
  if (!json_object_get(all, key))
    json_object_set_new_nocheck(all, key, json_string_nocheck(value ? value + strspn(value, " ") : ""));
}

/* PETSc lists the unused options exactly, but the others only as one string in which values can look like names. */
PetscErrorCode OptionsSnapshot(json_t **all)
{
  char **names, **values, *joined;
  PetscInt count;
  *all = json_object();
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt k = 0; k < count; k++) Remember(*all, names[k], values[k]);
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));

  PetscCall(PetscOptionsGetAll(NULL, &joined));
  for (char *rest = joined, *word; (word = strsep(&rest, " "));) {
    const char *value;
    PetscBool found = PETSC_FALSE, valid, used = PETSC_FALSE;
    PetscCall(PetscOptionsValidKey(word, &valid));
    if (valid && strlen(word) < 256) PetscCall(PetscOptionsUsed(NULL, word + 1, &used));
    if (used) PetscCall(PetscOptionsFindPair(NULL, NULL, word, &value, &found));
    if (found) Remember(*all, word + 1, value);
  }
  return PetscFree(joined);
}
