/* The two tasks that use SLEPc. */
#pragma once

#include "solver/solver.h"

PetscErrorCode Verify(SWMHD solver, PetscViewer viewer);
PetscErrorCode Spectrum(SWMHD solver, PetscViewer viewer);
