/* Resistivity: (hB1)_t = −∂E/∂y and (hB2)_t = ∂E/∂x, with E = η h j and j = ∂B2/∂x − ∂B1/∂y.

   All derivatives are second-order central differences. They commute, so that difference of ∇·(hB) does not change,
   and they are skew, so the energy falls by E j. */
#include "space/forces.h"

static bool IsOn(const Physics *physics) { return physics->resistivity > 0; }

typedef struct {
  double j, E;
} Current;

/* In the cell (di, dj) away from cell i. The depth is the harmonic mean over the cells whose B makes j, which keeps
   the stable step the same however shallow one of them is. */
INLINE Current CurrentAt(int dim, double eta, const Window *window, int i, int di, int dj)
{
  const double *row = WindowRow(window, dj) + di;
  const Primitive west = PrimitiveAt(row - 1, i), east = PrimitiveAt(row + 1, i);
  double j = 0.5 * (east.B2 - west.B2) * WindowInverseWidth(window, 0, i, di), inverse_depths = 1 / west.h + 1 / east.h;
  if (dim == 2) {
    const Primitive south = PrimitiveAt(WindowRow(window, dj - 1) + di, i),
                    north = PrimitiveAt(WindowRow(window, dj + 1) + di, i);
    j -= 0.5 * (north.B1 - south.B1) * WindowInverseWidth(window, 1, i, dj);
    inverse_depths += 1 / south.h + 1 / north.h;
  }
  return (Current){j, eta * j * (2 * dim) / inverse_depths};
}

INLINE double Slope(int dim, double eta, const Window *window, int i, int direction)
{
  const int di = direction == 0, dj = direction == 1;
  const double jump = CurrentAt(dim, eta, window, i, di, dj).E - CurrentAt(dim, eta, window, i, -di, -dj).E;
  return 0.5 * jump * WindowInverseWidth(window, direction, i, 0);
}

INLINE void AddInDimension(int dim, double eta, const Window *window, double *restrict rate)
{
  const int length = Padded(window->n);
  for (int i = 0; i < length; i++)
    AddConserved(
        rate, i,
        (Conserved){.hB1 = dim == 2 ? -Slope(dim, eta, window, i, 1) : 0, .hB2 = Slope(dim, eta, window, i, 0)});
}

static void AddTerm(const Physics *physics, const Window *window, double *restrict rate)
{
  if (window->grid->dim == 2) AddInDimension(2, physics->resistivity, window, rate);
  else AddInDimension(1, physics->resistivity, window, rate);
}

static double Heating(const Physics *physics, const Window *window, int i)
{
  const Current current = CurrentAt(window->grid->dim, physics->resistivity, window, i, 0, 0);
  return current.E * current.j;
}

static double Stiffness(const Physics *physics, const Grid *grid)
{
  return physics->resistivity * DiffusionStiffness(grid);
}

const Force RESISTIVITY = {"resistivity", 2, IsOn, AddTerm, Stiffness, Heating};
