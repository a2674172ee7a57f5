/* Keeps two runs from writing one file. Not collective.

   The lock is on a hidden file beside it, because the file itself is replaced, and is opened and closed by libraries,
   which would drop a lock. A lock ends with its process, so one that a kill left stops nobody. */
#pragma once

#include "files/file.h"

typedef struct {
  char *lock_path; /* NULL if nothing is held */
  int descriptor;
} Claim;

/* Refuses a file that another process has claimed. Where there are no locks, it claims nothing and succeeds. */
bool ClaimTake(Claim *claim, const char *path, Trouble *trouble);
void ClaimRelease(Claim *claim);
