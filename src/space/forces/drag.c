/* Linear drag. */
#include "space/forces.h"

static bool IsOn(const Physics *physics) { return physics->drag > 0; }

INLINE Conserved Term(double drag, Primitive w)
{
  return (Conserved){.hv1 = -drag * w.h * w.v1, .hv2 = -drag * w.h * w.v2};
}

static void AddTerm(const Physics *physics, const Window *window, double *restrict rate)
{
  const double *row = WindowRow(window, 0);
  const int length = Padded(window->n);
  for (int i = 0; i < length; i++) AddConserved(rate, i, Term(physics->drag, PrimitiveAt(row, i)));
}

static double Stiffness(const Physics *physics, const Grid *grid) { return physics->drag; }

const Force DRAG = {"drag", 0, IsOn, AddTerm, Stiffness, NULL};
