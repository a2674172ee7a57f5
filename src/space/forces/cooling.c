/* Relaxation of the depth. Mass that arrives is at rest; mass that leaves takes its momentum; hB is untouched. */
#include "space/forces.h"

static bool IsOn(const Physics *physics) { return physics->cooling > 0; }

INLINE Conserved Term(double cooling, double equilibrium, Primitive w)
{
  const double gain = cooling * (equilibrium - w.h), loss = Min(gain, 0);
  return (Conserved){.h = gain, .hv1 = loss * w.v1, .hv2 = loss * w.v2};
}

static void AddTerm(const Physics *physics, const Window *window, double *restrict rate)
{
  const double *row = WindowRow(window, 0), *equilibrium = physics->equilibrium + WindowSite(window, 0).index;
  for (int i = 0; i < window->n; i++)
    AddConserved(rate, i, Term(physics->cooling, equilibrium[i], PrimitiveAt(row, i)));
}

static double Stiffness(const Physics *physics, const Grid *grid) { return physics->cooling; }

const Force COOLING = {"cooling", 0, IsOn, AddTerm, Stiffness, NULL};
