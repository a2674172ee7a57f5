/* Signs, in the state at the start or at the end, that a run is not what its user wants. All are collective. */
#pragma once

#include "model/model.h"

PetscErrorCode CautionsFind(Model *model, double t);
PetscErrorCode CautionsView(const Model *model, PetscViewer viewer);

/* At the end of an unprotected run, warns if its field shows the damage. */
PetscErrorCode WarnOfDamage(Model *model, double t, const Integrals *end);
