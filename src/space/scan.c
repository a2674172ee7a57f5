#include "space/scan.h"
#include "base/events.h"

INLINE double CellRate(double g, const double *row, int i, double inverse_dx, double inverse_dy)
{
  const Primitive w = ToPrimitive(ConservedAt(row, i));
  const double rate = FastestWave(g, w) * inverse_dx + FastestWave(g, TurnPrimitive(1, w)) * inverse_dy;
  return (IsPhysical(w) & (rate <= DBL_MAX)) ? rate : INFINITY;
}

static double BlockRate(Scheme *scheme, double t, const Conserved *block)
{
  const Span *x = &scheme->grid->span[0], *y = &scheme->grid->span[1];
  const double g = scheme->physics.g;
  double *restrict row = scheme->scratch, *restrict rates = scheme->rate, largest = 0;
  for (PetscInt j = 0; j < y->count; j++)
    for (PetscInt start = 0; start < x->count; start += TILE) {
      const int n = (int)PetscMin(TILE, x->count - start), length = Padded(n);
      const double inverse_dy = scheme->grid->dim == 2 ? y->inverse_width[j] : 0,
                   *inverse_dx = x->inverse_width + start;
      RowUnpack(block + j * x->count + start, n, row);
#pragma omp simd
      for (int i = 0; i < length; i++) rates[i] = CellRate(g, row, i, inverse_dx[i], inverse_dy);
#pragma omp simd reduction(max : largest)
      for (int i = 0; i < n; i++) largest = Max(largest, rates[i]);
      if (isfinite(largest)) continue;

      for (int i = 0; i < n && !scheme->window.fault.found; i++)
        if (isinf(rates[i])) scheme->window.fault = (Fault){true, t, row[i], {.i = start + i, .j = j}};
      return largest;
    }
  return largest;
}

/* Half the rate at which the face between them damps the momentum of c, as far as the bottom makes the other deeper. */
static double StepRate(double g, Cell c, Cell other)
{
  other.w.h = Min(other.w.h, c.w.h + (c.b - other.b));
  return other.w.h > c.w.h ? 0.25 * FastestWaveOfPair(g, c, other) * Mean(c.w.h, other.w.h) / c.w.h : 0;
}

PetscErrorCode ScanBottom(Scheme *scheme, Vec u)
{
  Window *window = &scheme->window;
  double largest = 0;
  PetscCall(WindowOpen(window, 0, u));
  while (WindowNext(window))
    for (int i = 0; i < window->n; i++) {
      double rate = 0;
      EACH_DIRECTION (d, scheme->grid->dim)
        for (int side = -1; side <= 1; side += 2)
          rate += WindowInverseWidth(window, d, i, 0) * StepRate(scheme->physics.g, CellAt(d, WindowRow(window, 0), i),
                                                                 CellAt(d, WindowShifted(window, d, side), i));
      largest = Max(largest, rate);
    }
  PetscCallMPI(MPI_Allreduce(&largest, &scheme->bottom_rate, 1, MPI_DOUBLE, MPI_MAX, scheme->grid->comm));
  return WindowClose(window);
}

PetscErrorCode ScanState(Scheme *scheme, double t, Vec u, double *rate)
{
  const Conserved *block;
  PetscCall(EventBegin(EVENT_SCAN));
  PetscCall(GetCells(u, &block));
  *rate = Max(scheme->bottom_rate, BlockRate(scheme, t, block));
  PetscCall(RestoreCells(u, &block));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, rate, 1, MPI_DOUBLE, MPI_MAX, scheme->grid->comm));
  if (isfinite(*rate)) scheme->window.fault.found = false;
  for (int k = 0; k < scheme->force_count; k++) *rate += scheme->forces[k]->stiffness(&scheme->physics, scheme->grid);
  return EventEnd(EVENT_SCAN, 25 * (double)GridLocalCells(scheme->grid));
}

PetscErrorCode ScanDescribeFault(const Scheme *scheme, char text[MESSAGE_SIZE])
{
  const Grid *grid = scheme->grid;
  const Fault fault = scheme->window.fault;
  /* NaN spreads from the cell that failed first, so the earliest fault is the cause. */
  struct {
    double t;
    int rank;
  } first = {fault.found ? fault.t : INFINITY, 0};
  PetscCallMPI(MPI_Comm_rank(grid->comm, &first.rank));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_DOUBLE_INT, MPI_MINLOC, grid->comm));

  text[0] = 0;
  if (isinf(first.t)) return PETSC_SUCCESS;
  if (fault.h <= 0) Append(text, MESSAGE_SIZE, "the depth is not positive (h = %g)", fault.h);
  else Append(text, MESSAGE_SIZE, "the solution is not finite");
  Append(text, MESSAGE_SIZE, " at t = %g, %s", fault.t, SitePlace(grid, fault.site).text);
  PetscCallMPI(MPI_Bcast(text, MESSAGE_SIZE, MPI_CHAR, first.rank, grid->comm));
  return PETSC_SUCCESS;
}
