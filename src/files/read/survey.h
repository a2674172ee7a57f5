/* One pass over all of an input file's values, before any is used. It runs on rank 0 alone. */
#pragma once

#include "files/read/points.h"

/* Refuses values that make no state, and sets the checksum, `has_relief` and the caution of `input`. */
bool Survey(Input *input, const Grid *grid, const Fit fit[2], Trouble *trouble);
