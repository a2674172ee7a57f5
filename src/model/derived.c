#include "model/derived.h"
#include "base/loan.h"
#include "space/differences.h"
#include "space/jacobian.h"
#include "terms/coriolis.h"

OPTION(FIELDS, FILE_OPTIONS, "swmhd_output_fields", "NAME[,NAME]", NULL, 0,
       "adds surface, vorticity, divergence, current, div_hB or potential_vorticity");

enum { SURFACE, VORTICITY, DIVERGENCE, CURRENT, DIV_HB, POTENTIAL_VORTICITY };
static const char *const NAMES[] = {"surface", "vorticity",           "divergence", "current",
                                    "div_hB",  "potential_vorticity", NULL};
static const char *const DESCRIPTIONS[MAX_DERIVED] = {
    "height of the surface, h + b", "curl of v", "divergence of v", "curl of B", "divergence of hB",
    "(f + curl of v) / h"};

PetscErrorCode DerivedConfigure(Options *options, Derived *derived)
{
  unsigned wanted = 0;
  PetscFunctionBeginUser;
  PetscCall(OptionSet(options, &FIELDS, NAMES, &wanted));
  for (int k = 0; k < MAX_DERIVED; k++)
    if (wanted & 1U << k) {
      derived->kind[derived->count] = k;
      derived->fields[derived->count++] = (DerivedField){NAMES[k], DESCRIPTIONS[k], NULL};
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode DerivedDestroy(Derived *derived)
{
  PetscFunctionBeginUser;
  ReturnCall(PetscFree(derived->values));
}

static double Value(int kind, const Model *model, const Differences *d, double f, int i)
{
  const int order = model->method.order, dim = model->grid.dim;
  const Cell c = CellAt(0, WindowRow(&model->scheme.window, 0), i);
  if (kind == SURFACE) return c.w.h + c.b;
  if (kind == DIVERGENCE) return DivergenceAt(order, dim, d, NormalVelocity, i);
  if (kind == DIV_HB) return DivergenceAt(order, dim, d, NormalFlux, i);
  if (kind == CURRENT) return CurlAt(order, dim, d, TangentialField, i);
  const double vorticity = CurlAt(order, dim, d, TangentialVelocity, i);
  return kind == VORTICITY ? vorticity : (f + vorticity) / c.w.h;
}

/* Sets the fields to `kept` times themselves plus `weight` times those of u. */
static PetscErrorCode Accumulate(Derived *derived, Model *model, double t, Vec u, double kept, double weight)
{
  Window *window = &model->scheme.window;
  const PetscInt cells = GridLocalCells(&model->grid);
  PetscFunctionBeginUser;
  if (!derived->count) PetscFunctionReturn(PETSC_SUCCESS);
  if (!derived->values) PetscCall(PetscCalloc1((size_t)derived->count * cells, &derived->values));
  PetscCall(WindowOpen(window, t, u));
  while (WindowNext(window)) {
    const Differences differences = DifferencesOf(window, model->method.order);
    const double f = CoriolisParameter(&model->terms, model->grid.span[1].centre[window->j]);
    for (int k = 0; k < derived->count; k++) {
      derived->fields[k].values = derived->values + (size_t)k * cells;
      double *row = derived->values + (size_t)k * cells + WindowSite(window, 0).index;
      for (int i = 0; i < window->n; i++)
        row[i] = kept * row[i] + weight * Value(derived->kind[k], model, &differences, f, i);
    }
  }
  ReturnCall(WindowClose(window));
}

PetscErrorCode DerivedCompute(Derived *derived, Model *model, double t, Vec u)
{
  PetscFunctionBeginUser;
  ReturnCall(Accumulate(derived, model, t, u, 0, 1));
}

PetscErrorCode DerivedComputeChange(Derived *derived, Model *model, double t, Vec u, Vec du)
{
  PetscFunctionBeginUser;
  BORROW(moved, model->grid.dm);
  for (int sign = -1; sign <= 1; sign += 2) {
    PetscCall(VecWAXPY(moved, sign * CENTRAL_STEP, du, u));
    PetscCall(Accumulate(derived, model, t, moved, sign > 0, sign / (2 * CENTRAL_STEP)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
