#include "files/write/csv.h"
#include "files/file.h"
#include "files/stream.h"

typedef struct {
  const Frame *frame;
  FILE *stream;
} Writer;

static int Width(const Frame *frame) { return NFIELDS + frame->has_bottom + frame->derived_count; }

/* The frame's field in a column. A flat bottom is left out. */
static int FieldIn(const Frame *frame, int column) { return column + (column >= NFIELDS && !frame->has_bottom); }

static void Gather(void *context, Piece piece, double *values)
{
  const Frame *frame = ((Writer *)context)->frame;
  for (int c = 0; c < piece.n; c++)
    for (int k = 0; k < Width(frame); k++)
      *values++ = FrameValue(frame, FieldIn(frame, k), FrameSite(frame, piece.index + c));
}

static void WriteRows(void *context, Piece piece, double *values)
{
  const Writer *writer = context;
  const Grid *grid = writer->frame->grid;
  for (int c = 0; c < piece.n && !ferror(writer->stream); c++) {
    EACH_DIRECTION (d, grid->dim) PutNumber(writer->stream, AxisCentre(&grid->axis[d], d ? piece.j : piece.i + c), ",");
    for (int left = Width(writer->frame); left > 0; left--) PutNumber(writer->stream, *values++, left > 1 ? "," : "\n");
  }
}

PetscErrorCode CsvWrite(const char *path, const Frame *frame)
{
  const Grid *grid = frame->grid;
  Trouble trouble = {""};
  NewFile file = {0};
  PetscFunctionBeginUser;
  if (IsRoot(grid->comm) && NewFileOpen(&file, path, &trouble)) {
    (void)fputs(grid->dim == 2 ? "x,y" : "x", file.stream);
    for (int k = 0; k < Width(frame); k++)
      (void)fprintf(file.stream, ",%s", FrameFieldOf(frame, FieldIn(frame, k)).name);
    (void)fputc('\n', file.stream);
  }
  PetscCall(TroubleRaise(grid->comm, &trouble));
  PetscCall(StreamToRoot(grid, (Stream){Width(frame), Gather, WriteRows, &(Writer){frame, file.stream}}));
  if (file.stream) NewFileCommit(&file, false, &trouble);
  ReturnCall(TroubleRaise(grid->comm, &trouble));
}
