/* Changes to a file that a kill leaves either undone or sure to be finished. Not collective.

   What goes beyond the old end is written at once. What would replace old bytes is held back, then stored as a
   journal at the end of the file, then put in place, and last the journal is cut off. */
#pragma once

#include "base/compat.h"

#include <stdint.h>

typedef struct {
  int descriptor;
  bool failed;
  uint64_t old_size, size; /* the latter counts what has been written since */
  unsigned char *patches;  /* one after another: a place, a length, and so many bytes */
  size_t patch_bytes, capacity;
} Journal;

/* Finishes the change that a kill interrupted, if there is one. Returns false if that fails. */
bool JournalFinish(const char *path);

bool JournalOpen(Journal *journal, const char *path);
bool JournalRead(Journal *journal, uint64_t at, size_t size, void *bytes); /* zeros beyond the end */
void JournalWrite(Journal *journal, uint64_t at, size_t size, const void *bytes);

/* If `commit`, and no write has failed, makes the change and leaves the file with `size` bytes. Else undoes it. Returns
   whether the change was made. */
bool JournalClose(Journal *journal, bool commit, uint64_t size);
