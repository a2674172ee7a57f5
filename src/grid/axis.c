#include "grid/axis.h"

/* The logarithm of the ratio of neighbouring widths. */
static double Growth(const Axis *axis)
{
  return axis->stretch == 1 || axis->cells == 1 ? 0 : log(axis->stretch) / (double)(axis->cells - 1);
}

/* Measured from the middle, so that a symmetric domain has exactly symmetric points. */
static double UniformPosition(const Axis *axis, double i)
{
  const double n = (double)axis->cells;
  return Mean(axis->low, axis->high) + (axis->high - axis->low) * (i - 0.5 * n) / n;
}

double AxisEdge(const Axis *axis, PetscInt i)
{
  const double growth = Growth(axis);
  if (axis->edges) return axis->edges[i];
  if (i == 0 || i == axis->cells) return i ? axis->high : axis->low;
  if (growth == 0) return UniformPosition(axis, (double)i);
  return axis->low + (axis->high - axis->low) * expm1((double)i * growth) / expm1((double)axis->cells * growth);
}

double AxisCentre(const Axis *axis, PetscInt i)
{
  if (!axis->edges && Growth(axis) == 0) return UniformPosition(axis, (double)i + 0.5);
  return Mean(AxisEdge(axis, i), AxisEdge(axis, i + 1));
}

double AxisWidth(const Axis *axis, PetscInt i)
{
  if (!axis->edges && Growth(axis) == 0) return (axis->high - axis->low) / (double)axis->cells;
  return AxisEdge(axis, i + 1) - AxisEdge(axis, i);
}

/* Outflow mirrors the cells, as a wall does, rather than repeating the last one. The wide central difference then
   has the same null space as the narrow one, which the projection's preconditioner relies on. */
Image AxisImage(const Axis *axis, PetscInt i)
{
  const PetscInt n = axis->cells;
  Image image = {i, false, false};
  while (image.cell < 0 || image.cell >= n) {
    const bool high = image.cell >= n;
    const SWMHDBoundary kind = axis->boundary[high];
    if (kind == SWMHD_PERIODIC) image.cell += high ? -n : n;
    else if (kind == SWMHD_INFLOW) image.cell = high ? n - 1 : 0;
    else image.cell = (high ? 2 * n : 0) - 1 - image.cell;
    image.flipped ^= kind == SWMHD_WALL;
    image.held |= kind == SWMHD_INFLOW;
  }
  return image;
}
