/* Which dimension of a gridded file is x, which is y and which is time. */
#pragma once

#include "files/read/variable.h"

typedef enum { ALONG_X, ALONG_Y, ALONG_TIME, ALONG_NOTHING } Role;

/* The file's space, as its depth defines it. */
typedef struct {
  int dim;
  bool positional;        /* a plain HDF5 file, whose dimensions have no names */
  Variable coordinate[2]; /* of x and y */
} Space;

bool SpaceFind(const Variable *depth, Space *space, Trouble *trouble);

/* The role of each of a variable's dimensions. One along nothing has a single entry; any other is refused. */
bool SpaceRoles(const Space *space, const Variable *variable, Role roles[MAX_RANK], Trouble *trouble);

/* Whether a coordinate is a longitude or a latitude. */
bool IsAngle(const Variable *coordinate);

/* Whether a variable of the file has a dimension other than time. */
bool VariesInSpace(int file, int id);
