#include "files/read/coordinates.h"
#include "files/read/format.h"
#include "files/read/names.h"
#include "files/read/points.h"

static void Reverse(double *x, size_t count)
{
  for (size_t i = 0; i < count / 2; i++) {
    const double kept = x[i];
    x[i] = x[count - 1 - i], x[count - 1 - i] = kept;
  }
}

/* From x_edges, or from the bounds of CF. Bounds that leave gaps between the cells say nothing of use. */
static double *ReadEdges(const Variable *axis, bool reversed, Trouble *trouble)
{
  const size_t n = axis->length[0];
  char name[sizeof axis->name.text + 8] = "";
  Variable v;
  int id;
  Append(name, sizeof name, "%s_edges", axis->name.text);
  const bool listed = nc_inq_varid(axis->file, name, &id) == NC_NOERR;
  if (!listed && nc_inq_varid(axis->file, NcWordOf(axis->file, axis->id, "bounds").text, &id)) return NULL;
  if (!VariableOpen(axis->path, axis->file, id, &v, trouble)) return NULL;
  const bool shaped =
      listed ? v.rank == 1 && v.length[0] == n + 1 : v.rank == 2 && v.length[0] == n && v.length[1] == 2;
  double *edges = shaped ? VariableReadAll(&v, trouble) : NULL;
  if (!edges) return NULL;
  if (listed ? edges[0] > edges[n] : reversed) Reverse(edges, listed ? n + 1 : 2 * n);
  for (size_t i = 0; i < n && !listed; i++) {
    const double low = Min(edges[2 * i], edges[2 * i + 1]), high = Max(edges[2 * i], edges[2 * i + 1]);
    if (i && !(fabs(low - edges[i]) <= 1e-3 * (high - low))) {
      free(edges);
      return NULL;
    }
    edges[i] = low, edges[i + 1] = high;
  }
  return edges;
}

/* Edges are stale if the points were shifted, thinned or scaled without them. */
static bool EdgesEnclose(const double *edges, const double *x, PetscInt count)
{
  for (PetscInt i = 0; i < count; i++)
    if (!(edges[i] <= x[i] && x[i] <= edges[i + 1])) return false;
  return Ascends(edges, count + 1);
}

static bool ReadAxis(const Variable *axis, double turn, int d, Input *input, bool *reversed, Trouble *trouble)
{
  const PetscInt n = input->points[d] = (PetscInt)axis->length[0];
  double *x = input->centres[d] = VariableReadAll(axis, trouble);
  if (!x) return false;
  for (PetscInt i = 1; i < n && turn > 0 && d == 0; i++) /* as in 180, ..., 359, 0, ..., 179 */
    if (fabs(x[i] - x[i - 1]) > 0.5001 * turn) x[i] -= copysign(turn, x[i] - x[i - 1]);
  if ((*reversed = n > 1 && x[0] > x[n - 1])) Reverse(x, n);
  if (!Ascends(x, n))
    return TroubleNote(trouble, "%s: %s must list the points in ascending or descending order, with none missing",
                       input->path, axis->name.text);
  input->edges[d] = ReadEdges(axis, *reversed, trouble);
  if (input->edges[d] && !EdgesEnclose(input->edges[d], x, n)) free(input->edges[d]), input->edges[d] = NULL;
  for (PetscInt i = 0; i <= n && turn > 0; i++) {
    if (i < n) x[i] = x[i] / turn * (2 * PETSC_PI);
    if (input->edges[d]) input->edges[d][i] = input->edges[d][i] / turn * (2 * PETSC_PI);
  }
  return !Troubled(trouble);
}

/* A last longitude that is the first again is dropped. */
static bool CheckGlobe(const Space *space, Input *input, Trouble *trouble)
{
  const double *lon = input->centres[0], *lat = input->centres[1], degree = PETSC_PI / 180;
  const PetscInt n = input->points[0];
  const double span = lon[n - 1] - lon[0], gap = 2 * PETSC_PI - span, spacing = span / (double)PetscMax(n - 1, 1);
  if (fabs(gap) <= 0.01 * spacing) {
    input->points[0]--;
    free(input->edges[0]), input->edges[0] = NULL;
  } else if (!(gap > 0 && gap < 1.5 * spacing))
    return TroubleNote(trouble, "%s: %s runs from %g to %g degrees, but a sphere needs the whole circle, once",
                       input->path, space->coordinate[0].name.text, lon[0] / degree, lon[n - 1] / degree);
  return Max(-lat[0], lat[input->points[1] - 1]) <= 90.001 * degree ||
         TroubleNote(trouble, "%s: %s goes beyond a pole", input->path, space->coordinate[1].name.text);
}

bool CoordinatesRead(const Space *space, Input *input, bool reversed[2], Trouble *trouble)
{
  const Variable *axis = space->coordinate;
  const bool angle[2] = {IsAngle(&axis[0]), space->dim == 2 && IsAngle(&axis[1])};
  if (angle[0] != angle[1])
    return TroubleNote(
        trouble, "%s: %s is an angle on the sphere, which needs both lon and lat; on a plane, name the axes x and y",
        input->path, axis[angle[1]].name.text);
  input->dim = space->dim;
  input->on_sphere =
      angle[0] || (space->dim == 2 && IsAmong(NcWordOf(axis->file, NC_GLOBAL, "geometry").text, "sphere"));
  EACH_DIRECTION (d, space->dim) {
    const bool in_degrees = angle[d] && !IsAmong(NcWordOf(axis->file, axis[d].id, "units").text, "rad radian radians");
    if (!ReadAxis(&axis[d], in_degrees ? 360 : input->on_sphere ? 2 * PETSC_PI : 0, d, input, &reversed[d], trouble))
      return false;
  }
  if (input->on_sphere) (void)NcNumbers(axis->file, NC_GLOBAL, "radius", 1, &input->radius);
  return !input->on_sphere || CheckGlobe(space, input, trouble);
}
