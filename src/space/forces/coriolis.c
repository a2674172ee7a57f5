/* The Coriolis force, with f = f0 + β y. It is normal to v, so it does no work. */
#include "space/forces.h"

static double Parameter(const Physics *physics, double y) { return physics->coriolis + physics->beta * y; }

static bool IsOn(const Physics *physics) { return physics->coriolis != 0 || physics->beta != 0; }

INLINE Conserved Term(double f, Primitive w) { return (Conserved){.hv1 = f * w.h * w.v2, .hv2 = -f * w.h * w.v1}; }

static void AddTerm(const Physics *physics, const Window *window, double *restrict rate)
{
  const double f = Parameter(physics, window->grid->span[1].centre[window->j]), *row = WindowRow(window, 0);
  const int length = Padded(window->n);
  for (int i = 0; i < length; i++) AddConserved(rate, i, Term(f, PrimitiveAt(row, i)));
}

static double Stiffness(const Physics *physics, const Grid *grid)
{
  return Max(fabs(Parameter(physics, grid->axis[1].low)), fabs(Parameter(physics, grid->axis[1].high)));
}

const Force CORIOLIS = {"coriolis", 0, IsOn, AddTerm, Stiffness, NULL};
