/* A stage of a Runge-Kutta step is not the solution at the stage's time, but differs from it at second order. Data that
   a boundary takes exactly at that time differ likewise from the cells beside them, and the scheme falls to second
   order (Carpenter, Gottlieb, Abarbanel and Don, 1995). The cure is to give the data the stage's own error. */
#pragma once

enum { STAGE_NODES = 4 };

/* What the method would make of a function of time is Σ weight[m] f(t + m Δt / 3), to fourth order. */
typedef struct {
  double t, dt; /* of the step; dt is zero outside a stage */
  double weight[STAGE_NODES];
} Stage;

static inline double StageNode(int m) { return (double)m / (STAGE_NODES - 1); }
