/* The few faces whose wide stencils reach past an end, and that need more than its ghost cells. */
#pragma once

#include "space/faces.h"

/* Corrects those of `out`, which ComputeFaces has filled. Returns whether it changed a mass flux. */
bool CloseFaces(const Axis *axis, Flux flux, int order, double g, const FaceRow *faces, double *out);
