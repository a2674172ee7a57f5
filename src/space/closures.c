#include "space/closures.h"

/* With the tangential v reversed and the tangential B not, the wide pairs would carry Alfvén waves' entropy through
   a noslip wall. So the conserving part sees a wall that slips; the dissipation and the viscosity see this one. */
static Face LetSlip(const Axis *axis, double g, const FaceWeights *weights, PetscInt number, Cell *stencil, Face face)
{
  face = AddFaces(face, ScaleFace(-1, ConservingFace(5, g, weights, stencil)));
  for (int m = 0; m < 2 * MAX_REACH; m++)
    if (AxisImage(axis, number - MAX_REACH + m).stuck) stencil[m].w.v2 = -stencil[m].w.v2;
  return AddFaces(face, ConservingFace(5, g, weights, stencil));
}

/* Whether the stencil of a face reaches past an end of this kind. */
static bool Reaches(const Axis *axis, SWMHDBoundary kind, int order, PetscInt number)
{
  return (axis->boundary[0] == kind && number < Reach(order)) ||
         (axis->boundary[1] == kind && number > axis->cells - Reach(order));
}

bool CloseFaces(const Axis *axis, Flux flux, int order, double g, const FaceRow *faces, double *out)
{
  if (order < 5 || !AxisHas(axis, KIND(SWMHD_NOSLIP))) return false;
  for (int i = 0; i < faces->n; i++) {
    const PetscInt number = faces->first + (faces->direction ? 0 : i);
    Cell stencil[2 * MAX_REACH];
    if (!Reaches(axis, SWMHD_NOSLIP, order, number)) continue;
    LoadStencil(order, faces->direction, faces->rows, i, stencil);
    SetFace(out, i, LetSlip(axis, g, &faces->weights, number, stencil, FaceAt(out, i)));
  }
  return false;
}
