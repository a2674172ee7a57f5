/* Writes a state as CSV. */
#pragma once

#include "io/frame.h"

PetscErrorCode CsvWrite(const char *path, const Frame *frame);
