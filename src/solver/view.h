/* The header and the report of a run, for people. */
#pragma once

#include "record/recorder.h"

PetscErrorCode ViewSetting(const Recorder *recorder, PetscViewer viewer);
PetscErrorCode ViewResult(const Recorder *recorder, const Result *result, PetscViewer viewer);
