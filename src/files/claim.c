#include "files/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* The lock holds its owner's number, so the next owner can remove the unfinished file of one that was killed. */
static bool TakeOver(int descriptor, const char *target)
{
  char text[32] = "", temporary[PATH_SIZE];
  if (pread(descriptor, text, sizeof text - 1, 0) > 0) {
    PathOfTemporary(target, strtol(text, NULL, 10), temporary);
    (void)unlink(temporary);
  }
  text[0] = 0;
  Append(text, sizeof text, "%-20ld\n", (long)getpid());
  return pwrite(descriptor, text, strlen(text), 0) > 0;
}

bool ClaimTake(Claim *claim, const char *path, Trouble *trouble)
{
  char target[PATH_SIZE], lock_path[PATH_SIZE] = "";
  struct stat status;
  *claim = (Claim){0};
  if (FileIsSpecial(path) || !PathResolve(path, target)) return true;
  const char *name = strrchr(target, '/') + 1;
  Append(lock_path, sizeof lock_path, "%.*s.%s.lock", (int)(name - target), target, name);
  for (int descriptor; (descriptor = open(lock_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666)) >= 0;) {
    const bool taken = fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET}) != 0 &&
                       (errno == EAGAIN || errno == EACCES);
    const bool removed = fstat(descriptor, &status) == 0 && status.st_nlink == 0; /* by an owner that just ended */
    if (!taken && !removed) {
      *claim = (Claim){strdup(lock_path), descriptor};
      (void)TakeOver(descriptor, target);
      break;
    }
    (void)close(descriptor);
    if (taken) return TroubleNote(trouble, "another run is writing %s; wait for it, or choose another name", path);
  }
  return true;
}

void ClaimRelease(Claim *claim)
{
  if (!claim->lock_path) return;
  (void)unlink(claim->lock_path);
  (void)close(claim->descriptor);
  free(claim->lock_path);
  claim->lock_path = NULL;
}
