/* The spatial scheme: du/dt as a function of (t, u). */
#pragma once

#include "space/faces.h"
#include "space/forces.h"

typedef struct {
  const Grid *grid;
  Method method;
  Physics physics;
  Window window;
  const Force *forces[NFORCES]; /* those that are on */
  int force_count;
  double bottom_rate; /* the least 1/Δt at CFL 1 that steps in the bottom allow; see ScanBottom */

  /* Work done, for the summary; the right-hand side never reads these. Faces are this rank's alone. */
  PetscInt64 evaluations, limited_faces;

  /* The faces around the window's row, and its du/dt. */
  double *across, *below, *above, *rate, *scratch;
  RowStorage *storage;
} Scheme;

/* How many ghost cells the scheme needs. */
int SchemeReach(Method method, const Physics *physics);

PetscErrorCode SchemeCreate(const Grid *grid, Method method, const Physics *physics, Scheme *scheme);
PetscErrorCode SchemeDestroy(Scheme *scheme);

/* The TSRHSFunction; its context is the Scheme. */
PetscErrorCode SchemeRHS(TS ts, PetscReal t, Vec u, Vec f, void *context);

/* Its two parts, for passes that want to see the faces: open the window at (t, u), then for each row fill the faces
   and set `rate` to their balance. SchemeSweepRow returns the number of faces that it limited; it fetches
   `destination`, where the rate will go, into cache on the way. */
PetscErrorCode SchemeOpen(Scheme *scheme, double t, Vec u);
int SchemeSweepRow(Scheme *scheme, const Conserved *destination);

static inline Cell SchemeCell(const Scheme *scheme, const Conserved *block, Site s)
{
  return (Cell){ToPrimitive(block[s.index]), BottomAt(&scheme->window, s)};
}
