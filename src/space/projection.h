/* Removes ∇·(hB): hB ← hB − h∇φ with ∇·(h∇φ) = ∇·(hB).

   The divergence is the scheme's central difference, boundary conditions included, and the gradient is minus its
   adjoint. That makes this the projection in the norm of the magnetic energy, which therefore cannot grow. */
#pragma once

#include "space/scheme.h"

/* D is the divergence times the cell's area, from a state to one number a cell. The gradient is (h / area) Dᵀ, and
   the Laplacian is their product. */
typedef struct {
  Mat divergence, transpose, gradient, laplacian;
} Poisson;

typedef struct {
  const Scheme *scheme;
  Poisson own, narrow; /* the scheme's, and the second-order one that preconditions it */
  KSP ksp;
  Vec source, phi;
  double absolute_tolerance; /* the user's, if any */
  PetscInt iterations;       /* the most that a solve has taken */
  bool warned;
} Projection;

/* The KSP's options start with `prefix` and then "project_". Each solve builds its multigrid hierarchy anew: one
   built for an earlier depth can fail, and would make a restarted run differ. */
PetscErrorCode ProjectionCreate(const Scheme *scheme, const char *prefix, Projection *projection);
PetscErrorCode ProjectionApply(Projection *projection, Vec u);
PetscErrorCode ProjectionDestroy(Projection *projection);
