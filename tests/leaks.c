/* Linked in under SANITIZE=1, to hide Open MPI's own leaks from LeakSanitizer: what is allocated as MPI starts and
   ends, and in other threads, of which swmhd starts none. Suppressions cannot name these. Open MPI unloads the plug-ins
   that leak, and to unwind through its libraries takes seconds a run. */
#include <petscsys.h>
#include <stdbool.h>

#define EXPORTED __attribute__((visibility("default")))

static _Thread_local bool watched;
static bool mpi_started;

__attribute__((constructor)) static void WatchTheMainThread(void) { watched = true; }

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): these names are the sanitizer's */
void __lsan_ignore_object(const void *memory); /* clang-tidy comes without the header */

EXPORTED void __sanitizer_malloc_hook(const void *memory, size_t size)
{
  if (!watched) __lsan_ignore_object(memory);
}

/* On -help intro, PETSc ends the program in the middle of starting, when nothing can be freed. */
EXPORTED int __lsan_is_turned_off(void) { return mpi_started && !PetscInitializeCalled && !PetscFinalizeCalled; }
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
  watched = false;
  const int error = PMPI_Init_thread(argc, argv, required, provided);
  watched = mpi_started = true;
  return error;
}

int MPI_Init(int *argc, char ***argv)
{
  int provided;
  return MPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, &provided);
}

int MPI_Finalize(void)
{
  watched = false;
  const int error = PMPI_Finalize();
  watched = true;
  return error;
}
