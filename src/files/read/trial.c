#include "files/read/trial.h"
#include "files/file.h"

#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* The limit is on processor time, so a slow disk or a busy machine does not count. */
static void DieQuietlyAfter(double seconds)
{
  static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF};
  for (int k = 0; k < LENGTH(signals); k++) (void)signal(signals[k], SIG_DFL);
  (void)close(STDERR_FILENO);
  (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {.tv_sec = (time_t)seconds}}, NULL);
}

bool TrialPasses(void (*attempt)(const char *path, Trouble *trouble), const char *path, Trouble *trouble)
{
  Trouble verdict = {""};
  int ends[2];
  if (pipe(ends)) return true;
  const pid_t copy = fork();
  if (copy == 0) {
    DieQuietlyAfter(Min(4 + FileBytes(path) / 0x1p19, 120));
    attempt(path, &verdict);
    _exit(write(ends[1], &verdict, sizeof verdict) < 0);
  }
  (void)close(ends[1]);
  size_t received = 0;
  for (ssize_t now = 1; now > 0 || (now < 0 && errno == EINTR); received += PetscMax(now, 0))
    now = read(ends[0], verdict.text + received, sizeof verdict - received);
  (void)close(ends[0]);
  if (copy < 0) return true;
  (void)waitpid(copy, NULL, 0);
  if (received < sizeof verdict)
    return TroubleNote(trouble, "%s is damaged: the HDF5 library crashes or hangs on it", path);
  return !Troubled(&verdict) || TroubleNote(trouble, "%s", verdict.text);
}
