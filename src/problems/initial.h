/* Puts a problem on a grid. */
#pragma once

#include "problems/problem.h"

/* Fills u, and `bottom`, which has one height for each cell of the block. `order` is that of the central difference
   in which the field of a potential has no divergence. Refuses a state that is not physical. */
PetscErrorCode ProblemFill(Problem *problem, const Grid *grid, int order, double t, double *bottom, Vec u);

/* The height of the bottom at any point; zero if it comes from a file. */
double ProblemBottom(const Problem *problem, int dim, SWMHDPoint point, Trouble *trouble);

/* Adds hB = (∂A/∂y, −∂A/∂x) to the block, for the problem's potential A. */
PetscErrorCode AddPotentialField(const Problem *problem, const Grid *grid, int order, Conserved *block,
                                 Trouble *trouble);
