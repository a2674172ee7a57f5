/* A table as an initial state: finds the grid that its rows, in any order, lie on. */
#include "files/input.h"
#include "files/table.h"

/* x and h come first, because they are required. */
static const char *const NAMES[] = {"x", "h", "v1", "v2", "B1", "B2", "b", "y"};
enum { WIDTH = LENGTH(NAMES), FIRST_VALUE = 1 };
static const int COORDINATE[] = {0, WIDTH - 1};

typedef struct {
  Table table;
  size_t *row_of; /* for each cell, x running fastest, its row plus one */
} Reader;

static int Ascending(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The distinct coordinates along a direction. Those that differ by far less than the widest gap are the same one. */
static double *DistinctPoints(const Table *table, int direction, PetscInt *count)
{
  double *x = malloc(table->rows * sizeof *x), widest = 0;
  if (!x) return NULL;
  for (size_t r = 0; r < table->rows; r++) x[r] = table->values[r * WIDTH + COORDINATE[direction]];
  qsort(x, table->rows, sizeof *x, Ascending);
  for (size_t r = 1; r < table->rows; r++) widest = Max(widest, x[r] - x[r - 1]);
  *count = 1;
  for (size_t r = 1; r < table->rows; r++)
    if (x[r] - x[*count - 1] > 1e-9 * widest) x[(*count)++] = x[r];
  return x;
}

/* The last of the points that is not beyond x. */
static PetscInt Locate(const double *points, PetscInt count, double x)
{
  PetscInt low = 0;
  for (PetscInt high = count; high - low > 1;) {
    const PetscInt middle = low + (high - low) / 2;
    *(points[middle] <= x ? &low : &high) = middle;
  }
  return low;
}

static bool PlaceRows(Input *input, Reader *reader, Trouble *trouble)
{
  const Table *table = &reader->table;
  const PetscInt nx = input->points[0], ny = input->points[1];
  if ((double)nx * (double)ny > (double)table->rows)
    return TroubleNote(trouble,
                       "%s has %ld values of x and %ld of y, but only %zu rows; every cell of the grid needs one",
                       input->path, (long)nx, (long)ny, table->rows);
  if (!(reader->row_of = calloc(table->rows, sizeof *reader->row_of)))
    return TroubleNote(trouble, "%s does not fit in memory", input->path);
  for (size_t r = 0; r < table->rows; r++) {
    const double *row = table->values + r * WIDTH, x = row[COORDINATE[0]], y = row[COORDINATE[1]];
    size_t *slot =
        &reader
             ->row_of[Locate(input->centres[0], nx, x) + (input->dim == 2 ? nx * Locate(input->centres[1], ny, y) : 0)];
    if (*slot)
      return TroubleNote(trouble, "%s, line %ld: %s is also on line %ld", input->path, table->lines[r],
                         PlaceName(input->dim, x, y).text, table->lines[*slot - 1]);
    if (row[FIRST_VALUE] <= 0)
      return TroubleNote(trouble, "%s, line %ld: the depth h is %g; it must be positive", input->path, table->lines[r],
                         row[FIRST_VALUE]);
    *slot = r + 1;
  }
  return true;
}

static bool Open(Input *input, Trouble *trouble)
{
  Reader *reader = input->reader = calloc(1, sizeof *reader);
  if (!reader) return TroubleNote(trouble, "out of memory");
  if (!TableRead(input->path, WIDTH, 2, NAMES, &reader->table, trouble)) return false;
  input->dim = reader->table.present[COORDINATE[1]] ? 2 : 1;
  memcpy(input->present, reader->table.present + FIRST_VALUE, sizeof input->present);
  Append(input->ignored, sizeof input->ignored, "%s", reader->table.ignored);
  EACH_DIRECTION (d, input->dim)
    if (!(input->centres[d] = DistinctPoints(&reader->table, d, &input->points[d])))
      return TroubleNote(trouble, "%s does not fit in memory", input->path);
  return PlaceRows(input, reader, trouble);
}

static bool Read(const Input *input, PetscInt i, PetscInt j, int n, Cell *cells)
{
  const Reader *reader = input->reader;
  for (int c = 0; c < n; c++)
    memcpy(&cells[c], reader->table.values + (reader->row_of[j * input->points[0] + i + c] - 1) * WIDTH + FIRST_VALUE,
           sizeof *cells);
  return true;
}

static void Close(Input *input)
{
  Reader *reader = input->reader;
  TableFree(&reader->table);
  free(reader->row_of);
  free(reader);
}

const InputFormat TABLE_INPUT = {Open, Read, Close};
