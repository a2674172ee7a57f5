/* The numerical fluxes, at every order.

   A stencil is the 2·Reach(order) cells around a face, from left to right. */
#pragma once

#include "equations/reconstruction.h"
#include "equations/waves.h"

typedef enum { FLUX_EC, FLUX_ES1, FLUX_ES2, FLUX_ROE, NFLUXES } Flux;
static const char *const FLUX_NAMES[] = {"ec", "es1", "es2", "roe", NULL};

enum { MAX_REACH = 3 };
INLINE int Reach(int order) { return order == 5 ? 3 : order; }

/* The scheme's central difference is Σ_r weight_r (a[i+r] − a[i−r]) / (2Δx) over r = 1 … CentralReach. */
INLINE int CentralReach(int order) { return order == 5 ? 3 : 1; }
INLINE double CentralWeight(int order, int r)
{
  return order < 5 ? 1 : r == 1 ? 3.0 / 2 : r == 2 ? -3.0 / 10 : 1.0 / 30;
}

/* What a face gives to its two cells: the flux, and the values of hB1 and b whose differences make the sources. */
typedef struct {
  Conserved flux;
  double hB1, b;
} Face;

INLINE Face ScaleFace(double a, Face f) { return (Face){Scale(a, f.flux), a * f.hB1, a * f.b}; }
INLINE Face AddFaces(Face f, Face e) { return (Face){Add(f.flux, e.flux), f.hB1 + e.hB1, f.b + e.b}; }

/* Completes a flux between two cells. The topography source (5.18) is g h times the difference of {b}, plus the
   difference of g [h][b] / 4, which can travel with the flux. */
INLINE Face PairFace(double g, Cell l, Cell r, Conserved flux, double hB1)
{
  flux.hv1 += 0.25 * g * (r.w.h - l.w.h) * (r.b - l.b);
  return (Face){flux, hB1, Mean(l.b, r.b)};
}

INLINE double MeanNormalField(Cell l, Cell r) { return Mean(l.w.h * l.w.B1, r.w.h * r.w.B1); }

/* The entropy conserving flux (5.15). */
INLINE Face ConservingPair(double g, Cell l, Cell r)
{
  const Primitive m = MeanState(l.w, r.w);
  const double hv1 = m.h * m.v1, hB1 = MeanNormalField(l, r), pressure = 0.25 * g * (Square(l.w.h) + Square(r.w.h));
  const Conserved flux = {hv1, hv1 * m.v1 + pressure - hB1 * m.B1, hv1 * m.v2 - hB1 * m.B2, hv1 * m.B1 - hB1 * m.v1,
                          hv1 * m.B2 - hB1 * m.v2};
  return PairFace(g, l, r, flux, hB1);
}

/* The weighted sum of (5.15) over the pairs of cells that straddle the face (LeFloch, Mercier and Rohde, 2002). */
INLINE Face ConservingFace(int order, double g, const Cell *stencil)
{
  const Cell *right = stencil + Reach(order);
  Face sum = ScaleFace(CentralWeight(order, 1), ConservingPair(g, right[-1], right[0]));
  UNROLL
  for (int r = 2; r <= CentralReach(order); r++) {
    UNROLL
    for (int s = 0; s < r; s++)
      sum = AddFaces(sum, ScaleFace(CentralWeight(order, r), ConservingPair(g, right[s - r], right[s])));
  }
  return sum;
}

/* The jump with the surface h + b in place of h, so that a lake at rest has none. */
INLINE Primitive SurfaceJump(Cell l, Cell r)
{
  Primitive d = Jump(l.w, r.w);
  d.h = (r.w.h + r.b) - (l.w.h + l.b);
  return d;
}

/* SplitJump's form of [q], for two cells whose mean is not the basis state. */
INLINE Primitive DistantJump(WaveBasis e, Cell l, Cell r)
{
  const Primitive from = Jump(e.w, l.w), to = Jump(e.w, r.w);
  Primitive d = SurfaceJump(l, r);
  d.h -= (0.5 / e.g) * ((SpeedSquared(to) + FieldSquared(to)) - (SpeedSquared(from) + FieldSquared(from)));
  return d;
}

/* The reconstructed jumps of the scaled entropy variables r_k·q (Fjordholm, Mishra and Tadmor, 2012). */
INLINE Waves WaveStrengths(int order, WaveBasis e, const Cell *stencil)
{
  const int middle = Reach(order) - 1;
  Waves strength = SplitJump(e, SurfaceJump(stencil[middle], stencil[middle + 1]));
  if (order == 1) return strength;

  const Waves unit = WaveUnits(e);
  double jumps[NWAVES][2 * MAX_REACH - 1] = {{0}};
  UNROLL
  for (int m = 0; m <= 2 * middle; m++) {
    const Waves jump = m == middle ? strength : SplitJump(e, DistantJump(e, stencil[m], stencil[m + 1]));
    UNROLL
    for (int k = 0; k < NWAVES; k++) jumps[k][m] = order == 2 ? jump.of[k] : jump.of[k] * unit.of[k];
  }
  UNROLL
  for (int k = 0; k < NWAVES; k++) strength.of[k] = order == 2 ? MinmodJump(jumps[k]) : WenoJump(jumps[k]) / unit.of[k];
  return strength;
}

INLINE double FastestWaveOfPair(double g, Cell l, Cell r) { return Max(FastestWave(g, l.w), FastestWave(g, r.w)); }

INLINE Face Dissipate(Face face, Conserved dissipation)
{
  face.flux = Add(face.flux, Scale(-0.5, dissipation));
  return face;
}

/* ES1, (5.29), and ES2, (5.38). */
INLINE Face StableFace(Flux flux, int order, double g, const Cell *stencil)
{
  const Cell l = stencil[Reach(order) - 1], r = stencil[Reach(order)];
  const WaveBasis e = BasisAt(g, MeanState(l.w, r.w));
  const double fastest = FastestWaveOfPair(g, l, r);
  const Waves speed = flux == FLUX_ES1 ? WaveSpeeds(e) : (Waves){{fastest, fastest, fastest, fastest, fastest}};
  return Dissipate(ConservingFace(order, g, stencil), Dissipation(e, speed, WaveStrengths(order, e, stencil)));
}

/* The mean physical flux − |Â|[u] / 2, at {h} and at √h-weighted means of v and B. */
INLINE Face RoeFace(double g, Cell l, Cell r)
{
  Primitive m = Between(l.w, r.w, sqrt(r.w.h) / (sqrt(l.w.h) + sqrt(r.w.h)));
  m.h = Mean(l.w.h, r.w.h);
  const WaveBasis e = BasisAt(g, m);
  const Conserved d = Scale(1 / m.h, IntrinsicChange(m, Subtract(ToConserved(r.w), ToConserved(l.w))));
  const Waves strength = SplitJump(e, (Primitive){SurfaceJump(l, r).h, d.hv1, d.hv2, d.hB1, d.hB2});
  const Conserved central = Scale(0.5, Add(PhysicalFlux(g, l.w), PhysicalFlux(g, r.w)));
  return Dissipate(PairFace(g, l, r, central, MeanNormalField(l, r)), Dissipation(e, WaveSpeeds(e), strength));
}

INLINE Face NumericalFace(Flux flux, int order, double g, const Cell *stencil)
{
  if (flux == FLUX_EC) return ConservingFace(order, g, stencil);
  if (flux == FLUX_ROE) return RoeFace(g, stencil[0], stencil[1]);
  return StableFace(flux, order, g, stencil);
}
