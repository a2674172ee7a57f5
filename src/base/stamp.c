#include "base/stamp.h"

/* Before PETSc 3.22 the call that gives an object's state is declared here. */
#include <petsc/private/petscimpl.h>

PetscErrorCode StampRenew(Stamp *stamp, Vec u, bool *changed)
{
  const Stamp old = *stamp;
  PetscFunctionBeginUser;
  PetscCall(PetscObjectGetId((PetscObject)u, &stamp->id));
  PetscCall(PetscObjectStateGet((PetscObject)u, &stamp->state));
  *changed = stamp->id != old.id || stamp->state != old.state;
  PetscFunctionReturn(PETSC_SUCCESS);
}
