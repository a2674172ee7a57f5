#include "files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

/* The absolute path with links followed, also for a file that does not exist yet. */
static bool Resolve(const char *path, char resolved[PATH_SIZE])
{
  char folder[PATH_SIZE] = "", real[PATH_MAX];
  const char *slash = strrchr(path, '/');
  const bool exists = realpath(path, real) != NULL;
  if (!exists && errno != ENOENT) return false;
  Append(folder, sizeof folder, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path);
  if (!exists && !realpath(folder, real)) return false;
  resolved[0] = 0;
  Append(resolved, PATH_SIZE, "%s%s%s", real, exists ? "" : "/", exists ? "" : slash ? slash + 1 : path);
  return true;
}

/* The descriptor of standard output or error, if that goes to `path`; else 0. */
static int StandardStream(const char *path)
{
  struct stat named, open;
  for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (!stat(path, &named) && !fstat(descriptor, &open) && named.st_dev == open.st_dev && named.st_ino == open.st_ino)
      return descriptor;
  return 0;
}

static bool IsSpecial(const char *path)
{
  struct stat status;
  return StandardStream(path) || (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

FILE *FileOpenInPlace(const char *path, const char *mode)
{
  const int descriptor = StandardStream(path);
  (void)fflush(stdout);
  return descriptor ? fdopen(dup(descriptor), "wb") : fopen(path, mode);
}

bool FileExists(const char *path) { return access(path, F_OK) == 0; }

bool FileWriteFailed(const char *path, Trouble *trouble)
{
  return TroubleNote(trouble, "cannot write %s: %s", path, strerror(errno));
}

bool NewFileOpen(NewFile *file, const char *path, Trouble *trouble)
{
  struct stat old;
  *file = (NewFile){.path = path};
  const bool replaces = stat(path, &old) == 0;
  if (replaces && S_ISDIR(old.st_mode)) errno = EISDIR;
  else if (IsSpecial(path)) file->stream = FileOpenInPlace(path, "wb");
  else if ((!replaces || access(path, W_OK) == 0) && Resolve(path, file->target)) {
    Append(file->temporary, sizeof file->temporary, "%s.%ld.tmp", file->target, (long)getpid());
    file->stream = fopen(file->temporary, "wb");
    if (file->stream && replaces) (void)fchmod(fileno(file->stream), old.st_mode & 0777);
  }
  return file->stream || FileWriteFailed(path, trouble);
}

bool NewFileCommit(NewFile *file, bool durable, Trouble *trouble)
{
  const bool direct = !file->temporary[0];
  if (fflush(file->stream) || ferror(file->stream) || (durable && !direct && fsync(fileno(file->stream))))
    FileWriteFailed(file->path, trouble);
  if (fclose(file->stream)) FileWriteFailed(file->path, trouble);
  if (!direct && !Troubled(trouble) && rename(file->temporary, file->target)) FileWriteFailed(file->path, trouble);
  if (!direct && Troubled(trouble)) (void)unlink(file->temporary);
  return !Troubled(trouble);
}

bool FileIsWritable(const char *path, Trouble *trouble)
{
  NewFile probe;
  if (IsSpecial(path)) return access(path, W_OK) == 0 || FileWriteFailed(path, trouble);
  if (!NewFileOpen(&probe, path, trouble)) return false;
  (void)fclose(probe.stream);
  (void)unlink(probe.temporary);
  return true;
}

bool FileIsReadable(const char *path, Trouble *trouble)
{
  struct stat status;
  if (stat(path, &status) || access(path, R_OK))
    return TroubleNote(trouble, "cannot read %s: %s", path, strerror(errno));
  return S_ISREG(status.st_mode) || TroubleNote(trouble, "cannot read %s: it is not an ordinary file", path);
}

bool FileHasRoom(const char *location, const char *path, double bytes, Trouble *trouble)
{
  const int descriptor = open(location, O_RDWR);
  if (descriptor < 0) return FileWriteFailed(path, trouble);
  const off_t size = lseek(descriptor, 0, SEEK_END);
  const int error = posix_fallocate(descriptor, size, (off_t)bytes);
  if (ftruncate(descriptor, size)) FileWriteFailed(path, trouble);
  (void)close(descriptor);
  errno = error;
  return error == ENOSPC || error == EDQUOT || error == EFBIG ? FileWriteFailed(path, trouble) : !Troubled(trouble);
}

bool FilesAreSame(const char *a, const char *b)
{
  char first[PATH_SIZE], second[PATH_SIZE];
  return !IsSpecial(a) && Resolve(a, first) && Resolve(b, second) && strcmp(first, second) == 0;
}

void PathWithEnding(const char *path, const char *ending, char result[PATH_SIZE])
{
  const char *dot = strrchr(path, '.');
  result[0] = 0;
  Append(result, PATH_SIZE, "%.*s%s", (int)(dot ? (size_t)(dot - path) : strlen(path)), path, ending);
}
