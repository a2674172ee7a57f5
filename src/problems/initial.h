/* Puts a problem on a grid. */
#pragma once

#include "problems/problem.h"

/* Fills u, less the field of a potential, and `bottom`, which has one height for each cell of the block. Refuses a
   state that is not physical. */
PetscErrorCode ProblemFill(Problem *problem, const Grid *grid, double t, double *bottom, Vec u);
