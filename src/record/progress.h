/* A line on the terminal, for a run that takes a while. */
#pragma once

#include "base/report.h"

typedef struct {
  bool running, wanted;
  double started, shown; /* the clock at the start, and the seconds from then to the latest line */
  double origin, from;   /* the run's time at its own start, and at `started` */
} Progress;

void ProgressStart(Progress *progress, MPI_Comm comm, double origin, double t);
void ProgressShow(Progress *progress, PetscInt step, double t, double end);
double ProgressStop(Progress *progress); /* returns the seconds since the start */
