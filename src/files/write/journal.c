#include "files/write/journal.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

typedef struct {
  uint64_t at, length;
} Patch;

/* The last bytes of a file that has a whole journal. */
typedef struct {
  uint64_t patch_bytes, final_size, crc;
  char magic[8];
} Trailer;

static Trailer TrailerOf(const Journal *journal, uint64_t final_size)
{
  return (Trailer){journal->patch_bytes,
                   final_size,
                   crc32_z(0, journal->patches, journal->patch_bytes),
                   {'S', 'W', 'M', 'H', 'D', 'J', 'N', 'L'}};
}

static bool Put(int descriptor, uint64_t at, size_t size, const void *bytes)
{
  for (ssize_t done = 0, now; (size_t)done < size; done += now)
    if ((now = pwrite(descriptor, (const char *)bytes + done, size - done, (off_t)at + done)) <= 0) return false;
  return true;
}

static bool Get(int descriptor, uint64_t at, size_t size, void *bytes)
{
  memset(bytes, 0, size);
  for (ssize_t done = 0, now; (size_t)done < size; done += now)
    if ((now = pread(descriptor, (char *)bytes + done, size - done, (off_t)at + done)) <= 0) return now == 0;
  return true;
}

/* Returns the bytes of the patch at `*offset` and moves on, or NULL after the last. */
static const unsigned char *NextPatch(const Journal *journal, size_t *offset, Patch *patch)
{
  if (*offset + sizeof *patch > journal->patch_bytes) return NULL;
  memcpy(patch, journal->patches + *offset, sizeof *patch);
  if (patch->length > journal->patch_bytes - *offset - sizeof *patch) return NULL;
  *offset += sizeof *patch + patch->length;
  return journal->patches + *offset - patch->length;
}

static bool Apply(const Journal *journal, uint64_t final_size)
{
  Patch patch;
  size_t offset = 0;
  for (const unsigned char *bytes; (bytes = NextPatch(journal, &offset, &patch));)
    if (!Put(journal->descriptor, patch.at, patch.length, bytes)) return false;
  return ftruncate(journal->descriptor, (off_t)final_size) == 0;
}

static bool Open(Journal *journal, const char *path, int mode)
{
  *journal = (Journal){.descriptor = open(path, mode)};
  if (journal->descriptor >= 0) journal->old_size = journal->size = (uint64_t)lseek(journal->descriptor, 0, SEEK_END);
  return journal->descriptor >= 0;
}

static bool Release(Journal *journal)
{
  free(journal->patches);
  return journal->descriptor >= 0 && close(journal->descriptor) == 0;
}

static bool LoadStored(Journal *journal, Trailer *stored)
{
  const Trailer empty = TrailerOf(journal, 0);
  const uint64_t end = journal->size - sizeof *stored;
  if (journal->size < sizeof *stored || !Get(journal->descriptor, end, sizeof *stored, stored) ||
      memcmp(stored->magic, empty.magic, sizeof empty.magic) != 0 || stored->patch_bytes > end)
    return false;
  journal->patch_bytes = stored->patch_bytes;
  journal->patches = malloc(journal->patch_bytes + 1);
  return journal->patches &&
         Get(journal->descriptor, end - stored->patch_bytes, stored->patch_bytes, journal->patches) &&
         TrailerOf(journal, 0).crc == stored->crc;
}

bool JournalFinish(const char *path)
{
  Journal journal;
  Trailer stored;
  const bool opened = Open(&journal, path, O_RDWR) || Open(&journal, path, O_RDONLY);
  const bool fine = opened && (!LoadStored(&journal, &stored) || Apply(&journal, stored.final_size));
  return Release(&journal) && fine;
}

bool JournalOpen(Journal *journal, const char *path) { return Open(journal, path, O_RDWR); }

bool JournalRead(Journal *journal, uint64_t at, size_t size, void *bytes)
{
  Patch patch;
  size_t offset = 0;
  if (!Get(journal->descriptor, at, size, bytes)) return false;
  for (const unsigned char *held; (held = NextPatch(journal, &offset, &patch));) {
    const uint64_t from = PetscMax(at, patch.at), to = PetscMin(at + size, patch.at + patch.length);
    if (from < to) memcpy((char *)bytes + (from - at), held + (from - patch.at), to - from);
  }
  return true;
}

static bool Hold(Journal *journal, Patch patch, const void *bytes)
{
  const size_t needed = journal->patch_bytes + sizeof patch + patch.length;
  if (needed > journal->capacity) {
    unsigned char *larger = realloc(journal->patches, 2 * needed);
    if (!larger) return false;
    journal->patches = larger, journal->capacity = 2 * needed;
  }
  memcpy(journal->patches + journal->patch_bytes, &patch, sizeof patch);
  memcpy(journal->patches + needed - patch.length, bytes, patch.length);
  journal->patch_bytes = needed;
  return true;
}

void JournalWrite(Journal *journal, uint64_t at, size_t size, const void *bytes)
{
  const size_t held = at < journal->old_size ? PetscMin(size, journal->old_size - at) : 0;
  journal->failed |= held && !Hold(journal, (Patch){at, held}, bytes);
  journal->failed |= !Put(journal->descriptor, at + held, size - held, (const char *)bytes + held);
  journal->size = PetscMax(journal->size, at + size);
}

bool JournalClose(Journal *journal, bool commit, uint64_t size)
{
  const uint64_t end = PetscMax(size, journal->size);
  const Trailer trailer = TrailerOf(journal, size);
  const bool stored = commit && !journal->failed &&
                      Put(journal->descriptor, end, journal->patch_bytes, journal->patches) &&
                      Put(journal->descriptor, end + journal->patch_bytes, sizeof trailer, &trailer);
  const bool settled = stored ? Apply(journal, size) : ftruncate(journal->descriptor, (off_t)journal->old_size) == 0;
  return Release(journal) && stored && settled;
}
