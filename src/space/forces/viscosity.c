/* Viscosity, (hv)_t = ∇·(ν h ∇v), as a flux through each face: it conserves momentum and only removes energy. */
#include "space/forces.h"

static bool IsOn(const Physics *physics) { return physics->viscosity > 0; }

/* The jump from cell i to its neighbour on one side (−1 or +1), and what multiplies it in du/dt. */
typedef struct {
  Primitive jump;
  double conductance;
} Link;

/* The harmonic mean of the depths keeps the stable step the same however shallow one of the cells is. */
INLINE Link LinkTo(double nu, const Window *window, int direction, int side, int i)
{
  const Primitive w = PrimitiveAt(WindowRow(window, 0), i),
                  other = PrimitiveAt(WindowShifted(window, direction, side), i);
  const double distance = Mean(WindowWidth(window, direction, i, 0), WindowWidth(window, direction, i, side));
  const double gradient_factor = w.h * other.h / (Mean(w.h, other.h) * distance);
  return (Link){Jump(w, other), nu * gradient_factor * WindowInverseWidth(window, direction, i, 0)};
}

INLINE Conserved Pull(Link link)
{
  return Scale(link.conductance, (Conserved){.hv1 = link.jump.v1, .hv2 = link.jump.v2});
}

INLINE void AddDirection(double nu, const Window *window, int direction, double *restrict rate)
{
  const int length = Padded(window->n);
  for (int i = 0; i < length; i++)
    AddConserved(rate, i, Add(Pull(LinkTo(nu, window, direction, -1, i)), Pull(LinkTo(nu, window, direction, 1, i))));
}

static void AddTerm(const Physics *physics, const Window *window, double *restrict rate)
{
  AddDirection(physics->viscosity, window, 0, rate);
  if (window->grid->dim == 2) AddDirection(physics->viscosity, window, 1, rate);
}

static double Heating(const Physics *physics, const Window *window, int i)
{
  double sum = 0;
  EACH_DIRECTION (d, window->grid->dim)
    for (int side = -1; side <= 1; side += 2) {
      const Link link = LinkTo(physics->viscosity, window, d, side, i);
      sum += 0.5 * link.conductance * SpeedSquared(link.jump);
    }
  return sum;
}

static double Stiffness(const Physics *physics, const Grid *grid)
{
  return 2 * physics->viscosity * DiffusionStiffness(grid);
}

const Force VISCOSITY = {"viscosity", 1, IsOn, AddTerm, Stiffness, Heating};
