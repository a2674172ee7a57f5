/* Linear drag. */
#include "terms/terms.h"

OPTION(DRAG, PHYSICS_OPTIONS, "swmhd_drag", "RATE", "0", NOT_NEGATIVE | KEPT, "adds -RATE hv");

static PetscErrorCode Configure(Term *term, const Setting *setting)
{
  PetscFunctionBeginUser;
  ReturnCall(TermReadCoefficient(term, setting, &DRAG));
}

INLINE Conserved Force(double drag, Primitive w)
{
  return (Conserved){.hv1 = -drag * w.h * w.v1, .hv2 = -drag * w.h * w.v2};
}

static void AddTerm(const Term *term, const Window *window, double *restrict rate)
{
  const double drag = term->coefficient, *row = WindowRow(window, 0);
  const int length = Padded(window->n);
  for (int i = 0; i < length; i++) AddConserved(rate, i, Force(drag, PrimitiveAt(row, i)));
}

static double Stiffness(const Term *term, const Grid *grid) { return term->coefficient; }

const TermKind DRAG_TERM = {.name = "drag",
                            .changes = MOMENTUM,
                            .reads = DEPTH | MOMENTUM,
                            .inverse = POINTWISE,
                            .configure = Configure,
                            .add = AddTerm,
                            .stiffness = Stiffness};
