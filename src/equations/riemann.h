/* The exact solution of the Riemann problem for two states with the same hB1.

   Then h and v1 obey gas dynamics with the pressure g h²/2 − (hB1)²/h, and v2 ± B2 travel on the Alfvén waves. */
#pragma once

#include "equations/state.h"

typedef struct {
  double g, hB1;
  Primitive side[2]; /* left, right */
  double h;          /* between the two fast waves; zero if they leave a dry gap */
  double v1[2];      /* behind each fast wave; the two differ only across a dry gap */
  double head[2];    /* the speed of the outer edge of each fast wave */
} RiemannSolution;

bool RiemannIsSolvable(Primitive left, Primitive right);
RiemannSolution RiemannSolve(double g, Primitive left, Primitive right);
Primitive RiemannSample(const RiemannSolution *solution, double x_over_t);
