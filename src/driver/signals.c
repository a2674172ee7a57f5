#include "driver/signals.h"

#include <signal.h>

static const struct {
  int number;
  const char *name;
} CAUGHT[] = {{SIGUSR1, "SIGUSR1"}, {SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGHUP, "SIGHUP"}};

static struct sigaction previous[LENGTH(CAUGHT)];
static int catchers;
static volatile sig_atomic_t received;

/* A second Ctrl-C does not wait for the step. */
static void Note(int number)
{
  if (number == SIGINT && received == SIGINT && signal(SIGINT, SIG_DFL) != SIG_ERR) (void)raise(SIGINT);
  received = number;
}

void SignalsCatch(void)
{
  const struct sigaction action = {.sa_handler = Note, .sa_flags = SA_RESTART};
  for (int k = 0; k < LENGTH(CAUGHT) && !catchers; k++) {
    sigaction(CAUGHT[k].number, &action, &previous[k]);
    if (CAUGHT[k].number == SIGHUP && previous[k].sa_handler == SIG_IGN)
      sigaction(SIGHUP, &previous[k], NULL); /* nohup */
  }
  catchers++;
}

void SignalsRelease(void)
{
  catchers--;
  for (int k = 0; k < LENGTH(CAUGHT) && !catchers; k++) sigaction(CAUGHT[k].number, &previous[k], NULL);
}

PetscErrorCode SignalsPoll(MPI_Comm comm, int *signal)
{
  PetscFunctionBeginUser;
  *signal = received;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, signal, 1, MPI_INT, MPI_MAX, comm));
  if (*signal) received = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *SignalName(int signal)
{
  for (int k = 0; k < LENGTH(CAUGHT); k++)
    if (CAUGHT[k].number == signal) return CAUGHT[k].name;
  return NULL;
}
