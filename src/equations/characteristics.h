/* The state beyond an open end, from the waves that cross it. `outward` is +1 at a high end and −1 at a low one. */
#pragma once

#include "equations/waves.h"

/* A wave slower than this share of c_g is partly outgoing, which keeps the result continuous. */
static const double STANDING_WAVE = 1e-3;

/* A state whose waves split the jump between two others. With the geometric mean of the depths, the error for a bore
   or a fan is of third order in its height, and half that of the Riemann invariants for the bore. */
INLINE WaveBasis BasisBetween(double g, Primitive a, Primitive b)
{
  Primitive m = MeanState(a, b);
  m.h = sqrt(a.h * b.h);
  m.B1 = Mean(a.h * a.B1, b.h * b.B1) / m.h;
  return BasisAt(g, m);
}

/* The jump, with that of hB1 in place of B1's: no wave but the divergence wave changes it. */
INLINE Primitive FluxJump(Primitive from, Primitive to)
{
  Primitive d = Jump(from, to);
  d.B1 = to.h * to.B1 - from.h * from.B1;
  return d;
}

INLINE Primitive AddFluxJump(Primitive w, Primitive d)
{
  return (Primitive){w.h + d.h, w.v1 + d.v1, w.v2 + d.v2, (w.h * w.B1 + d.B1) / (w.h + d.h), w.B2 + d.B2};
}

/* The part of a FluxJump that the outgoing waves carry. */
INLINE Primitive OutgoingPart(WaveBasis e, int outward, Primitive d)
{
  d.B1 = (d.B1 - e.w.B1 * d.h) / e.w.h;
  const Waves speed = WaveSpeeds(e), weight = WaveWeights(e);
  Waves a = SplitJump(e, d);
  for (int k = 0; k < NWAVES; k++)
    a.of[k] *= weight.of[k] * Clamp(0.5 + outward * speed.of[k] / (2 * STANDING_WAVE * e.cg), 0, 1);
  const Conserved du = SumWaves(e, a), change = IntrinsicChange(e.w, du);
  return (Primitive){du.h, change.hv1 / e.w.h, change.hv2 / e.w.h, du.hB1, change.hB2 / e.w.h};
}

/* The FluxJump across the fast wave that runs inward, for a change in depth. */
INLINE Primitive IncomingWave(WaveBasis e, int outward, double dh)
{
  return (Primitive){.h = dh, .v1 = -outward * e.cg / e.w.h * dh};
}

/* The change in depth along that wave which gives w the discharge hv1; the critical one if it cannot draw so much. */
INLINE double DepthForDischarge(WaveBasis e, int outward, Primitive w, double hv1)
{
  const double slope = e.cg / e.w.h, linear = slope * w.h - outward * w.v1, excess = outward * (w.h * w.v1 - hv1);
  return (sqrt(Max(0, Square(linear) + 4 * slope * excess)) - linear) / (2 * slope);
}

/* However strong the waves are, a ghost cell keeps this share of the smaller of the two depths. */
static const double LEAST_GHOST_DEPTH = 0.1;

/* The ghost cell, from the last cell and from the exterior state there (`here`) and at the ghost cell. */
INLINE Primitive GhostState(SWMHDBoundary kind, double g, int outward, Primitive last, Primitive here, Primitive ghost)
{
  const WaveBasis e = BasisBetween(g, here, last);
  const double least = LEAST_GHOST_DEPTH * Min(last.h, ghost.h);
  const bool supercritical = outward * last.v1 >= sqrt(MagnetogravitySquared(g, last));
  Primitive d = supercritical ? FluxJump(here, last) : OutgoingPart(e, outward, FluxJump(here, last));
  d.h = Max(d.h, least - ghost.h);
  const Primitive open = AddFluxJump(ghost, d);
  if (kind == SWMHD_OPEN || supercritical) return open;
  const double dh = kind == SWMHD_LEVEL ? -d.h : DepthForDischarge(e, outward, open, ghost.h * ghost.v1);
  return AddFluxJump(open, IncomingWave(e, outward, Max(dh, least - open.h)));
}
