/* The depth limiter: blends a face towards first-order ES2, whose mass flux is at most λ h of the cell it drains.
   `length` is the total weight of the face, which is one on the plane. */
#pragma once

#include "equations/dissipation.h"

/* A face may drain a cell of depth h at up to this many times λ h. */
static const double DRAIN_LIMIT = 2;

/* Above order 1 a face fades to first order as the stencil's smallest depth over its largest falls through this
   range. A ramp keeps the flux continuous, which a threshold would not. */
static const double CONTRAST_SAFE = 0.25, CONTRAST_UNSAFE = 0.15;

typedef struct {
  double least, most;
} DepthRange;

/* The largest depth is the smallest plus the relief of the surface, so the bottom adds no contrast. A lake at rest is
   balanced only while all of a cell's faces have the same order. */
INLINE DepthRange StencilDepths(int order, const Cell *stencil)
{
  double least = stencil[0].w.h, trough = least + stencil[0].b, crest = trough;
  UNROLL
  for (int m = 1; m < 2 * Reach(order); m++) {
    least = Min(least, stencil[m].w.h);
    trough = Min(trough, stencil[m].w.h + stencil[m].b);
    crest = Max(crest, stencil[m].w.h + stencil[m].b);
  }
  return (DepthRange){least, least + (crest - trough)};
}

/* True wherever KeptShare is below one, and seldom elsewhere; it needs no root or division, since λ² is at
   least g h and {v1}². */
INLINE bool MayNeedLimiting(int order, double g, double length, const Cell *stencil, Face face)
{
  const Primitive l = stencil[Reach(order) - 1].w, r = stencil[Reach(order)].w;
  const double h = Min(l.h, r.h);
  const double excess = Square(face.flux.h) - Square(DRAIN_LIMIT * length * h) * Max(g * h, Square(Mean(l.v1, r.v1)));
  if (order == 1) return excess > 0;
  const DepthRange depths = StencilDepths(order, stencil);
  return Max(excess, CONTRAST_SAFE * depths.most - depths.least) > 0;
}

INLINE Face SafeFace(int order, double g, double length, const Cell *stencil)
{
  return ScaleFace(length, NumericalFace(FLUX_ES2, 1, g, stencil + Reach(order) - 1));
}

/* How much of `face` may stay, from 0 to 1; the rest is `safe`. */
INLINE double KeptShare(int order, double g, double length, const Cell *stencil, Face face, Face safe)
{
  const Cell l = stencil[Reach(order) - 1], r = stencil[Reach(order)];
  const double drain = fabs(face.flux.h), safe_drain = copysign(1, face.flux.h) * safe.flux.h;
  const double limit = DRAIN_LIMIT * length * FastestWaveOfPair(g, l, r) * (face.flux.h > 0 ? l.w.h : r.w.h);
  /* Over topography ES2 can pass the limit too, and then helps only if it drains less. */
  const double share = drain > Max(limit, safe_drain) ? (limit - safe_drain) / (drain - safe_drain) : 1;
  if (order == 1) return Max(share, 0);

  const DepthRange depths = StencilDepths(order, stencil);
  const double fade = (depths.least / depths.most - CONTRAST_UNSAFE) / (CONTRAST_SAFE - CONTRAST_UNSAFE);
  return Max(Min(share, fade), 0);
}
