/* Writes a state as CSV. */
#pragma once

#include "files/frame.h"

PetscErrorCode CsvWrite(const char *path, const Frame *frame);
