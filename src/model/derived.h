/* -swmhd_output_fields: fields that follow from the state, by the scheme's own differences. */
#pragma once

#include "files/frame.h"
#include "model/model.h"

enum { MAX_DERIVED = 6 };

typedef struct {
  int count, kind[MAX_DERIVED];
  DerivedField fields[MAX_DERIVED];
  double *values; /* the fields one after the other */
} Derived;

PetscErrorCode DerivedConfigure(Options *options, Derived *derived);
PetscErrorCode DerivedDestroy(Derived *derived);

/* Fills the fields for a state, or with their change for a small change `du` of it. */
PetscErrorCode DerivedCompute(Derived *derived, Model *model, double t, Vec u);
PetscErrorCode DerivedComputeChange(Derived *derived, Model *model, double t, Vec u, Vec du);
