#include "files/checkpoint.h"
#include "files/file.h"
#include "files/stream.h"

#include <stdint.h>
#include <zlib.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "checkpoints are little-endian, and are written as they are in memory"
#endif

enum { FORMAT_VERSION = 1, MAX_RECORD_BYTES = 1 << 24 };

typedef struct {
  char magic[8];
  uint32_t version, record_bytes;
} Preamble;

static const Preamble CURRENT = {{'S', 'W', 'M', 'H', 'D', 'C', 'K', 'P'}, FORMAT_VERSION, 0};

/* A file on rank 0 with the CRC-32 of all that has passed, and this rank's block. */
typedef struct {
  const char *path;
  FILE *stream;
  uint32_t crc;
  Trouble trouble;
  Conserved *block;
} Channel;

static void Put(Channel *channel, const void *bytes, size_t size)
{
  channel->crc = (uint32_t)crc32(channel->crc, bytes, (unsigned)size);
  if (fwrite(bytes, 1, size, channel->stream) < size) FileWriteFailed(channel->path, &channel->trouble);
}

static bool Get(Channel *channel, void *bytes, size_t size)
{
  if (Troubled(&channel->trouble)) return false;
  if (fread(bytes, 1, size, channel->stream) < size)
    return TroubleNote(&channel->trouble, "the checkpoint %s is truncated", channel->path);
  channel->crc = (uint32_t)crc32(channel->crc, bytes, (unsigned)size);
  return true;
}

static bool Corrupted(Channel *channel)
{
  return TroubleNote(&channel->trouble, "the checkpoint %s is corrupted", channel->path);
}

static void PutChecksum(Channel *channel) { Put(channel, &(uint32_t){channel->crc}, sizeof(uint32_t)); }

static bool GetChecksum(Channel *channel)
{
  const uint32_t expected = channel->crc;
  uint32_t stored;
  return Get(channel, &stored, sizeof stored) && (stored == expected || Corrupted(channel));
}

static size_t Bytes(Piece piece) { return piece.n * sizeof(Conserved); }
static void FromBlock(void *channel, Piece piece, double *values)
{
  memcpy(values, ((Channel *)channel)->block + piece.index, Bytes(piece));
}
static void ToBlock(void *channel, Piece piece, double *values)
{
  memcpy(((Channel *)channel)->block + piece.index, values, Bytes(piece));
}
static void ToFile(void *channel, Piece piece, double *values) { Put(channel, values, Bytes(piece)); }
static void FromFile(void *channel, Piece piece, double *values) { Get(channel, values, Bytes(piece)); }

PetscErrorCode CheckpointWrite(const char *path, const Grid *grid, const json_t *record, Vec u)
{
  Channel channel = {.path = path};
  NewFile file;
  PetscFunctionBeginUser;
  if (IsRoot(grid->comm) && NewFileOpen(&file, path, &channel.trouble)) {
    char *text = json_dumps(record, JSON_COMPACT);
    Preamble preamble = CURRENT;
    preamble.record_bytes = (uint32_t)strlen(text);
    channel.stream = file.stream;
    Put(&channel, &preamble, sizeof preamble);
    Put(&channel, text, preamble.record_bytes);
    PutChecksum(&channel);
    free(text);
  }
  PetscCall(TroubleShare(grid->comm, &channel.trouble));
  if (!Troubled(&channel.trouble)) {
    PetscCall(GetCells(u, (const Conserved **)&channel.block));
    PetscCall(StreamToRoot(grid, (Stream){NFIELDS, FromBlock, ToFile, &channel}));
    PetscCall(RestoreCells(u, (const Conserved **)&channel.block));
  }
  if (channel.stream) {
    PutChecksum(&channel);
    NewFileCommit(&file, true, &channel.trouble);
  }
  ReturnCall(TroubleRaise(grid->comm, &channel.trouble));
}

/* Opens the file and reads up to the state. Returns the record's text, to be released with free(), or NULL. */
static char *GetRecord(Channel *channel)
{
  Preamble preamble = {"", 0, 0};
  if (!FileIsReadable(channel->path, &channel->trouble)) return NULL;
  if (!(channel->stream = fopen(channel->path, "rb"))) TroubleNote(&channel->trouble, "cannot open %s", channel->path);
  if (!Get(channel, &preamble, sizeof preamble)) return NULL;
  if (memcmp(preamble.magic, CURRENT.magic, sizeof preamble.magic) != 0)
    TroubleNote(&channel->trouble, "%s is not a checkpoint of swmhd", channel->path);
  if (preamble.version != FORMAT_VERSION)
    TroubleNote(
        &channel->trouble,
        "the checkpoint %s has format %u, but this release reads format %d: it is corrupted, or from a later release",
        channel->path, (unsigned)preamble.version, FORMAT_VERSION);
  char *text = preamble.record_bytes <= MAX_RECORD_BYTES ? calloc(preamble.record_bytes + 1, 1) : NULL;
  if (text && Get(channel, text, preamble.record_bytes) && GetChecksum(channel)) return text;
  Corrupted(channel);
  free(text);
  return NULL;
}

PetscErrorCode CheckpointReadRecord(MPI_Comm comm, const char *path, json_t **record)
{
  Channel channel = {.path = path};
  char *text = IsRoot(comm) ? GetRecord(&channel) : NULL;
  PetscFunctionBeginUser;
  if (channel.stream) (void)fclose(channel.stream);
  int length = text ? (int)strlen(text) : 0;
  PetscCallMPI(MPI_Bcast(&length, 1, MPI_INT, 0, comm));
  if (!text) text = calloc(length + 1, 1);
  PetscCallMPI(MPI_Bcast(text, length, MPI_CHAR, 0, comm));
  *record = json_loads(text, 0, NULL);
  free(text);
  if (!*record) Corrupted(&channel);
  ReturnCall(TroubleRaise(comm, &channel.trouble));
}

PetscErrorCode CheckpointReadState(const char *path, const Grid *grid, Vec u)
{
  Channel channel = {.path = path};
  PetscFunctionBeginUser;
  if (IsRoot(grid->comm)) free(GetRecord(&channel));
  PetscCall(GetCellsToEdit(u, &channel.block));
  PetscCall(StreamFromRoot(grid, (Stream){NFIELDS, ToBlock, FromFile, &channel}));
  PetscCall(RestoreEditedCells(u, &channel.block));
  if (channel.stream) {
    if (GetChecksum(&channel) && fgetc(channel.stream) != EOF) Corrupted(&channel);
    (void)fclose(channel.stream);
  }
  ReturnCall(TroubleRaise(grid->comm, &channel.trouble));
}
