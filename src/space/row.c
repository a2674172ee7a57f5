#include "space/row.h"

PetscErrorCode RowsCreate(int count, RowStorage **rows)
{
  PetscFunctionBeginUser;
  *rows = aligned_alloc(_Alignof(RowStorage), count * sizeof **rows);
  PetscCheck(*rows, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  ReturnCall(PetscArrayzero(*rows, count));
}

/* Compilers do not vectorise a stride of five, so groups of cells are transposed here: eight at a time where one
   instruction can pick from two vectors, and otherwise two. */
#if defined(SWMHD_SCALAR)
#define UnpackGroups(cells, n, row) 0
#define PackGroups(row, n, cells) 0
#elif defined(__AVX512F__) && !defined(__clang__)
enum { LANES = 8 };

typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef long long Indices __attribute__((vector_size(8 * LANES)));
static const Indices LANE = {0, 1, 2, 3, 4, 5, 6, 7};

/* Picks, for each lane, one of the numbers in five vectors. The positions are known when this is compiled. */
INLINE Lanes Pick(const Lanes from[NFIELDS], Indices position)
{
  Lanes picked = __builtin_shuffle(from[0], from[1], position);
  UNROLL
  for (int v = 2; v < NFIELDS; v++) {
    const Indices here = position / LANES == v;
    picked = __builtin_shuffle(picked, from[v], (here & (position % LANES + LANES)) | (~here & LANE));
  }
  return picked;
}

static int UnpackGroups(const Conserved *cells, int n, double *row)
{
  int i = 0;
  for (; i + LANES <= n; i += LANES) {
    const Lanes *group = (const Lanes *)(cells + i);
    const Lanes from[NFIELDS] = {group[0], group[1], group[2], group[3], group[4]};
    UNROLL
    for (int k = 0; k < NFIELDS; k++) *(Lanes *)(row + k * STRIDE + i) = Pick(from, NFIELDS * LANE + k);
  }
  return i;
}

static int PackGroups(const double *row, int n, Conserved *cells)
{
  int i = 0;
  for (; i + LANES <= n; i += LANES) {
    Lanes from[NFIELDS];
    UNROLL
    for (int k = 0; k < NFIELDS; k++) from[k] = *(const Lanes *)(row + k * STRIDE + i);
    UNROLL
    for (int v = 0; v < NFIELDS; v++) {
      const Indices number = LANE + v * LANES;
      ((Lanes *)(cells + i))[v] = Pick(from, number % NFIELDS * LANES + number / NFIELDS);
    }
  }
  return i;
}
#else
typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));

static int UnpackGroups(const Conserved *cells, int n, double *row)
{
  int i = 0;
  for (; i + 2 <= n; i += 2) {
    const double *from = (const double *)(cells + i);
    UNROLL
    for (int k = 0; k < NFIELDS; k++) *(Pair *)(row + k * STRIDE + i) = (Pair){from[k], from[NFIELDS + k]};
  }
  return i;
}

static int PackGroups(const double *row, int n, Conserved *cells)
{
  int i = 0;
  for (; i + 2 <= n; i += 2) {
    UNROLL
    for (int k = 0; k < 2 * NFIELDS; k += 2)
      ((Pair *)(cells + i))[k / 2] =
          (Pair){row[k % NFIELDS * STRIDE + i + k / NFIELDS], row[(k + 1) % NFIELDS * STRIDE + i + (k + 1) / NFIELDS]};
  }
  return i;
}
#endif

void RowUnpack(const Conserved *cells, int n, double *row)
{
  for (int i = UnpackGroups(cells, n, row); i < n; i++) SetConserved(row, i, cells[i]);
}

void RowPack(const double *row, int n, Conserved *cells)
{
  for (int i = PackGroups(row, n, cells); i < n; i++) cells[i] = ConservedAt(row, i);
}
