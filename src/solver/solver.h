/* The SWMHD object. Only solver.c looks inside it; each part is given the others that it needs. */
#pragma once

#include "analysis/spectrum.h"
#include "analysis/verify.h"
#include "base/stamp.h"

typedef enum { TASK_RUN, TASK_VERIFY, TASK_SPECTRUM } Task;

struct SWMHDSolver {
  MPI_Comm comm;
  enum { CREATED, BROKEN, CONFIGURED, SET_UP } phase;
  Options options;
  Task task;
  Verification verification;
  Spectrum spectrum;

  Model model;
  Driver driver;
  Recorder recorder;
  Stamp start; /* of the state that the model last took as its start */
  Result result;
};
