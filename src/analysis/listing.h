/* What a spectrum shows, for people and in the summary. It claims no more than the eigenvalues that were found can. */
#pragma once

#include "analysis/modes.h"
#include "driver/driver.h"

PetscErrorCode ListModes(const Modes *modes, PetscViewer viewer, json_t *summary);

/* The largest stable CFL number of the driver's integrator. */
PetscErrorCode ListStability(const Modes *modes, const Driver *driver, PetscViewer viewer, json_t *summary);
