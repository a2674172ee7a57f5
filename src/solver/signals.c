#include "solver/solver.h"

#include <signal.h>

static const int CAUGHT[] = {SIGUSR1, SIGTERM};
static struct sigaction previous[LENGTH(CAUGHT)];
static bool catching;
static volatile sig_atomic_t received;

static void Note(int number) { received = number; }

void SignalsCatch(void)
{
  const struct sigaction action = {.sa_handler = Note, .sa_flags = SA_RESTART};
  for (int k = 0; k < LENGTH(CAUGHT) && !catching; k++) sigaction(CAUGHT[k], &action, &previous[k]);
  catching = true;
}

void SignalsRelease(void)
{
  for (int k = 0; k < LENGTH(CAUGHT) && catching; k++) sigaction(CAUGHT[k], &previous[k], NULL);
  catching = false;
}

PetscErrorCode SignalsPoll(MPI_Comm comm, int *signal)
{
  *signal = received;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, signal, 1, MPI_INT, MPI_MAX, comm));
  if (*signal) received = 0;
  return PETSC_SUCCESS;
}
