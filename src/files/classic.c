/* The header is that of the NetCDF classic format specification, in its versions 1, 2 and 5. */
#include "files/classic.h"
#include "files/file.h"

#include <netcdf.h>
#include <unistd.h>

enum { MAGIC_BYTES = 4 };

/* Sizes are doubles, so that no claim can overflow them. */
typedef struct {
  FILE *stream;
  double file_bytes;
  int version;
  bool sound;
  double records, record_bytes, records_start, fixed_end;
  double padding; /* at the end of a record */
} Layout;

static int Version(FILE *stream)
{
  char magic[MAGIC_BYTES];
  if (!stream || fread(magic, 1, sizeof magic, stream) < sizeof magic || memcmp(magic, "CDF", 3) != 0) return 0;
  return magic[3] == 1 || magic[3] == 2 || magic[3] == 5 ? magic[3] : 0;
}

bool IsClassic(const char *path)
{
  FILE *stream = fopen(path, "rb");
  const int version = Version(stream);
  if (stream) (void)fclose(stream);
  return version > 0;
}

static double Number(Layout *layout, int bytes)
{
  double number = 0;
  for (int k = 0; k < bytes; k++) {
    const int byte = fgetc(layout->stream);
    layout->sound &= byte != EOF;
    number = 256 * number + byte;
  }
  return layout->sound ? number : 0;
}

static int CountBytes(const Layout *layout) { return layout->version == 5 ? 8 : 4; }
static double Padded(double bytes) { return 4 * ceil(bytes / 4); }

/* A count of things that take room in the file. */
static size_t Count(Layout *layout, double most)
{
  const double count = Number(layout, CountBytes(layout));
  layout->sound &= count <= Min(most, layout->file_bytes);
  return layout->sound ? (size_t)count : 0;
}

static size_t ListLength(Layout *layout)
{
  Number(layout, 4);
  return Count(layout, layout->file_bytes / 8);
}

static void Skip(Layout *layout, double item_bytes, double most)
{
  const double bytes = Padded(item_bytes * (double)Count(layout, most));
  layout->sound &= fseeko(layout->stream, (off_t)bytes, SEEK_CUR) == 0;
}

static double TypeBytes(Layout *layout)
{
  static const int bytes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
  const double type = Number(layout, 4);
  layout->sound &= type >= NC_BYTE && type <= (layout->version == 5 ? NC_UINT64 : NC_DOUBLE);
  return layout->sound ? bytes[(int)type] : 0;
}

static void SkipAttributes(Layout *layout)
{
  for (size_t left = ListLength(layout); left && layout->sound; left--) {
    Skip(layout, 1, NC_MAX_NAME);
    Skip(layout, TypeBytes(layout), INFINITY);
  }
}

static void ReadVariable(Layout *layout, const double *lengths, size_t dimensions)
{
  double bytes = 1;
  bool in_record = false;
  Skip(layout, 1, NC_MAX_NAME);
  for (size_t left = Count(layout, NC_MAX_VAR_DIMS); left && layout->sound; left--) {
    const double length = lengths[Count(layout, (double)dimensions - 1)];
    in_record |= length == 0;
    bytes *= Max(length, 1);
  }
  SkipAttributes(layout);
  bytes *= TypeBytes(layout);
  Number(layout, CountBytes(layout));
  const double start = Number(layout, layout->version == 1 ? 4 : 8);
  if (!in_record) layout->fixed_end = Max(layout->fixed_end, start + bytes);
  else if (layout->record_bytes == 0) layout->records_start = start, layout->record_bytes = bytes; /* alone, unpadded */
  else {
    layout->sound &= start == layout->records_start + Padded(layout->record_bytes);
    layout->record_bytes = Padded(layout->record_bytes) + Padded(bytes), layout->padding = Padded(bytes) - bytes;
  }
}

static Layout ReadLayout(FILE *stream, const char *path)
{
  Layout layout = {.stream = stream, .file_bytes = FileBytes(path), .version = Version(stream)};
  if (!(layout.sound = layout.version > 0)) return layout;
  layout.records = Number(&layout, CountBytes(&layout));
  const size_t dimensions = ListLength(&layout);
  double *lengths = calloc(dimensions + 1, sizeof *lengths);
  layout.sound &= lengths != NULL;
  for (size_t d = 0; lengths && d < dimensions && layout.sound; d++) {
    Skip(&layout, 1, NC_MAX_NAME);
    lengths[d] = Number(&layout, CountBytes(&layout));
  }
  SkipAttributes(&layout);
  for (size_t left = ListLength(&layout); lengths && left && layout.sound; left--)
    ReadVariable(&layout, lengths, dimensions);
  free(lengths);
  return layout;
}

static double BytesWith(const Layout *layout, double records)
{
  return Max(layout->fixed_end, layout->records_start + records * layout->record_bytes);
}

bool ClassicIsWhole(const char *path, Trouble *trouble)
{
  FILE *stream = fopen(path, "rb");
  const Layout layout = ReadLayout(stream, path);
  if (stream) (void)fclose(stream);
  if (!layout.sound) return TroubleNote(trouble, "%s is damaged: its NetCDF header cannot be read", path);
  const double claimed = BytesWith(&layout, layout.records), held = FileBytes(path); /* a run may have added to it */
  return claimed - layout.padding <= held ||
         TroubleNote(trouble, "%s is truncated or damaged: its header claims %.15g bytes, but it has %.15g", path,
                     claimed, held);
}

bool ClassicKeepRecords(const char *path, size_t records, Trouble *trouble)
{
  FILE *stream = fopen(path, "r+b");
  if (!stream) return FileWriteFailed(path, trouble);
  const Layout layout = ReadLayout(stream, path);
  bool fine = layout.sound && fseeko(stream, MAGIC_BYTES, SEEK_SET) == 0;
  for (int k = CountBytes(&layout) - 1; fine && k >= 0; k--) (void)fputc((int)(records >> 8 * k & 0xFF), stream);
  fine = fine && fflush(stream) == 0 && ftruncate(fileno(stream), (off_t)BytesWith(&layout, (double)records)) == 0;
  return (fclose(stream) == 0 && fine) || FileWriteFailed(path, trouble);
}
