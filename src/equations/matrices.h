/* The paper's matrices in closed form. The solver forms none of them; they exist to check it against. */
#pragma once

#include "equations/waves.h"

typedef struct {
  double at[NFIELDS][NFIELDS];
} Matrix;

Matrix FluxJacobian(double g, Primitive w);           /* A, (4.5) */
Matrix PowellJacobian(double g, Primitive w);         /* Â, (5.21) */
Matrix EntropyJacobian(double g, Primitive w);        /* H, (4.4) */
Matrix InverseEntropyJacobian(double g, Primitive w); /* (4.3) */
Conserved PowellVector(Primitive w);                  /* what multiplies −∂(hB1)/∂x in (5.20) */

/* The columns of R̂T, taken from the functions that the fluxes use. */
Matrix ScaledEigenvectors(double g, Primitive w);

Matrix Identity(void);
Matrix Diagonal(const double entries[NFIELDS]);
Matrix Transpose(Matrix a);
Matrix Product(Matrix a, Matrix b);
Matrix Multiple(double factor, Matrix a);
Matrix Difference(Matrix a, Matrix b);
void SetColumn(Matrix *a, int column, Conserved u);
Conserved Apply(Matrix a, Conserved u);
double Largest(Matrix a); /* the largest magnitude of an entry; infinite if one is NaN */
