/* The terms of the right-hand side other than the fluxes. Each is a file in forces/; one that is off is never called.
 */
#pragma once

#include "space/window.h"

typedef struct {
  double g, coriolis, beta, resistivity, viscosity, drag, cooling;

  /* The depth that cooling relaxes to, in each cell of the block. Collective. */
  PetscErrorCode (*find_equilibrium)(void *context, double t, const double **h);
  void *equilibrium_context;
  const double *equilibrium; /* its latest answer */

  const SWMHDProblem *problem; /* for its forcing */
} Physics;

typedef struct {
  const char *name;
  int reach; /* how many cells away it looks */
  bool (*is_on)(const Physics *);
  /* Adds the term to du/dt on the window's row. */
  void (*add)(const Physics *, const Window *, double *rate);
  /* What it adds to 1/Δt at CFL 1. */
  double (*stiffness)(const Physics *, const Grid *);
  /* For a term that also moves energy about: the energy that it turns to heat in cell i, per unit area and time. */
  double (*heating)(const Physics *, const Window *, int i);
} Force;

extern const Force CORIOLIS, RESISTIVITY, VISCOSITY, DRAG, COOLING, FORCING;
static const Force *const FORCES[] = {&CORIOLIS, &RESISTIVITY, &VISCOSITY, &DRAG, &COOLING, &FORCING};
enum { NFORCES = LENGTH(FORCES) };

/* Σ 1/Δx² over the directions, for the thinnest cells. */
static inline double DiffusionStiffness(const Grid *grid)
{
  double sum = 0;
  EACH_DIRECTION (d, grid->dim) sum += 1 / Square(grid->thinnest[d]);
  return sum;
}
