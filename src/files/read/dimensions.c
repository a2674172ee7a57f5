#include "files/read/dimensions.h"
#include "files/read/names.h"

static const char *const ANGLE_NAMES[] = {"lon longitude long lons", "lat latitude lats"};
static const char *const ANGLE_UNITS[] = {"degrees_east degree_east degrees_E degree_E degreesE degreeE",
                                          "degrees_north degree_north degrees_N degree_N degreesN degreeN"};

static Role RoleOfName(const char *name)
{
  static const char *const names[] = {"x projection_x_coordinate", "y projection_y_coordinate",
                                      "time times t frame step record iteration"};
  for (Role role = ALONG_X; role < ALONG_NOTHING; role++)
    if (IsAmong(name, names[role]) || (role < ALONG_TIME && IsAmong(name, ANGLE_NAMES[role]))) return role;
  return ALONG_NOTHING;
}

/* Attributes say more than a name. */
static Role RoleOfVariable(int file, int id)
{
  const NcWord units = NcWordOf(file, id, "units");
  Role role = RoleOfName(NcWordOf(file, id, "axis").text);
  for (Role angle = ALONG_X; angle <= ALONG_Y; angle++)
    if (role == ALONG_NOTHING && IsAmong(units.text, ANGLE_UNITS[angle])) role = angle;
  if (role == ALONG_NOTHING && strstr(units.text, " since ")) role = ALONG_TIME;
  if (role == ALONG_NOTHING) role = RoleOfName(NcWordOf(file, id, "standard_name").text);
  return role == ALONG_NOTHING ? RoleOfName(NcName(file, id).text) : role;
}

bool IsAngle(const Variable *v)
{
  for (int d = 0; d < 2; d++)
    if (IsAmong(v->name.text, ANGLE_NAMES[d]) || IsAmong(NcWordOf(v->file, v->id, "units").text, ANGLE_UNITS[d]) ||
        IsAmong(NcWordOf(v->file, v->id, "standard_name").text, ANGLE_NAMES[d]))
      return true;
  return false;
}

static NcWord DimensionName(int file, int dimension)
{
  NcWord name = {""};
  (void)nc_inq_dimname(file, dimension, name.text);
  return name;
}

/* The library makes these up for the datasets of a plain HDF5 file, by their lengths alone. */
static bool IsPhony(int file, int dimension)
{
  return strncmp(DimensionName(file, dimension).text, "phony_dim_", 10) == 0;
}

/* The dimension of a variable that has just one, or else −1. */
static int OnlyDimension(int file, int id)
{
  int rank = 0, dimension = -1;
  if (nc_inq_varndims(file, id, &rank) == NC_NOERR && rank == 1) (void)nc_inq_vardimid(file, id, &dimension);
  return dimension;
}

static int VariableCount(int file)
{
  int count = 0;
  (void)nc_inq_nvars(file, &count);
  return count;
}

/* The list that has a role and lies along a dimension, or along any if that is −1. A name that is the dimension's, or
   is just x or y, goes first. Returns −1 if there is none. */
static int FindCoordinate(int file, Role role, int dimension)
{
  int found = -1;
  for (int id = VariableCount(file) - 1; id >= 0; id--) {
    const int own = OnlyDimension(file, id);
    if (own < 0 || (dimension >= 0 && own != dimension) || RoleOfVariable(file, id) != role) continue;
    if (strcmp(NcName(file, id).text, dimension >= 0 ? DimensionName(file, own).text : AXIS_NAMES[role % 2]) == 0)
      return id;
    found = id;
  }
  return found;
}

static Role RoleOfDimension(int file, int dimension)
{
  const NcWord name = DimensionName(file, dimension);
  Role role = ALONG_NOTHING;
  int id;
  if (nc_inq_varid(file, name.text, &id) == NC_NOERR && OnlyDimension(file, id) == dimension)
    role = RoleOfVariable(file, id);
  if (role == ALONG_NOTHING) role = RoleOfName(name.text);
  for (Role other = ALONG_X; role == ALONG_NOTHING && other < ALONG_NOTHING; other++)
    if (FindCoordinate(file, other, dimension) >= 0) role = other; /* as in x(nx) */
  return role;
}

bool VariesInSpace(int file, int id)
{
  int rank = 0;
  const int dimension = OnlyDimension(file, id);
  (void)nc_inq_varndims(file, id, &rank);
  return rank > 1 || (rank == 1 && (IsPhony(file, dimension) || RoleOfDimension(file, dimension) != ALONG_TIME));
}

bool SpaceFind(const Variable *h, Space *space, Trouble *trouble)
{
  int ids[2] = {-1, -1};
  *space = (Space){.positional = h->rank > 0 && IsPhony(h->file, h->dimension[h->rank - 1])};
  for (Role role = ALONG_X; role <= ALONG_Y; role++) {
    if (space->positional) ids[role] = FindCoordinate(h->file, role, -1);
    for (int r = 0; r < h->rank && !space->positional; r++) {
      if (RoleOfDimension(h->file, h->dimension[r]) != role) continue;
      const NcWord name = DimensionName(h->file, h->dimension[r]);
      ids[role] = FindCoordinate(h->file, role, h->dimension[r]);
      if (ids[role] < 0 && nc_inq_varid(h->file, name.text, &ids[role]) != NC_NOERR) ids[role] = -1;
      if (ids[role] < 0 || OnlyDimension(h->file, ids[role]) != h->dimension[r])
        return TroubleNote(trouble, "%s: the dimension %s of %s has no variable that lists its points", h->path,
                           name.text, h->name.text);
    }
  }
  if (ids[ALONG_X] < 0) {
    char names[256] = "";
    for (int r = 0; r < h->rank; r++)
      Append(names, sizeof names, "%s%s", r ? ", " : "", DimensionName(h->file, h->dimension[r]).text);
    return TroubleNote(trouble,
                       "%s: none of the dimensions (%s) of %s has a list of points named x or lon, or marked axis = X",
                       h->path, names, h->name.text);
  }
  space->dim = ids[ALONG_Y] < 0 ? 1 : 2;
  EACH_DIRECTION (d, space->dim)
    if (!VariableOpen(h->path, h->file, ids[d], &space->coordinate[d], trouble)) return false;
  return true;
}

/* The labels that h5py's `dims` gives to a dataset's dimensions. */
static void RolesByLabel(const Variable *v, Role roles[MAX_RANK])
{
  char *labels[MAX_RANK] = {0};
  size_t count = 0;
  if (nc_inq_attlen(v->file, v->id, "DIMENSION_LABELS", &count) || count != (size_t)v->rank ||
      nc_get_att_string(v->file, v->id, "DIMENSION_LABELS", labels))
    return;
  for (int r = 0; r < v->rank; r++)
    if (labels[r] && *labels[r]) roles[r] = RoleOfName(labels[r]);
  nc_free_string(count, labels);
}

/* Without a y or a time, a list as long as the first dimension could well be a y under another name. */
static bool CheckUnnamedTime(const Space *space, const Variable *v, Trouble *trouble)
{
  if (FindCoordinate(v->file, ALONG_TIME, -1) >= 0) return true;
  for (int id = 0; id < VariableCount(v->file); id++) {
    size_t length = 0;
    bool known = id == space->coordinate[0].id;
    for (int k = 0; k < NCOLUMNS; k++) known |= IsAmong(NcName(v->file, id).text, COLUMN_SPELLINGS[k]);
    if (!known && nc_inq_dimlen(v->file, OnlyDimension(v->file, id), &length) == NC_NOERR && length == v->length[0])
      return TroubleNote(trouble, "%s: the first dimension of %s could be %s; name that y or time", v->path,
                         v->name.text, NcName(v->file, id).text);
  }
  return true;
}

/* ([time,] [y,] x), unless the lengths or the labels show that it is (x, y). */
static bool RolesByPosition(const Space *space, const Variable *v, Role roles[MAX_RANK], Trouble *trouble)
{
  const int timed = v->rank - space->dim;
  bool fits = timed == 0 || timed == 1;
  const bool swapped = fits && space->dim == 2 && v->length[v->rank - 1] != space->coordinate[0].length[0];
  for (int r = 0; fits && r < v->rank; r++) roles[r] = r < timed ? ALONG_TIME : (Role)((v->rank - 1 - r) ^ swapped);
  if (fits) RolesByLabel(v, roles);
  for (int r = 0; fits && r < v->rank; r++)
    fits =
        roles[r] == ALONG_TIME || ((int)roles[r] < space->dim && v->length[r] == space->coordinate[roles[r]].length[0]);
  if (!fits)
    return TroubleNote(trouble, "%s: %s is not shaped ([time,] [y,] x) like the lists of points", v->path,
                       v->name.text);
  return !timed || space->dim == 2 || v->length[0] == 1 || CheckUnnamedTime(space, v, trouble);
}

static bool IsUnlimited(int file, int dimension)
{
  int unlimited = -1;
  return nc_inq_unlimdim(file, &unlimited) == NC_NOERR && unlimited == dimension;
}

static bool RolesByName(const Space *space, const Variable *v, Role roles[MAX_RANK], Trouble *trouble)
{
  for (int r = 0; r < v->rank; r++) {
    const Role role = RoleOfDimension(v->file, v->dimension[r]);
    const bool records = role == ALONG_NOTHING && space->dim == 2 && IsUnlimited(v->file, v->dimension[r]);
    roles[r] = role == ALONG_TIME || records ? ALONG_TIME : ALONG_NOTHING;
    EACH_DIRECTION (d, space->dim)
      if (v->dimension[r] == space->coordinate[d].dimension[0]) roles[r] = (Role)d;
    if (roles[r] == ALONG_NOTHING && v->length[r] != 1)
      return TroubleNote(trouble,
                         "%s: %s has the dimension %s, which is not known as time, or as the x or y of the depth; "
                         "rename it, or select one entry of it",
                         v->path, v->name.text, DimensionName(v->file, v->dimension[r]).text);
  }
  return true;
}

bool SpaceRoles(const Space *space, const Variable *v, Role roles[MAX_RANK], Trouble *trouble)
{
  int uses[ALONG_NOTHING + 1] = {0};
  const bool positional = space->positional || (v->rank > 0 && IsPhony(v->file, v->dimension[v->rank - 1]));
  if (!(positional ? RolesByPosition : RolesByName)(space, v, roles, trouble)) return false;
  for (int r = 0; r < v->rank; r++) {
    if (v->length[r] == 0) return TroubleNote(trouble, "%s: %s is empty", v->path, v->name.text);
    if (roles[r] != ALONG_NOTHING && v->length[r] > 1 && uses[roles[r]]++)
      return TroubleNote(trouble, "%s: %s has two dimensions along the same axis", v->path, v->name.text);
  }
  return true;
}
