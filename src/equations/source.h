/* What a cell makes of its two faces: the flux difference, and the Janhunen and topography sources. */
#pragma once

#include "equations/flux.h"

typedef enum { JANHUNEN_CELL, JANHUNEN_PAPER } Janhunen;
static const char *const JANHUNEN_NAMES[] = {"cell", "paper", NULL};

/* Δx du/dt, with the Janhunen source in its `cell` form: −v times the difference of hB1 across the cell. */
INLINE Conserved CellBalance(double g, Primitive w, Face low, Face high)
{
  const double divergence = high.hB1 - low.hB1;
  Conserved balance = Subtract(low.flux, high.flux);
  balance.hv1 -= g * w.h * (high.b - low.b);
  balance.hB1 -= w.v1 * divergence;
  balance.hB2 -= w.v2 * divergence;
  return balance;
}

/* What the pressure and the bottom add to that balance where the high face is longer than the low by `spread`. */
INLINE Conserved SpreadBalance(double g, Cell c, double spread)
{
  return (Conserved){.hv1 = PotentialEnergy(g, c) * spread};
}

/* Δx {v B} / {Δx B} of (5.10), minus v. The quotient is unbounded where B changes sign, so there the cell form stays.
   The denominator holds B itself, because Δx B underflows to zero in the far tail of a wave. */
INLINE double PaperVelocityExcess(double dx, double v, double B, double other_dx, double other_v, double other_B)
{
  return Min(B, other_B) > 0 || Max(B, other_B) < 0 ? (v * B + other_v * other_B) / (B + other_dx / dx * other_B) - v
                                                    : 0;
}

/* What the `paper` form adds to CellBalance for one face. `side` is +1 if the other cell is to the right, else −1. */
INLINE Conserved PaperSourceExcess(int side, Primitive w, double dx, Primitive other, double other_dx)
{
  const double half_jump = 0.5 * side * (other.h * other.B1 - w.h * w.B1);
  return (Conserved){.hB1 = -half_jump * PaperVelocityExcess(dx, w.v1, w.B1, other_dx, other.v1, other.B1),
                     .hB2 = -half_jump * PaperVelocityExcess(dx, w.v2, w.B2, other_dx, other.v2, other.B2)};
}

/* The entropy that `face` brings into the cell when it is the cell's low face. */
INLINE double FacePower(double g, Cell c, Face face)
{
  return Dot(EntropyVariables(g, c), CellBalance(g, c.w, face, (Face){{0, 0, 0, 0, 0}, 0, 0}));
}

/* The entropy flux through a face between two cells, as one of them sees it. (4.12) says that both see the same. */
INLINE double EntropyFluxInto(double g, Cell c, Face face)
{
  face.hB1 -= c.w.h * c.w.B1;
  face.b -= c.b;
  return FacePower(g, c, face) - EntropyPotential(g, c.w);
}

/* The numerical entropy flux that goes with ConservingFace. */
INLINE double ConservingEntropyFlux(int order, double g, const FaceWeights *weights, const Cell *stencil)
{
  const Cell *right = stencil + Reach(order);
  double sum = 0;
  for (int r = 1; r <= CentralReach(order); r++)
    for (int s = 0; s < r; s++)
      sum += weights->pair[r - 1][s] * EntropyFluxInto(g, right[s], ConservingPair(g, right[s - r], right[s]));
  return sum;
}
