#include "space/filter.h"
#include "base/events.h"

/* F is real, so one complex transform filters two variables. Those that share one have the same units. */
enum { PAIRS = 3 };

/* Twice the sine of half the phase step: the wavenumber that a difference feels. */
static double FeltWavenumber(const Grid *grid, PetscInt m)
{
  return 2 * grid->span[0].inverse_width[0] * sin(PETSC_PI * (double)m / (double)grid->axis[0].cells);
}

static bool IsFiltered(const Grid *grid, PetscInt j)
{
  return FilterCutoff(grid, j) < 2 * grid->span[0].inverse_width[0];
}

PetscErrorCode FilterCreate(const Grid *grid, Filter *filter)
{
  const int n = (int)grid->axis[0].cells;
  PetscInt count = 0;
  PetscFunctionBeginUser;
  *filter = (Filter){
      .grid = grid, .ring = fftw_alloc_complex(PAIRS * (size_t)n), .spectrum = fftw_alloc_complex(PAIRS * (size_t)n)};
  PetscCheck(filter->ring && filter->spectrum, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  /* A plan that was chosen by timing could differ between runs, and so would its round-off. */
  filter->forward = fftw_plan_many_dft(1, &n, PAIRS, filter->ring, NULL, 1, n, filter->spectrum, NULL, 1, n,
                                       FFTW_FORWARD, FFTW_ESTIMATE);
  filter->backward = fftw_plan_many_dft(1, &n, PAIRS, filter->spectrum, NULL, 1, n, filter->ring, NULL, 1, n,
                                        FFTW_BACKWARD, FFTW_ESTIMATE);
  for (PetscInt j = 0; j < grid->span[1].count; j++) count += IsFiltered(grid, j);
  PetscCall(PetscMalloc1(count * n, &filter->response));
  count = 0;
  for (PetscInt j = 0; j < grid->span[1].count; j++)
    for (int m = 0; m < n && IsFiltered(grid, j); m++)
      filter->response[count++] =
          (m ? Min(1, FilterCutoff(grid, j) / FeltWavenumber(grid, PetscMin(m, n - m))) : 1) / n;
  ReturnCall(DMCreateGlobalVector(grid->dm, &filter->state));
}

PetscErrorCode FilterDestroy(Filter *filter)
{
  PetscFunctionBeginUser;
  if (!filter->grid) PetscFunctionReturn(PETSC_SUCCESS);
  fftw_destroy_plan(filter->forward);
  fftw_destroy_plan(filter->backward);
  fftw_free(filter->ring);
  fftw_free(filter->spectrum);
  filter->grid = NULL;
  PetscCall(PetscFree(filter->response));
  ReturnCall(VecDestroy(&filter->state));
}

/* The ring holds differences from its first cell, so that a zonal state stays zonal to the last bit. */
INLINE void Put(double *restrict ring, long n, long i, Conserved value, Conserved first)
{
  const Conserved d = Subtract(value, first);
  ring[2 * i] = d.h, ring[2 * i + 1] = 0;
  ring[2 * (n + i)] = d.hv1, ring[2 * (n + i) + 1] = d.hv2;
  ring[2 * (2 * n + i)] = d.hB1, ring[2 * (2 * n + i) + 1] = d.hB2;
}

INLINE Conserved Take(const double *ring, long n, long i, Conserved first)
{
  return Add(first, (Conserved){ring[2 * i], ring[2 * (n + i)], ring[2 * (n + i) + 1], ring[2 * (2 * n + i)],
                                ring[2 * (2 * n + i) + 1]});
}

static void Convolve(const Filter *filter, const double *restrict response)
{
  const long n = filter->grid->axis[0].cells;
  fftw_execute(filter->forward);
  for (int pair = 0; pair < PAIRS; pair++) {
    double *restrict spectrum = (double *)(filter->spectrum + pair * n);
    for (long m = 0; m < n; m++) spectrum[2 * m] *= response[m], spectrum[2 * m + 1] *= response[m];
  }
  fftw_execute(filter->backward);
}

static void FilterRingOfStates(const Filter *filter, const Scheme *scheme, const double *response,
                               const Conserved *block, PetscInt j, Conserved *out)
{
  const long n = filter->grid->axis[0].cells;
  const double g = scheme->g;
  double *ring = (double *)filter->ring;
  const Conserved first = EntropyVariables(g, SchemeCell(scheme, block, (Site){0, j, j * n, true}));
  for (long i = 0; i < n; i++)
    Put(ring, n, i, EntropyVariables(g, SchemeCell(scheme, block, (Site){i, j, j * n + i, true})), first);
  Convolve(filter, response);
  for (long i = 0; i < n; i++)
    out[i] = ToConserved(
        FromEntropyVariables(g, Take(ring, n, i, first), BottomAt(&scheme->window, (Site){.i = i, .j = j})));
}

PetscErrorCode FilterState(Filter *filter, const Scheme *scheme, Vec u, Vec *filtered)
{
  const Grid *grid = filter->grid;
  const PetscInt n = grid->axis[0].cells;
  const double *response = filter->response;
  const Conserved *block;
  Conserved *out;
  PetscFunctionBeginUser;
  PetscCall(EventBegin(EVENT_FILTER));
  PetscCall(GetCells(u, &block));
  PetscCall(GetCellsToEdit(filter->state, &out));
  for (PetscInt j = 0; j < grid->span[1].count; j++)
    if (IsFiltered(grid, j)) {
      FilterRingOfStates(filter, scheme, response, block, j, out + j * n);
      response += n;
    } else memcpy(out + j * n, block + j * n, n * sizeof *out);
  PetscCall(RestoreEditedCells(filter->state, &out));
  PetscCall(RestoreCells(u, &block));
  *filtered = filter->state;
  ReturnCall(EventEnd(EVENT_FILTER, 0));
}

PetscErrorCode FilterRate(const Filter *filter, Conserved *block)
{
  const Grid *grid = filter->grid;
  const long n = grid->axis[0].cells;
  const double *response = filter->response;
  double *ring = (double *)filter->ring;
  PetscFunctionBeginUser;
  PetscCall(EventBegin(EVENT_FILTER));
  for (PetscInt j = 0; j < grid->span[1].count; j++) {
    if (!IsFiltered(grid, j)) continue;
    Conserved *cells = block + j * n;
    const Conserved first = cells[0];
    for (long i = 0; i < n; i++) Put(ring, n, i, cells[i], first);
    Convolve(filter, response);
    for (long i = 0; i < n; i++) cells[i] = Take(ring, n, i, first);
    response += n;
  }
  ReturnCall(EventEnd(EVENT_FILTER, 0));
}
