#include "base/memory.h"
#include "base/report.h"

#include <sys/resource.h>
#include <unistd.h>

/* The node's memory, or the limit of the container that we run in. */
static double NodeMemory(void)
{
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  FILE *file = fopen("/sys/fs/cgroup/memory.max", "r");
  char line[64];
  if (!file) return bytes;
  if (fgets(line, sizeof line, file) && strtod(line, NULL) > 0) bytes = Min(bytes, strtod(line, NULL));
  (void)fclose(file);
  return bytes;
}

PetscErrorCode RequireMemory(MPI_Comm comm, double bytes, const char *what)
{
  MPI_Comm node;
  int ranks, ranks_on_node;
  struct rlimit limit;
  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  PetscCallMPI(MPI_Comm_size(node, &ranks_on_node));
  PetscCallMPI(MPI_Comm_free(&node));

  double share = NodeMemory() / ranks_on_node;
  if (getrlimit(RLIMIT_AS, &limit) == 0) share = Min(share, (double)limit.rlim_cur);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &share, 1, MPI_DOUBLE, MPI_MIN, comm));
  Require(bytes <= share * ranks, comm, "%s needs about %.3g GB of memory, but there are %.3g GB", what, bytes / 1e9,
          share * ranks / 1e9);
  PetscFunctionReturn(PETSC_SUCCESS);
}
