#include "space/integrals.h"
#include "space/differences.h"

PetscErrorCode ReduceToMeans(const Grid *grid, int count, Sum *sums, double *means)
{
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, count, MPI_LONG_DOUBLE, MPI_SUM, grid->comm));
  for (int k = 0; k < count; k++) means[k] = (double)(sums[k] / GridArea(grid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode Integrate(Scheme *scheme, double t, Vec u, Integrals *integrals)
{
  Window *window = &scheme->window;
  const Grid *grid = scheme->grid;
  const int order = scheme->method.order;
  const double g = scheme->g;
  Sum sums[NINTEGRALS] = {0};
  double largest[2] = {-INFINITY, 0}; /* of −h and of the divergence */
  PetscFunctionBeginUser;
  PetscCall(WindowOpen(window, t, u));
  while (WindowNext(window)) {
    const Differences differences = DifferencesOf(window, order);
    const double arm = grid->rows[window->j].circle;
    for (int i = 0; i < window->n; i++) {
      const Site s = WindowSite(window, i);
      const Cell c = CellAt(0, WindowRow(window, 0), i);
      const Conserved v = window->block[s.index];
      const double values[NINTEGRALS] = {v.h,
                                         v.hv1,
                                         v.hv2,
                                         v.hB1,
                                         v.hB2,
                                         Entropy(g, c),
                                         KineticEnergy(c),
                                         MagneticEnergy(c),
                                         PotentialEnergy(g, c),
                                         v.h * CrossHelicity(c.w),
                                         arm * v.hv1,
                                         arm * arm * v.h};
      for (int k = 0; k < NINTEGRALS; k++) sums[k] += SiteArea(grid, s) * values[k];
      largest[0] = Max(largest[0], -v.h);
      largest[1] = Max(largest[1], fabs(DivergenceAt(order, grid->dim, &differences, NormalFlux, i)));
    }
  }
  PetscCall(WindowClose(window));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, grid->comm));
  integrals->min_h = -largest[0];
  integrals->max_divergence = largest[1];
  ReturnCall(ReduceToMeans(grid, NINTEGRALS, sums, integrals->mean));
}

PetscErrorCode MeanEnergyAbove(const Scheme *scheme, Vec u, double level, double *energy, double *surface)
{
  const Grid *grid = scheme->grid;
  const Conserved *block;
  Sum sums[2] = {0};
  double means[2];
  PetscFunctionBeginUser;
  PetscCall(GetCells(u, &block));
  for (PetscInt j = 0; j < grid->span[1].count; j++) {
    double row[2] = {0};
    for (PetscInt i = 0; i < grid->span[0].count; i++) {
      const Cell c = SchemeCell(scheme, block, (Site){i, j, j * grid->span[0].count + i, true});
      row[0] += grid->span[0].width[i] *
                (KineticEnergy(c) + MagneticEnergy(c) + 0.5 * scheme->g * Square(c.w.h + c.b - level));
      row[1] += grid->span[0].width[i] * (c.w.h + c.b);
    }
    for (int k = 0; k < 2; k++) sums[k] += grid->rows[j].height * row[k];
  }
  PetscCall(RestoreCells(u, &block));
  PetscCall(ReduceToMeans(grid, 2, sums, means));
  *energy = means[0], *surface = means[1];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The values whose means are wanted, from one cell of two vectors. */
enum { MAX_INTEGRANDS = 2 * NFIELDS };
typedef void Integrand(const void *context, Site s, const Conserved *u, const Conserved *v, double *values);

INLINE PetscErrorCode MeansOverPair(const Grid *grid, Vec u, Vec v, Integrand *integrand, const void *context,
                                    int count, double *means)
{
  const Conserved *first, *second;
  Sum sums[MAX_INTEGRANDS] = {0};
  PetscFunctionBeginUser;
  PetscCall(GetCells(u, &first));
  PetscCall(GetCells(v, &second));
  EACH_SITE (s, grid) {
    double values[MAX_INTEGRANDS];
    integrand(context, s, first, second, values);
    for (int k = 0; k < count; k++) sums[k] += SiteArea(grid, s) * values[k];
  }
  PetscCall(RestoreCells(v, &second));
  PetscCall(RestoreCells(u, &first));
  ReturnCall(ReduceToMeans(grid, count, sums, means));
}

static void Errors(const void *context, Site s, const Conserved *u, const Conserved *exact, double *values)
{
  for (int k = 0; k < NFIELDS; k++) {
    values[k] = fabs(Component(Subtract(u[s.index], exact[s.index]), k));
    values[NFIELDS + k] = Square(values[k]);
  }
}

PetscErrorCode MeanErrors(const Grid *grid, Vec u, Vec exact, double l1[NFIELDS], double l2[NFIELDS])
{
  double means[2 * NFIELDS];
  PetscFunctionBeginUser;
  PetscCall(MeansOverPair(grid, u, exact, Errors, NULL, LENGTH(means), means));
  for (int k = 0; k < NFIELDS; k++) l1[k] = means[k], l2[k] = sqrt(means[NFIELDS + k]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void EntropyChange(const void *context, Site s, const Conserved *u, const Conserved *du, double *values)
{
  const Scheme *scheme = context;
  values[0] = Dot(EntropyVariables(scheme->g, SchemeCell(scheme, u, s)), du[s.index]);
}

PetscErrorCode MeanEntropyChange(void *context, Vec u, Vec du, double *change)
{
  PetscFunctionBeginUser;
  ReturnCall(MeansOverPair(((const Scheme *)context)->grid, u, du, EntropyChange, context, 1, change));
}

typedef struct {
  const Scheme *scheme;
  double gamma;
} Line;

static void Curvature(const void *context, Site s, const Conserved *u, const Conserved *du, double *values)
{
  const Line *line = context;
  const double g = line->scheme->g;
  const Cell c = SchemeCell(line->scheme, u, s);
  values[0] = EntropyCurvature(g, c.w, du[s.index], line->gamma);
  values[1] = Entropy(g, (Cell){c.w, fabs(c.b)});
}

PetscErrorCode MeanEntropyCurvature(void *context, Vec u, Vec du, double gamma, double *curvature, double *size)
{
  const Line line = {context, gamma};
  double means[2] = {0};
  PetscFunctionBeginUser;
  PetscCall(MeansOverPair(line.scheme->grid, u, du, Curvature, &line, 2, means));
  *curvature = means[0];
  *size = means[1];
  PetscFunctionReturn(PETSC_SUCCESS);
}
