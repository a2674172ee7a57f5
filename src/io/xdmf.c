#include "io/xdmf.h"
#include "io/h5.h"
#include "io/text.h"

static const char OPENING[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n"
                              "<Grid Name=\"swmhd\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
static const char CLOSING[] = "</Grid>\n</Domain>\n</Xdmf>\n";

void XdmfPath(const char *series, char path[PATH_SIZE]) { PathWithEnding(series, ".xdmf", path); }

static void PutReference(FILE *out, const char *series, const char *shape, const char *dataset)
{
  const char *slash = strrchr(series, '/');
  char *name = TextAsUTF8(slash ? slash + 1 : series);
  (void)fprintf(out, "<DataItem Dimensions=\"%s\" Precision=\"8\" Format=\"HDF\">", shape);
  for (const char *c = name; c && *c; c++)
    if (strchr("&<>", *c)) (void)fprintf(out, "&#%d;", *c);
    else (void)fputc((unsigned char)*c < ' ' ? '?' : *c, out);
  (void)fprintf(out, ":/%s</DataItem>", dataset);
  free(name);
}

/* The mesh is 3D with a single plane of points, because ParaView draws a 2D one in the y-z plane. A 1D grid is a
   strip, a tenth as wide as it is long. */
static void PutMesh(FILE *out, const char *series, const Grid *grid)
{
  const long nx = grid->axis[0].cells, ny = grid->axis[1].cells;
  (void)fprintf(
      out, "  <Topology TopologyType=\"3DRectMesh\" Dimensions=\"1 %ld %ld\"/>\n  <Geometry GeometryType=\"VXVYVZ\">",
      ny + 1, nx + 1);
  for (int d = 0; d < grid->dim; d++) {
    char shape[32] = "";
    Append(shape, sizeof shape, "%ld", (d ? ny : nx) + 1);
    PutReference(out, series, shape, EDGE_NAMES[d]);
  }
  if (grid->dim == 1)
    (void)fprintf(out, "<DataItem Dimensions=\"2\" Precision=\"8\" Format=\"XML\">0 %g</DataItem>",
                  (grid->axis[0].high - grid->axis[0].low) / 10);
  (void)fputs("<DataItem Dimensions=\"1\" Precision=\"8\" Format=\"XML\">0</DataItem></Geometry>\n", out);
}

static void PutFrame(FILE *out, const char *series, const Grid *grid, PetscInt number, double t)
{
  char shape[64] = "";
  if (grid->dim == 2) Append(shape, sizeof shape, "%ld ", (long)grid->axis[1].cells);
  Append(shape, sizeof shape, "%ld", (long)grid->axis[0].cells);
  (void)fprintf(out, "<Grid Name=\"frame\" GridType=\"Uniform\">\n  <Time Value=\"%.17g\"/>\n", t);
  PutMesh(out, series, grid);
  for (int k = 0; k < NCOLUMNS; k++) {
    (void)fprintf(out, "  <Attribute Name=\"%s\" Center=\"Cell\">", COLUMN_NAMES[k]);
    PutReference(out, series, shape, k == BOTTOM_COLUMN ? COLUMN_NAMES[k] : ViewNameOf(number, k).text);
    (void)fputs("</Attribute>\n", out);
  }
  (void)fputs("</Grid>\n", out);
}

bool XdmfWrite(const char *series, const Grid *grid, PetscInt frames, const double *times, Trouble *trouble)
{
  char path[PATH_SIZE];
  NewFile file;
  XdmfPath(series, path);
  if (!NewFileOpen(&file, path, trouble)) return false;
  (void)fputs(OPENING, file.stream);
  for (PetscInt number = 0; number < frames; number++) PutFrame(file.stream, series, grid, number, times[number]);
  (void)fputs(CLOSING, file.stream);
  return NewFileCommit(&file, false, trouble);
}

bool XdmfAppend(const char *series, const Grid *grid, PetscInt number, double t, Trouble *trouble)
{
  char path[PATH_SIZE];
  XdmfPath(series, path);
  if (!FileHasRoom(path, path, 1 << 14, trouble)) return false;
  FILE *out = fopen(path, "r+b");
  if (!out) return FileWriteFailed(path, trouble);
  const bool placed = fseek(out, -(long)strlen(CLOSING), SEEK_END) == 0;
  if (placed) {
    PutFrame(out, series, grid, number, t);
    (void)fputs(CLOSING, out);
  }
  return (fclose(out) == 0 && placed) || FileWriteFailed(path, trouble);
}
