/* Tells whether a vector is still the one, with the same values, that was seen last. */
#pragma once

#include "base/compat.h"

typedef struct {
  PetscObjectId id;
  PetscObjectState state;
} Stamp;

/* Says whether `u` differs from the stamp, and stamps it. */
PetscErrorCode StampRenew(Stamp *stamp, Vec u, bool *changed);
