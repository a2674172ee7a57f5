/* A field from a potential, in the scheme's own central differences. Those commute, so it has no divergence. */
#include "problems/initial.h"

typedef struct {
  const Problem *problem;
  const Grid *grid;
  double slope[2]; /* of the linear part along each periodic direction; that part is a uniform field */
  Trouble *trouble;
} Potential;

/* A, without its linear part, at a point of the closed domain. */
static double Remainder(const Potential *a, const double at[2])
{
  SWMHDPoint point = {at[0], at[1], 0, 0};
  point.b = ProblemBottom(a->problem, a->grid->dim, point, a->trouble);
  return FormulaChecked(a->problem->potential, a->grid->dim, point, false, a->trouble) - a->slope[0] * at[0] -
         a->slope[1] * at[1];
}

/* The same at the global cell `cell` along direction d, from a point of the same line. Beyond an end that is not
   periodic, A is reflected through its value on that end, as a wall along a line of constant A requires. */
static double Along(const Potential *a, int d, PetscInt cell, const double from[2])
{
  const Axis *axis = &a->grid->axis[d];
  double at[2] = {from[0], from[1]}, sum = 0, sign = 1;
  while (!AxisIsPeriodic(axis) && (cell < 0 || cell >= axis->cells)) {
    at[d] = cell < 0 ? axis->low : axis->high;
    sum += 2 * sign * Remainder(a, at);
    sign = -sign;
    cell = (cell < 0 ? 0 : 2 * axis->cells) - 1 - cell;
  }
  at[d] = AxisCentre(axis, AxisImage(axis, cell).cell);
  return sum + sign * Remainder(a, at);
}

static double Derivative(const Potential *a, int order, Site s, int d)
{
  const Span *span = a->grid->span;
  const double centre[2] = {span[0].centre[s.i], span[1].centre[s.j]};
  const PetscInt local = d ? s.j : s.i, cell = span[d].start + local;
  double sum = 0;
  for (int r = 1; d < a->grid->dim && r <= CentralReach(order); r++)
    sum += 0.5 * CentralWeight(order, r) * (Along(a, d, cell + r, centre) - Along(a, d, cell - r, centre));
  return a->slope[d] + sum * span[d].inverse_width[local];
}

/* The gain in A over a period, at a fraction of the way across the other direction. */
static double Gain(const Potential *a, int d, double across)
{
  const Axis *axis = &a->grid->axis[d], *other = &a->grid->axis[1 - d];
  double low[2], high[2];
  low[1 - d] = high[1 - d] = other->low + across * (other->high - other->low);
  low[d] = axis->low, high[d] = axis->high;
  return Remainder(a, high) - Remainder(a, low);
}

/* The seam of a periodic direction gets a sheet of field if the gain is not the same all along it. */
static PetscErrorCode WarnOfSeam(const Potential *a, int d)
{
  enum { SAMPLES = 16 };
  const Axis *x = &a->grid->axis[0], *y = &a->grid->axis[1];
  double worst = 0, least = INFINITY, most = -INFINITY;
  for (int m = 0; m < SAMPLES; m++) {
    worst = Max(worst, fabs(Gain(a, d, (m + 0.5) / SAMPLES)));
    for (int n = 0; n < SAMPLES; n++) {
      const double value = Remainder(a, (double[]){x->low + (x->high - x->low) * (m + 0.5) / SAMPLES,
                                                   y->low + (y->high - y->low) * (n + 0.5) / SAMPLES});
      least = Min(least, value), most = Max(most, value);
    }
  }
  const double linear = fabs(a->slope[0]) * (x->high - x->low) + fabs(a->slope[1]) * (y->high - y->low);
  if (worst <= 0.01 * (most - least + linear)) return PETSC_SUCCESS;
  return Warn(a->grid->comm,
              "-swmhd_initial_potential is not periodic plus linear in %s, so the field has a sheet at that boundary",
              AXIS_NAMES[d]);
}

PetscErrorCode AddPotentialField(const Problem *problem, const Grid *grid, int order, Conserved *block,
                                 Trouble *trouble)
{
  Potential a = {problem, grid, {0, 0}, trouble};
  EACH_DIRECTION (d, grid->dim)
    if (AxisIsPeriodic(&grid->axis[d])) {
      a.slope[d] = Gain(&a, d, 0.5) / (grid->axis[d].high - grid->axis[d].low);
      if (!Troubled(trouble)) PetscCall(WarnOfSeam(&a, d));
    }
  EACH_SITE (s, grid) {
    block[s.index].hB1 += Derivative(&a, order, s, 1);
    block[s.index].hB2 -= Derivative(&a, order, s, 0);
  }
  return PETSC_SUCCESS;
}
