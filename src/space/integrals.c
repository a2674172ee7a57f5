#include "space/integrals.h"

PetscErrorCode ReduceToMeans(const Grid *grid, int count, Sum *sums, double *means)
{
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, count, MPI_LONG_DOUBLE, MPI_SUM, grid->comm));
  for (int k = 0; k < count; k++) means[k] = (double)(sums[k] / GridArea(grid));
  return PETSC_SUCCESS;
}

static double Divergence(const Window *window, int order, int i)
{
  double sum = 0;
  EACH_DIRECTION (d, window->grid->dim)
    for (int r = 1; r <= CentralReach(order); r++) {
      const Primitive before = CellAt(d, WindowShifted(window, d, -r), i).w,
                      after = CellAt(d, WindowShifted(window, d, r), i).w;
      sum += 0.5 * CentralWeight(order, r) * (after.h * after.B1 - before.h * before.B1) *
             WindowInverseWidth(window, d, i, 0);
    }
  return sum;
}

PetscErrorCode Integrate(Scheme *scheme, Vec u, Integrals *integrals)
{
  Window *window = &scheme->window;
  const double g = scheme->physics.g;
  Sum sums[NMEANS] = {0};
  double largest[2] = {-INFINITY, 0}; /* of −h and of the divergence */
  PetscCall(WindowOpen(window, 0, u));
  while (WindowNext(window))
    for (int i = 0; i < window->n; i++) {
      const Site s = WindowSite(window, i);
      const Cell c = CellAt(0, WindowRow(window, 0), i);
      const Conserved v = window->block[s.index];
      const double values[NMEANS] = {
          v.h, v.hv1, v.hv2, v.hB1, v.hB2, Entropy(g, c), KineticEnergy(c), MagneticEnergy(c), PotentialEnergy(g, c)};
      UNROLL
      for (int k = 0; k < NMEANS; k++) sums[k] += SiteArea(scheme->grid, s) * values[k];
      largest[0] = Max(largest[0], -v.h);
      largest[1] = Max(largest[1], fabs(Divergence(window, scheme->method.order, i)));
    }
  PetscCall(WindowClose(window));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, scheme->grid->comm));
  integrals->min_h = -largest[0];
  integrals->max_divergence = largest[1];
  return ReduceToMeans(scheme->grid, NMEANS, sums, integrals->mean);
}

static bool CrossesWallAt(const Scheme *scheme, int i, int d, int end)
{
  const Window *window = &scheme->window;
  const Axis *axis = &scheme->grid->axis[d];
  const PetscInt cell = scheme->grid->span[d].start + (d ? window->j : window->i + i);
  if (axis->boundary[end] != SWMHD_WALL || cell != (end ? axis->cells - 1 : 0)) return false;
  const Primitive w = CellAt(d, WindowRow(window, 0), i).w,
                  inner = CellAt(d, WindowShifted(window, d, 1 - 2 * end), i).w;
  return fabs(1.5 * w.B1 - 0.5 * inner.B1) > 0.5 * fabs(w.B1) + 0.01 * TypicalSpeed(scheme->physics.g, w);
}

PetscErrorCode FieldCrossesWall(Scheme *scheme, Vec u, bool *crosses)
{
  Window *window = &scheme->window;
  *crosses = false;
  PetscCall(WindowOpen(window, 0, u));
  while (WindowNext(window))
    for (int i = 0; i < window->n; i++)
      EACH_DIRECTION (d, scheme->grid->dim)
        *crosses |= CrossesWallAt(scheme, i, d, 0) || CrossesWallAt(scheme, i, d, 1);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, crosses, 1, MPI_C_BOOL, MPI_LOR, scheme->grid->comm));
  return WindowClose(window);
}

/* The values whose means are wanted, from one cell of two vectors. */
enum { MAX_INTEGRANDS = 2 * NFIELDS };
typedef void Integrand(const void *context, Site s, const Conserved *u, const Conserved *v, double *values);

INLINE PetscErrorCode MeansOverPair(const Grid *grid, Vec u, Vec v, Integrand *integrand, const void *context,
                                    int count, double *means)
{
  const Conserved *first, *second;
  Sum sums[MAX_INTEGRANDS] = {0};
  PetscCall(GetCells(u, &first));
  PetscCall(GetCells(v, &second));
  EACH_SITE (s, grid) {
    double values[MAX_INTEGRANDS];
    integrand(context, s, first, second, values);
    for (int k = 0; k < count; k++) sums[k] += SiteArea(grid, s) * values[k];
  }
  PetscCall(RestoreCells(v, &second));
  PetscCall(RestoreCells(u, &first));
  return ReduceToMeans(grid, count, sums, means);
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
  PetscCall(MeansOverPair(grid, u, exact, Errors, NULL, LENGTH(means), means));
  for (int k = 0; k < NFIELDS; k++) l1[k] = means[k], l2[k] = sqrt(means[NFIELDS + k]);
  return PETSC_SUCCESS;
}

static void EntropyChange(const void *context, Site s, const Conserved *u, const Conserved *du, double *values)
{
  const Scheme *scheme = context;
  values[0] = Dot(EntropyVariables(scheme->physics.g, SchemeCell(scheme, u, s)), du[s.index]);
}

PetscErrorCode MeanEntropyChange(void *context, Vec u, Vec du, double *change)
{
  return MeansOverPair(((const Scheme *)context)->grid, u, du, EntropyChange, context, 1, change);
}

typedef struct {
  const Scheme *scheme;
  double gamma;
} Line;

static void Curvature(const void *context, Site s, const Conserved *u, const Conserved *du, double *values)
{
  const Line *line = context;
  const double g = line->scheme->physics.g;
  const Cell c = SchemeCell(line->scheme, u, s);
  values[0] = EntropyCurvature(g, c.w, du[s.index], line->gamma);
  values[1] = Entropy(g, (Cell){c.w, fabs(c.b)});
}

PetscErrorCode MeanEntropyCurvature(void *context, Vec u, Vec du, double gamma, double *curvature, double *size)
{
  const Line line = {context, gamma};
  double means[2] = {0};
  PetscCall(MeansOverPair(line.scheme->grid, u, du, Curvature, &line, 2, means));
  *curvature = means[0];
  *size = means[1];
  return PETSC_SUCCESS;
}
