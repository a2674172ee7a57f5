#include "analysis/symbol.h"
#include "base/loan.h"
#include "space/jacobian.h"
#include "space/pattern.h"

static PetscErrorCode Extremes(const Operator *op, Vec u, Vec f, Vec scale, double rate,
                               double (*extremes)[2][2 * NFIELDS + 1])
{
  const Grid *grid = op->scheme->grid;
  const Conserved *cells, *rates, *sizes;
  PetscFunctionBeginUser;
  PetscCall(GetCells(u, &cells));
  PetscCall(GetCells(f, &rates));
  PetscCall(GetCells(scale, &sizes));
  EACH_SITE (s, grid) {
    double(*row)[2 * NFIELDS + 1] = extremes[grid->span[1].start + s.j];
    double values[2 * NFIELDS + 1] = {log(cells[s.index].h),
                                      [2 * NFIELDS] = BottomAt(&op->scheme->window, s) / cells[s.index].h};
    for (int k = 0; k < NFIELDS; k++) {
      if (k) values[k] = Component(cells[s.index], k) / Component(sizes[s.index], k);
      values[NFIELDS + k] = Component(rates[s.index], k) / (rate * Component(sizes[s.index], k));
    }
    for (int k = 0; k < LENGTH(values); k++)
      row[0][k] = Max(row[0][k], values[k]), row[1][k] = Max(row[1][k], -values[k]);
  }
  PetscCall(RestoreCells(scale, &sizes));
  PetscCall(RestoreCells(f, &rates));
  ReturnCall(RestoreCells(u, &cells));
}

PetscErrorCode SymbolCheckState(const Operator *op, double t, Vec u, Vec scale, double rate)
{
  enum { WIDTH = 2 * NFIELDS + 1 };
  const Grid *grid = op->scheme->grid;
  const Axis *y = &grid->axis[1];
  double(*extremes)[2][WIDTH]; /* of each value in each row, and of its negative */
  Trouble trouble = {""};
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(y->cells, &extremes));
  for (PetscInt n = 0; n < 2 * WIDTH * y->cells; n++) ((double *)extremes)[n] = -INFINITY;
  BORROW(f, grid->dm);
  PetscCall(OperatorApply(op, t, u, f));
  PetscCall(Extremes(op, u, f, scale, rate, extremes));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, (int)(2 * WIDTH * y->cells), MPI_DOUBLE, MPI_MAX, grid->comm));
  for (int k = 0; k < WIDTH; k++)
    for (PetscInt j = 0; j < y->cells; j++)
      if (!(extremes[j][0][k] + extremes[j][1][k] <= 1e-11))
        TroubleNote(&trouble,
                    "-swmhd_wavenumber needs a state that depends on y alone, but %s%s varies along x at y = %g",
                    k >= NFIELDS && k < 2 * NFIELDS ? "the rate of change of " : "",
                    k < 2 * NFIELDS ? CONSERVED_NAMES[k % NFIELDS] : "the bottom", AxisCentre(y, j));
  PetscCall(PetscFree(extremes));
  ReturnCall(TroubleRaise(grid->comm, &trouble));
}

typedef struct {
  const Operator *op;
  double t, wavenumber;
  Vec u, scale;
  int reach, period;
  Complex (*band)[NFIELDS][NFIELDS]; /* for each row of cells, a block for each of the rows from −reach to reach away */
} Probe;

/* Rows of one colour are too far apart to act on the same cell, even across a periodic end. */
static PetscInt Colour(const Probe *probe, PetscInt j)
{
  const PetscInt whole = probe->op->scheme->grid->axis[1].cells / probe->period * probe->period;
  return j < whole ? j % probe->period : probe->period + j - whole;
}

/* The row dj away from row j, or −1 if there is none. */
static PetscInt RowAway(const Axis *y, PetscInt j, int dj)
{
  return AxisIsPeriodic(y) ? AxisImage(y, j + dj).cell : j + dj >= 0 && j + dj < y->cells ? j + dj : -1;
}

/* What the dependence of column i on column 0 counts for. Across a pole it is on the opposite longitude. */
static Complex Weight(const Probe *probe, PetscInt i)
{
  const Grid *grid = probe->op->scheme->grid;
  const double n = (double)grid->axis[0].cells;
  double s = remainder(-(double)i, n), sign = 1;
  if (GridIsSphere(grid) && fabs(s) > n / 4) s -= copysign(n / 2, s), sign = fmod(probe->wavenumber, 2) != 0 ? -1 : 1;
  const double phase = probe->wavenumber * s * grid->span[0].width[0];
  return sign * (1 + I * phase - 0.5 * phase * phase);
}

/* f = F(u + step · scale), with the change in one variable of column 0 and one colour. */
static PetscErrorCode Perturb(const Probe *probe, PetscInt colour, int field, double step, Vec f)
{
  const Grid *grid = probe->op->scheme->grid;
  const Conserved *sizes;
  Conserved *cells;
  PetscFunctionBeginUser;
  BORROW(v, grid->dm);
  PetscCall(VecCopy(probe->u, v));
  PetscCall(GetCells(probe->scale, &sizes));
  PetscCall(GetCellsToEdit(v, &cells));
  for (PetscInt j = 0, index = 0; j < grid->span[1].count && grid->span[0].start == 0;
       j++, index += grid->span[0].count)
    if (Colour(probe, grid->span[1].start + j) == colour)
      cells[index] = Add(cells[index], Scale(step * Component(sizes[index], field), Unit(field)));
  PetscCall(RestoreEditedCells(v, &cells));
  PetscCall(RestoreCells(probe->scale, &sizes));
  ReturnCall(OperatorApply(probe->op, probe->t, v, f));
}

static PetscErrorCode Collect(const Probe *probe, PetscInt colour, int field, Vec derivative)
{
  const Grid *grid = probe->op->scheme->grid;
  const Conserved *response;
  PetscFunctionBeginUser;
  PetscCall(GetCells(derivative, &response));
  EACH_SITE (s, grid) {
    const PetscInt j = grid->span[1].start + s.j;
    if (Dot(response[s.index], response[s.index]) == 0) continue;
    for (int dj = -probe->reach; dj <= probe->reach; dj++) {
      if (RowAway(&grid->axis[1], j, dj) < 0 || Colour(probe, RowAway(&grid->axis[1], j, dj)) != colour) continue;
      for (int k = 0; k < NFIELDS; k++)
        probe->band[j * probe->period + probe->reach + dj][k][field] +=
            Weight(probe, grid->span[0].start + s.i) * Component(response[s.index], k);
      break;
    }
  }
  ReturnCall(RestoreCells(derivative, &response));
}

static PetscErrorCode FillBand(const Probe *probe)
{
  const Grid *grid = probe->op->scheme->grid;
  const PetscInt rows = grid->axis[1].cells;
  PetscFunctionBeginUser;
  BORROW(above, grid->dm);
  BORROW(below, grid->dm);
  for (PetscInt colour = rows < probe->period ? probe->period : 0; colour < probe->period + rows % probe->period;
       colour++)
    for (int field = 0; field < NFIELDS; field++) {
      PetscCall(Perturb(probe, colour, field, CENTRAL_STEP, above));
      PetscCall(Perturb(probe, colour, field, -CENTRAL_STEP, below));
      PetscCall(VecAXPY(above, -1, below));
      PetscCall(VecPointwiseDivide(above, above, probe->scale));
      PetscCall(VecScale(above, 0.5 / CENTRAL_STEP));
      PetscCall(Collect(probe, colour, field, above));
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, probe->band, (int)(2 * NFIELDS * NFIELDS * probe->period * rows), MPI_DOUBLE,
                             MPI_SUM, grid->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BandToMatrix(const Probe *probe, int part, Mat *matrix)
{
  const Axis *y = &probe->op->scheme->grid->axis[1];
  const PetscInt size = NFIELDS * y->cells;
  PetscFunctionBeginUser;
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, PetscMin(size, NFIELDS * probe->period), NULL, matrix));
  for (PetscInt j = 0; j < y->cells; j++)
    for (int dj = -probe->reach; dj <= probe->reach; dj++)
      for (int n = 0; n < NFIELDS * NFIELDS && RowAway(y, j, dj) >= 0; n++) {
        const Complex a = probe->band[j * probe->period + probe->reach + dj][n / NFIELDS][n % NFIELDS];
        PetscCall(MatSetValue(*matrix, NFIELDS * j + n / NFIELDS, NFIELDS * RowAway(y, j, dj) + n % NFIELDS,
                              part ? cimag(a) : creal(a), ADD_VALUES));
      }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  ReturnCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
}

/* The sphere's viscosity averages between neighbours, which the moments take for a little diffusion. So while it is
   probed, a ring's cells are this narrow, whatever their number; the state does not vary along it. */
static const double PROBED_LONGITUDE = 4e-3;

static void SetWidths(const Span *x, double width)
{
  for (PetscInt i = -PAD; i < x->count + PAD; i++) x->width[i] = width, x->inverse_width[i] = 1 / width;
}

PetscErrorCode SymbolCreate(const Operator *op, double t, Vec u, Vec scale, double wavenumber, Mat parts[2])
{
  const int reach = PatternReach(op);
  Probe probe = {op, t, wavenumber, u, scale, reach, 2 * reach + 1, NULL};
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(probe.period * op->scheme->grid->axis[1].cells, &probe.band));
  const Grid *grid = op->scheme->grid;
  if (GridIsSphere(grid)) SetWidths(&grid->span[0], PROBED_LONGITUDE / Max(1, fabs(wavenumber)));
  PetscCall(FillBand(&probe));
  if (GridIsSphere(grid)) SetWidths(&grid->span[0], AxisWidth(&grid->axis[0], 0));
  for (int part = 0; part < 2; part++) PetscCall(BandToMatrix(&probe, part, &parts[part]));
  ReturnCall(PetscFree(probe.band));
}
