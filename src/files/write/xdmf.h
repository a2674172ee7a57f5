/* The XDMF file that tells ParaView what is in an HDF5 series. `series` is that file's path. `frame` gives the grid and
 * the names of the fields. Not collective. */
#pragma once

#include "files/file.h"
#include "files/frame.h"

void XdmfPath(const char *series, char path[PATH_SIZE]);
bool XdmfWrite(const char *series, const Frame *frame, PetscInt frames, const double *times, Trouble *trouble);
bool XdmfAppend(const char *series, const Frame *frame, PetscInt number, Trouble *trouble);
