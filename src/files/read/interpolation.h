/* A file's state at the centres of a run's cells. It runs on rank 0 alone, and holds four rows at a time.

   Along each direction in turn it takes the cubic through the four nearest points, with less curvature where the data
   are rough. It works on h + b and hB, so that a level surface and a uniform hB stay so. */
#pragma once

#include "files/read/points.h"

enum { STENCIL = 4 };

typedef struct {
  const Input *input;
  const Grid *grid;
  const Fit *fit;
  Cell *source;           /* a row of the file */
  Cell *rows[STENCIL];    /* rows of the file, at the grid's x */
  PetscInt held[STENCIL]; /* which ones */
} Interpolation;

bool InterpolationCreate(const Input *input, const Grid *grid, const Fit fit[2], Interpolation *interpolation,
                         Trouble *trouble);
void InterpolationDestroy(Interpolation *interpolation);

/* Gives n cells along x, from global cell (i, j). Where the centres are the file's points, they are its very values. */
bool Interpolate(Interpolation *interpolation, PetscInt i, PetscInt j, int n, Cell *cells, Trouble *trouble);
