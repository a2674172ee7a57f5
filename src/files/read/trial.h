/* Some damage makes HDF5 crash, or loop for ever. So a copy of this process tries such a file first. Not collective. */
#pragma once

#include "base/report.h"

/* Returns false if `attempt` notes trouble in the copy, crashes or spins. It must not use MPI. Where a process cannot
   be copied, nothing is tried. */
bool TrialPasses(void (*attempt)(const char *path, Trouble *trouble), const char *path, Trouble *trouble);
