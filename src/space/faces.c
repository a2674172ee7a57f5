#include "space/faces.h"
#include "equations/positivity.h"

static FaceRow Faces(const Window *window, int order, int direction, int side, int n)
{
  const PetscInt first = window->grid->span[direction].start + (direction ? window->j : window->i) + side;
  FaceRow faces = {.direction = direction, .n = n, .first = first, .upcoming = WindowUpcoming(window)};
  for (int m = 0; m < 2 * Reach(order); m++) faces.rows[m] = WindowShifted(window, direction, m - Reach(order) + side);
  return faces;
}

FaceRow FacesAcrossX(const Window *window, int order) { return Faces(window, order, 0, 0, window->n + 1); }
FaceRow FacesAcrossY(const Window *window, int order, int side) { return Faces(window, order, 1, side, window->n); }

INLINE long ComputeFace(Flux flux, int order, int direction, double g, const double *const *rows, long i, double *out)
{
  Cell stencil[2 * MAX_REACH];
  LoadStencil(order, direction, rows, i, stencil);
  const Face face = NumericalFace(flux, order, g, stencil);
  SetFace(out, i, face);
  return (flux == FLUX_ES1 || flux == FLUX_ES2) && MayNeedLimiting(order, g, stencil, face) ? 1 : 0;
}

INLINE bool ComputeLoop(Flux flux, int order, int direction, double g, FaceRow faces, double *restrict out)
{
  long suspects[PAD] = {0}, any = 0;
  for (long group = 0; group < faces.n; group += PAD) {
    PrefetchGroup(faces.upcoming + group);
#pragma omp simd
    for (long lane = 0; lane < PAD; lane++)
      suspects[lane] |=
          ComputeFace(flux, order, direction, g, faces.rows, group + lane, out) & (group + lane < faces.n);
  }
  for (int lane = 0; lane < PAD; lane++) any |= suspects[lane];
  return any;
}

typedef bool Kernel(double g, const FaceRow *faces, double *out);

#define KERNEL(name, flux, order)                                                                                      \
  static bool name(double g, const FaceRow *faces, double *out)                                                        \
  {                                                                                                                    \
    return faces->direction ? ComputeLoop(flux, order, 1, g, *faces, out)                                              \
                            : ComputeLoop(flux, order, 0, g, *faces, out);                                             \
  }
// clang-format off
KERNEL(Ec1, FLUX_EC, 1)    KERNEL(Ec2, FLUX_EC, 2)    KERNEL(Ec5, FLUX_EC, 5)
KERNEL(Es11, FLUX_ES1, 1)  KERNEL(Es12, FLUX_ES1, 2)  KERNEL(Es15, FLUX_ES1, 5)
KERNEL(Es21, FLUX_ES2, 1)  KERNEL(Es22, FLUX_ES2, 2)  KERNEL(Es25, FLUX_ES2, 5)
KERNEL(Roe1, FLUX_ROE, 1)

static Kernel *const KERNELS[NFLUXES][MAX_REACH] = {{Ec1, Ec2, Ec5}, {Es11, Es12, Es15}, {Es21, Es22, Es25}, {Roe1}};
// clang-format on

bool ComputeFaces(Flux flux, int order, double g, const FaceRow *faces, double *out)
{
  return KERNELS[flux][Reach(order) - 1](g, faces, out);
}

INLINE double LimitFace(int order, int direction, double g, const double *const *rows, long i, double *out)
{
  Cell stencil[2 * MAX_REACH];
  LoadStencil(order, direction, rows, i, stencil);
  const Face face = FaceAt(out, i), safe = SafeFace(order, g, stencil);
  const double kept = KeptShare(order, g, stencil, face, safe);
  SetFace(out, i, AddFaces(ScaleFace(kept, face), ScaleFace(1 - kept, safe)));
  return kept;
}

INLINE void LimitLoop(int order, int direction, double g, FaceRow faces, double *restrict out, double *restrict kept)
{
  const int length = Padded(faces.n);
#pragma omp simd
  for (int i = 0; i < length; i++) kept[i] = LimitFace(order, direction, g, faces.rows, i, out);
}

INLINE void LimitAtOrder(int order, double g, const FaceRow *faces, double *out, double *kept)
{
  if (faces->direction) LimitLoop(order, 1, g, *faces, out, kept);
  else LimitLoop(order, 0, g, *faces, out, kept);
}

void LimitFaces(int order, double g, const FaceRow *faces, double *out, double *kept)
{
  if (order == 1) LimitAtOrder(1, g, faces, out, kept);
  else if (order == 2) LimitAtOrder(2, g, faces, out, kept);
  else LimitAtOrder(5, g, faces, out, kept);
}
