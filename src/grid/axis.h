/* One direction of the grid: where its cells are, and which cell stands in for one beyond an end. */
#pragma once

#include "equations/flux.h"

static const char *const BOUNDARY_NAMES[] = {"periodic", "outflow", "wall", "inflow", NULL};
static const char *const AXIS_NAMES[] = {"x", "y"};

typedef struct {
  double low, high;
  PetscInt cells;
  SWMHDBoundary boundary[2];
  double stretch;      /* geometric widths: the last over the first */
  const double *edges; /* if set, the cells + 1 edges, in place of the stretch */
} Axis;

static inline bool AxisIsPeriodic(const Axis *axis) { return axis->boundary[0] == SWMHD_PERIODIC; }

static inline bool AxisHas(const Axis *axis, SWMHDBoundary kind)
{
  return axis->boundary[0] == kind || axis->boundary[1] == kind;
}

double AxisEdge(const Axis *axis, PetscInt i);
double AxisCentre(const Axis *axis, PetscInt i);
double AxisWidth(const Axis *axis, PetscInt i);

/* Every boundary condition copies some cell of the grid into each ghost cell. */
typedef struct {
  PetscInt cell;
  bool flipped; /* normal v and normal B change sign */
  bool held;    /* the copy is of the initial state */
} Image;

Image AxisImage(const Axis *axis, PetscInt i);
