/* Writes eigenmodes as frames of ordinary output. */
#pragma once

#include "solver/solver.h"

#include <slepceps.h>

/* Frame k belongs to eigenvalue k. Of a conjugate pair, the first has the mode's real part and the second its
   imaginary part. `eps` holds eigenvectors of the Jacobian in units of its scale. */
PetscErrorCode WriteModes(SWMHD solver, EPS eps, PetscInt count);
