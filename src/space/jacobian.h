/* The Jacobian of an operator, by finite differences and colouring, on a grid of any size. */
#pragma once

#include "space/operator.h"

typedef struct {
  Operator op;
  bool central; /* ten digits for twice the work, in place of seven */
  Mat matrix;
  Vec scale; /* the typical size of each unknown at the latest state */
  MatFDColoring colouring;
  double t; /* the state being linearised about */
  Vec u;
} Jacobian;

/* The step of a central difference, in units of the scale. */
static const double CENTRAL_STEP = 3e-6;

/* The operator has no filter. */
PetscErrorCode JacobianCreate(const Operator *op, bool central, Jacobian *jacobian);
PetscErrorCode JacobianDestroy(Jacobian *jacobian);
PetscErrorCode JacobianCompute(Jacobian *jacobian, double t, Vec u);

PetscErrorCode FindScale(const Scheme *scheme, Vec u, Vec scale);
