/* Prepares the command line for PETSc, which misreads some of what people type and cannot report it.

   Options files are opened here and replaced by their words. A formula may start with a minus, and in a file it may
   hold spaces without quotes. A word that belongs to no option is an error. Needs no running PETSc. */
#pragma once

#include "base/report.h"

/* Words one after the other, each ended by a zero byte. Release `bytes` with free(). */
typedef struct {
  char *bytes;
  size_t size;
} Words;

bool ArgumentsPrepare(int argc, char **argv, Words *words, Trouble *trouble);

/* Walks through the options files that ArgumentsPrepare met in this process, from NULL to NULL. */
const char *ArgumentsNextFile(const char *previous);
