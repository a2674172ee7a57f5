/* Passes cells between their ranks and rank 0 in the order of a file, x running fastest, a short piece at a time, so
   that no rank ever holds the whole grid. */
#pragma once

#include "grid/grid.h"

/* n cells along x, from global cell (i, j), which is at `index` in its owner's block. */
typedef struct {
  PetscInt i, j, index;
  int n;
} Piece;

/* Fills `values` with so many numbers for each cell of the piece, or takes them from it. */
typedef void PieceHandler(void *context, Piece piece, double *values);

typedef struct {
  int width; /* numbers for each cell */
  PieceHandler *on_owner, *on_root;
  void *context;
} Stream;

PetscErrorCode StreamToRoot(const Grid *grid, Stream stream);
PetscErrorCode StreamFromRoot(const Grid *grid, Stream stream);
