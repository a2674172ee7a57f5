#include "equations/riemann.h"

static double Direction(int side) { return side ? 1 : -1; }

static double NormalField(const RiemannSolution *s, double h) { return s->hB1 == 0 ? 0 : s->hB1 / h; }

static double SoundSpeed(const RiemannSolution *s, double h)
{
  return sqrt(MagnetogravitySquared(s->g, (Primitive){.h = h, .B1 = NormalField(s, h)}));
}

/* The mass flux through a shock between two depths: its square is −[p] / [1/h]. */
static double ShockMassFlux(const RiemannSolution *s, double a, double b)
{
  return sqrt(s->g * Mean(a, b) * a * b + Square(s->hB1));
}

/* ∫ c dh/h. With a field it is not elementary; five-point Gauss on short panels of ln h reaches round-off. */
static double FanIntegral(const RiemannSolution *s, double from, double to)
{
  if (s->hB1 == 0) return 2 * (SoundSpeed(s, to) - SoundSpeed(s, from));
  const double spread = 2 * sqrt(10.0 / 7), inner = sqrt(5 - spread) / 3, outer = sqrt(5 + spread) / 3;
  const double heavy = (322 + 13 * sqrt(70.0)) / 900, light = (322 - 13 * sqrt(70.0)) / 900;
  const double node[] = {-outer, -inner, 0, inner, outer}, weight[] = {light, heavy, 128.0 / 225, heavy, light};
  const double length = log(to) - log(from);
  const int panels = 1 + (int)(8 * fabs(length));
  double sum = 0;
  for (int p = 0; p < panels; p++)
    for (int k = 0; k < LENGTH(node); k++)
      sum += weight[k] * SoundSpeed(s, from * exp(length * (p + Mean(1, node[k])) / panels));
  return 0.5 * sum * length / panels;
}

/* v1 behind the fast wave that takes one side to depth h. */
static double VelocityBehind(const RiemannSolution *s, int side, double h)
{
  const double h0 = s->side[side].h;
  const double change = h > h0 ? ShockMassFlux(s, h0, h) * (1 / h0 - 1 / h) : FanIntegral(s, h0, h);
  return s->side[side].v1 + Direction(side) * change;
}

/* An equation for the depth, increasing in h. */
typedef struct {
  const RiemannSolution *solution;
  int side;
  double speed;
} Ray;
typedef double Mismatch(Ray, double h);

static double MiddleMismatch(Ray ray, double h)
{
  return VelocityBehind(ray.solution, 1, h) - VelocityBehind(ray.solution, 0, h);
}

static double FanMismatch(Ray ray, double h)
{
  return Direction(ray.side) * (VelocityBehind(ray.solution, ray.side, h) - ray.speed) + SoundSpeed(ray.solution, h);
}

static double Bisect(Mismatch *mismatch, Ray ray, double low, double high)
{
  for (;;) {
    const double h = Mean(low, high);
    if (!(low < h && h < high)) return high;
    *(mismatch(ray, h) > 0 ? &high : &low) = h;
  }
}

bool RiemannIsSolvable(Primitive left, Primitive right)
{
  return fabs(left.h * left.B1 - right.h * right.B1) <= 1e-12 * fabs(left.h * left.B1);
}

RiemannSolution RiemannSolve(double g, Primitive left, Primitive right)
{
  RiemannSolution s = {.g = g, .hB1 = left.h * left.B1, .side = {left, right}};
  const Ray ray = {.solution = &s};
  if (s.hB1 != 0 || MiddleMismatch(ray, 0) < 0) {
    double high = Max(left.h, right.h);
    while (MiddleMismatch(ray, high) < 0) high *= 2;
    s.h = Bisect(MiddleMismatch, ray, 0, high);
  }
  for (int side = 0; side < 2; side++) {
    const Primitive w = s.side[side];
    s.v1[side] = VelocityBehind(&s, side, s.h);
    s.head[side] = w.v1 + Direction(side) * (s.h > w.h ? ShockMassFlux(&s, w.h, s.h) / w.h : SoundSpeed(&s, w.h));
  }
  return s;
}

Primitive RiemannSample(const RiemannSolution *s, double x_over_t)
{
  const double contact = Mean(s->v1[0], s->v1[1]), B1 = NormalField(s, s->h);
  const int side = x_over_t > contact;
  if (Direction(side) * (x_over_t - s->head[side]) >= 0) return s->side[side];

  const Ray ray = {s, side, x_over_t};
  const bool in_fan = s->h < s->side[side].h && FanMismatch(ray, s->h) < 0;
  const double h = in_fan ? Bisect(FanMismatch, ray, s->h, s->side[side].h) : s->h;
  const Primitive carries_sum = s->side[x_over_t > contact - B1], carries_difference = s->side[x_over_t > contact + B1];
  const double sum = carries_sum.v2 + carries_sum.B2, difference = carries_difference.v2 - carries_difference.B2;
  return (Primitive){h, VelocityBehind(s, side, h), Mean(sum, difference), NormalField(s, h), Mean(sum, -difference)};
}
