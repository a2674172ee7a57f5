/* Writing files without losing the old ones. Nothing here is collective. */
#pragma once

#include "base/report.h"

enum { PATH_SIZE = PETSC_MAX_PATH_LEN + 32 };

/* A file that takes the place of `path` only once it is complete. A device or a pipe is written directly. */
typedef struct {
  const char *path;
  char target[PATH_SIZE], temporary[PATH_SIZE];
  FILE *stream;
} NewFile;

bool NewFileOpen(NewFile *file, const char *path, Trouble *trouble);

/* Closes the file. If there has been no trouble it moves into place, and if `durable` it is on the disk first. */
bool NewFileCommit(NewFile *file, bool durable, Trouble *trouble);

/* fopen, except that /dev/stdout adds to a log that it is redirected to. */
FILE *FileOpenInPlace(const char *path, const char *mode);

/* Notes that `path` cannot be written, with the reason in errno. */
bool FileWriteFailed(const char *path, Trouble *trouble);

/* Checks that `path` could be written, and changes nothing. */
bool FileIsWritable(const char *path, Trouble *trouble);

/* Checks that `path` is an ordinary file that can be read: opening a pipe could wait for ever. */
bool FileIsReadable(const char *path, Trouble *trouble);

/* Checks that the file at `location`, known to the user as `path`, could grow by so many bytes. */
bool FileHasRoom(const char *location, const char *path, double bytes, Trouble *trouble);

bool FileExists(const char *path);

/* Whether two paths name one ordinary file, existing or not. */
bool FilesAreSame(const char *a, const char *b);

/* `path` with `ending` in place of its extension. */
void PathWithEnding(const char *path, const char *ending, char result[PATH_SIZE]);
