/* The columns of the history. Those of format 1 keep their places, and later ones follow. */
#pragma once

#include "model/model.h"

enum { FIRST_MEAN = 3, MAX_COLUMNS = 32 + MAX_TERMS };

typedef struct {
  char header[MESSAGE_SIZE];
  int count;
  double values[MAX_COLUMNS];
} Columns;

/* The header alone. */
void ColumnsName(const Model *model, Columns *columns);

PetscErrorCode ColumnsMeasure(Model *model, PetscInt step, double t, double dt, Vec u, Columns *columns);
