#include "record/progress.h"

#include <unistd.h>

static const double QUIET_SECONDS = 1, REFRESH_SECONDS = 0.25;

/* Under mpirun a rank's standard error is always a pipe and its output always a terminal, so ask mpirun's own. */
static bool OnTerminal(void)
{
  char link[64] = "", target[16] = "";
  if (isatty(STDERR_FILENO)) return true;
  Append(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
  const bool launched = getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_SIZE");
  return launched && readlink(link, target, sizeof target - 1) > 0 &&
         strncmp(target, "/dev/pts/", strlen("/dev/pts/")) == 0;
}

void ProgressStart(Progress *progress, MPI_Comm comm, double origin, double t)
{
  *progress = (Progress){
      .wanted = IsRoot(comm) && OnTerminal(), .running = true, .started = MPI_Wtime(), .origin = origin, .from = t};
}

void ProgressShow(Progress *progress, PetscInt step, double t, double end)
{
  if (!progress->wanted || t <= progress->from) return;
  const double elapsed = MPI_Wtime() - progress->started;
  if (elapsed < QUIET_SECONDS || elapsed < progress->shown + REFRESH_SECONDS) return;
  const double left = Min(elapsed * (end - t) / (t - progress->from), 1e9);
  const long seconds = lround(left);
  progress->shown = elapsed;
  (void)fprintf(stderr, "\r\033[K  %3.0f%%  t = %-10.4g step %ld, %ld:%02ld:%02ld left\r",
                100 * (t - progress->origin) / (end - progress->origin), t, (long)step, seconds / 3600,
                seconds / 60 % 60, seconds % 60);
}

double ProgressStop(Progress *progress)
{
  const double elapsed = MPI_Wtime() - progress->started;
  if (progress->shown > 0) (void)fputs("\r\033[K", stderr);
  *progress = (Progress){0};
  return elapsed;
}
