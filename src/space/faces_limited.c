/* The depth limiter over a row of faces. */
#include "equations/positivity.h"
#include "space/faces.h"

INLINE double LimitFace(int order, int direction, double g, const FaceRow *faces, long i, double *out)
{
  Cell stencil[2 * MAX_REACH];
  LoadStencil(order, direction, faces->rows, i, stencil);
  const Face face = FaceAt(out, i), safe = SafeFace(order, g, faces->weights.total, stencil);
  const double kept = KeptShare(order, g, faces->weights.total, stencil, face, safe);
  SetFace(out, i, AddFaces(ScaleFace(kept, face), ScaleFace(1 - kept, safe)));
  return kept;
}

INLINE void LimitLoop(int order, int direction, double g, FaceRow faces, double *restrict out, double *restrict kept)
{
  const int length = Padded(faces.n);
  SIMD
  for (int i = 0; i < length; i++) kept[i] = LimitFace(order, direction, g, &faces, i, out);
}

void LimitFaces(int order, double g, const FaceRow *faces, double *out, double *kept)
{
  WITH_ORDER_AND_DIRECTION(LimitLoop, order, faces->direction, g, *faces, out, kept);
}
