#include "files/csv.h"
#include "files/file.h"
#include "files/stream.h"

typedef struct {
  const Frame *frame;
  FILE *stream;
} Writer;

static int Columns(const Frame *frame) { return frame->has_bottom ? NCOLUMNS : NFIELDS; }

static void Gather(void *context, Piece piece, double *values)
{
  const Writer *writer = context;
  for (int c = 0; c < piece.n; c++) ((Cell *)values)[c] = FrameCell(writer->frame, piece.index + c);
}

static void WriteRows(void *context, Piece piece, double *values)
{
  const Writer *writer = context;
  const Grid *grid = writer->frame->grid;
  for (int c = 0; c < piece.n && !ferror(writer->stream); c++) {
    EACH_DIRECTION (d, grid->dim)
      (void)fprintf(writer->stream, "%.17g,", AxisCentre(&grid->axis[d], d ? piece.j : piece.i + c));
    for (int k = 0; k < Columns(writer->frame); k++)
      (void)fprintf(writer->stream, "%.17g%c", values[c * NCOLUMNS + k], k + 1 < Columns(writer->frame) ? ',' : '\n');
  }
}

PetscErrorCode CsvWrite(const char *path, const Frame *frame)
{
  const Grid *grid = frame->grid;
  Trouble trouble = {""};
  NewFile file = {0};
  if (IsRoot(grid->comm) && NewFileOpen(&file, path, &trouble)) {
    (void)fputs(grid->dim == 2 ? "x,y" : "x", file.stream);
    for (int k = 0; k < Columns(frame); k++) (void)fprintf(file.stream, ",%s", COLUMN_NAMES[k]);
    (void)fputc('\n', file.stream);
  }
  PetscCall(TroubleRaise(grid->comm, &trouble));
  PetscCall(StreamToRoot(grid, (Stream){NCOLUMNS, Gather, WriteRows, &(Writer){frame, file.stream}}));
  if (file.stream) NewFileCommit(&file, false, &trouble);
  return TroubleRaise(grid->comm, &trouble);
}
