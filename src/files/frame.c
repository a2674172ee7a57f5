#include "files/frame.h"

static const char *const DESCRIPTIONS[NCOLUMNS] = {"depth",
                                                   "velocity along x",
                                                   "velocity along y",
                                                   "magnetic field along x, as a velocity",
                                                   "magnetic field along y, as a velocity",
                                                   "height of the bottom"};

int FrameFieldCount(const Frame *frame) { return NCOLUMNS + frame->derived_count + GridIsSphere(frame->grid); }

static const DerivedField *Derived(const Frame *frame, int k)
{
  return k - NCOLUMNS < frame->derived_count ? &frame->derived[k - NCOLUMNS] : NULL;
}

FrameField FrameFieldOf(const Frame *frame, int k)
{
  if (k < NCOLUMNS) return (FrameField){COLUMN_NAMES[k], DESCRIPTIONS[k], k == BOTTOM_COLUMN};
  const DerivedField *derived = Derived(frame, k);
  return derived ? (FrameField){derived->name, derived->description, false}
                 : (FrameField){"area", "weight of the cell in the scheme's sums", true};
}

double FrameValue(const Frame *frame, int k, Site s)
{
  if (k < NCOLUMNS) return CellColumn(frame->cell(frame->context, s), k);
  return Derived(frame, k) ? Derived(frame, k)->values[s.index] : SiteArea(frame->grid, s);
}
