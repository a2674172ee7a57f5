/* PETSc's own options, where they do not simply work. */
#pragma once

#include "options/options.h"

/* Refuses those that cannot work here and warns of those that do nothing. One that PETSc has renamed is put under the
   name that this version reads. */
PetscErrorCode PetscOptionsVet(Options *options);

/* Whether one of them shows the solution at the DM's coordinates. */
bool PetscOptionsNeedCoordinates(const Options *options);
