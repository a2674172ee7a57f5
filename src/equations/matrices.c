#include "equations/matrices.h"

#define EACH_ENTRY(i, j)                                                                                               \
  for (int i = 0; i < NFIELDS; i++)                                                                                    \
    for (int j = 0; j < NFIELDS; j++)

Matrix FluxJacobian(double g, Primitive w)
{
  return (Matrix){{{0, 1, 0, 0, 0},
                   {g * w.h - w.v1 * w.v1 + w.B1 * w.B1, 2 * w.v1, 0, -2 * w.B1, 0},
                   {w.B1 * w.B2 - w.v1 * w.v2, w.v2, w.v1, -w.B2, -w.B1},
                   {0, 0, 0, 0, 0},
                   {w.v2 * w.B1 - w.v1 * w.B2, w.B2, -w.B1, -w.v2, w.v1}}};
}

Matrix PowellJacobian(double g, Primitive w)
{
  return (Matrix){{{0, 1, 0, 0, 0},
                   {g * w.h - w.v1 * w.v1 + w.B1 * w.B1, 2 * w.v1, 0, -w.B1, 0},
                   {w.B1 * w.B2 - w.v1 * w.v2, w.v2, w.v1, 0, -w.B1},
                   {0, 0, 0, w.v1, 0},
                   {w.v2 * w.B1 - w.v1 * w.B2, w.B2, -w.B1, 0, w.v1}}};
}

Conserved PowellVector(Primitive w) { return (Conserved){0, w.B1, w.B2, w.v1, w.v2}; }

Matrix EntropyJacobian(double g, Primitive w)
{
  const double z[NFIELDS] = {1, w.v1, w.v2, w.B1, w.B2};
  Matrix a;
  EACH_ENTRY (i, j) a.at[i][j] = z[i] * z[j] / g + (i == j && i > 0 ? w.h : 0);
  return a;
}

Matrix InverseEntropyJacobian(double g, Primitive w)
{
  Matrix a = {{{g * w.h + SpeedSquared(w) + FieldSquared(w), -w.v1, -w.v2, -w.B1, -w.B2},
               {-w.v1, 1, 0, 0, 0},
               {-w.v2, 0, 1, 0, 0},
               {-w.B1, 0, 0, 1, 0},
               {-w.B2, 0, 0, 0, 1}}};
  EACH_ENTRY (i, j) a.at[i][j] /= w.h;
  return a;
}

Matrix ScaledEigenvectors(double g, Primitive w)
{
  const WaveBasis e = BasisAt(g, w);
  Matrix a;
  for (int k = 0; k < NWAVES; k++) {
    Waves one = {{0}};
    one.of[k] = sqrt(WaveWeights(e).of[k]);
    SetColumn(&a, k, SumWaves(e, one));
  }
  return a;
}

Matrix Identity(void) { return Diagonal((double[NFIELDS]){1, 1, 1, 1, 1}); }

Matrix Diagonal(const double entries[NFIELDS])
{
  Matrix a;
  EACH_ENTRY (i, j) a.at[i][j] = i == j ? entries[i] : 0;
  return a;
}

Matrix Transpose(Matrix a)
{
  Matrix t;
  EACH_ENTRY (i, j) t.at[i][j] = a.at[j][i];
  return t;
}

Matrix Product(Matrix a, Matrix b)
{
  Matrix c = {{{0}}};
  for (int k = 0; k < NFIELDS; k++)
    EACH_ENTRY (i, j) c.at[i][j] += a.at[i][k] * b.at[k][j];
  return c;
}

Matrix Multiple(double factor, Matrix a)
{
  EACH_ENTRY (i, j) a.at[i][j] *= factor;
  return a;
}

Matrix Difference(Matrix a, Matrix b)
{
  EACH_ENTRY (i, j) a.at[i][j] -= b.at[i][j];
  return a;
}

void SetColumn(Matrix *a, int column, Conserved u)
{
  for (int i = 0; i < NFIELDS; i++) a->at[i][column] = Component(u, i);
}

Conserved Apply(Matrix a, Conserved u)
{
  double v[NFIELDS] = {0};
  EACH_ENTRY (i, j) v[i] += a.at[i][j] * Component(u, j);
  return (Conserved){v[0], v[1], v[2], v[3], v[4]};
}

double Largest(Matrix a)
{
  double largest = 0;
  EACH_ENTRY (i, j) largest = isnan(a.at[i][j]) ? INFINITY : Max(largest, fabs(a.at[i][j]));
  return largest;
}
