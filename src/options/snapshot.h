/* A look at PETSc's options database that marks nothing as used. */
#pragma once

#include "base/json.h"

/* Every option, as name → text. */
PetscErrorCode OptionsSnapshot(json_t **all);

/* Those that nothing has read yet. */
PetscErrorCode OptionsUnused(json_t **unused);
