/* The Jacobian of the right-hand side, by finite differences and colouring, on a grid of any size. */
#pragma once

#include "space/scheme.h"

typedef struct {
  Scheme *scheme;
  bool central; /* ten digits for twice the work, in place of seven */
  Mat matrix;
  Vec scale; /* the typical size of each unknown at the latest state */
  MatFDColoring colouring;
  double t; /* the state being linearised about */
  Vec u;
} Jacobian;

PetscErrorCode JacobianCreate(Scheme *scheme, bool central, Jacobian *jacobian);
PetscErrorCode JacobianDestroy(Jacobian *jacobian);

/* A TSRHSJacobian; its context is the Jacobian. Fills P, which has the pattern of `matrix`. */
PetscErrorCode JacobianCompute(TS ts, PetscReal t, Vec u, Mat A, Mat P, void *context);
