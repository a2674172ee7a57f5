/* A table of numbers as a spreadsheet, numpy or a person writes it. Not collective. */
#pragma once

#include "base/report.h"

enum { MAX_WANTED = 8 };

typedef struct {
  size_t rows;
  double *values;           /* the wanted columns of each row, zero where absent; NULL after trouble */
  long *lines;              /* the line that each row is on */
  bool present[MAX_WANTED]; /* which wanted columns the file has */
  char ignored[256];        /* the names of its other columns */
} Table;

/* Reads the `count` columns in `names`, in any order and letter case. The header is the first line that has the
   first `required` of them. */
bool TableRead(const char *path, int count, int required, const char *const *names, Table *table, Trouble *trouble);
void TableFree(Table *table);
