#include "space/budget.h"

const char *RateName(int rate)
{
  static const char *const others[] = {"boundary", "scheme", "total"};
  return rate < NFORCES ? FORCES[rate]->name : others[rate - NFORCES];
}

static bool IsOpen(SWMHDBoundary kind) { return kind == SWMHD_OUTFLOW || kind == SWMHD_INFLOW; }

/* The integral of q·rate over the window's row. */
static double RowPower(const Scheme *scheme, const double *rate)
{
  const Window *window = &scheme->window;
  double sum = 0;
  for (int i = 0; i < window->n; i++)
    sum += WindowWidth(window, 0, i, 0) *
           Dot(EntropyVariables(scheme->physics.g, CellAt(0, WindowRow(window, 0), i)), ConservedAt(rate, i));
  return sum * WindowWidth(window, 1, 0, 0);
}

/* The entropy that leaves through a face at the low (side 0) or high (1) end of the domain. */
static double BoundaryLoss(const Scheme *scheme, const FaceRow *faces, int i, int side, double dissipative_flux)
{
  const int order = scheme->method.order, outward = 2 * side - 1;
  const double g = scheme->physics.g;
  Cell stencil[2 * MAX_REACH];
  LoadStencil(order, faces->direction, faces->rows, i, stencil);
  double loss = outward * (ConservingEntropyFlux(order, g, stencil) + dissipative_flux);
  if (scheme->method.janhunen == JANHUNEN_PAPER) /* a ghost cell is as wide as the cell that it borders */
    loss -= Dot(EntropyVariables(g, stencil[1 - side]),
                PaperSourceExcess(outward, stencil[1 - side].w, 1, stencil[side].w, 1));
  return loss;
}

/* A face makes entropy by differing from the conserving one. Half of that goes to the account of the cell on each
   side; this adds the halves of the cells in the window's row. */
static void AccountFaces(Scheme *scheme, FaceRow faces, const double *actual, Sum *sums)
{
  const Window *window = &scheme->window;
  const int d = faces.direction, order = scheme->method.order;
  const Axis *axis = &scheme->grid->axis[d];
  const double g = scheme->physics.g;
  ComputeFaces(FLUX_EC, order, g, &faces, scheme->scratch);
  for (int i = 0; i < faces.n; i++) {
    const Face excess = AddFaces(FaceAt(actual, i), ScaleFace(-1, FaceAt(scheme->scratch, i)));
    const double before = FacePower(g, CellAt(d, faces.rows[Reach(order) - 1], i), excess);
    const double after = FacePower(g, CellAt(d, faces.rows[Reach(order)], i), excess);
    const double length = WindowWidth(window, 1 - d, i, 0), halves = d == 0 && i > 0 && i < window->n ? 2 : 1;
    sums[RATE_SCHEME] += 0.5 * halves * length * (after - before);

    const PetscInt number = faces.first + (d ? 0 : i);
    const int end = number > 0;
    if ((number == 0 || number == axis->cells) && IsOpen(axis->boundary[end]))
      sums[RATE_BOUNDARY] -= length * BoundaryLoss(scheme, &faces, i, end, Mean(before, after));
  }
}

static void AccountForce(Scheme *scheme, int f, Sum *sums)
{
  const Window *window = &scheme->window;
  memset(scheme->scratch, 0, NFIELDS * STRIDE * sizeof *scheme->scratch);
  FORCES[f]->add(&scheme->physics, window, scheme->scratch);
  const double power = RowPower(scheme, scheme->scratch);
  sums[RATE_TOTAL] += power;
  if (!FORCES[f]->heating) {
    sums[f] += power;
    return;
  }

  double heat = 0;
  for (int i = 0; i < window->n; i++)
    heat += SiteArea(scheme->grid, WindowSite(window, i)) * FORCES[f]->heating(&scheme->physics, window, i);
  sums[f] -= heat;
  /* The rest of its power moves energy between cells, and sums to what diffuses through open boundaries. */
  if (GridHas(scheme->grid, SWMHD_OUTFLOW) || GridHas(scheme->grid, SWMHD_INFLOW)) sums[RATE_BOUNDARY] += power + heat;
}

PetscErrorCode EnergyBudget(Scheme *scheme, double t, Vec u, double rates[NRATES])
{
  Window *window = &scheme->window;
  const int order = scheme->method.order;
  Sum sums[NRATES] = {0};
  PetscCall(SchemeOpen(scheme, t, u));
  while (WindowNext(window)) {
    SchemeSweepRow(scheme, WindowUpcoming(window));
    sums[RATE_TOTAL] += RowPower(scheme, scheme->rate);
    AccountFaces(scheme, FacesAcrossX(window, order), scheme->across, sums);
    if (scheme->grid->dim == 2) {
      AccountFaces(scheme, FacesAcrossY(window, order, 0), scheme->below, sums);
      AccountFaces(scheme, FacesAcrossY(window, order, 1), scheme->above, sums);
    }
    for (int f = 0; f < NFORCES; f++)
      if (FORCES[f]->is_on(&scheme->physics)) AccountForce(scheme, f, sums);
  }
  PetscCall(WindowClose(window));
  return ReduceToMeans(scheme->grid, NRATES, sums, rates);
}
