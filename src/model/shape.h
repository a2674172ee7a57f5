/* The options of the grid. */
#pragma once

#include "problems/problem.h"

/* Whether they ask for the sphere. */
bool ShapeAsksForSphere(const Options *options);

/* `wavenumber` is that of a spectrum along x, or NaN. The problem gets the dimension and the radius in force. */
PetscErrorCode ShapeConfigure(Problem *problem, double wavenumber, Shape *shape);
