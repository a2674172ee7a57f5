/* Eigenpairs of a large real matrix from SLEPc, with defaults that suit a wave operator. */
#pragma once

#include "analysis/modes.h"
#include "options/options.h"

/* `size` is the order of magnitude of the largest eigenvalue. */
PetscErrorCode EigenvaluesFind(const Options *options, Mat matrix, double size, Modes *modes);

/* Those of the complex matrix real + i·imaginary that are nearest to a target. `imaginary` may be NULL. */
PetscErrorCode EigenvaluesNear(const Options *options, Mat real, Mat imaginary, Complex target, double size,
                               Modes *modes);
