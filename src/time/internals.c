#include "time/internals.h"

#include <petsc/private/tsimpl.h>

TSOperation *TSGetStepOperation(TS ts) { return ts->ops->step; }
void TSSetStepOperation(TS ts, TSOperation *step) { ts->ops->step = step; }

TSFacts TSGetFacts(TS ts)
{
  return (TSFacts){.uses_snes = ts->usessnes,
                   .estimates_from_past = ts->ops->evaluatewlte != NULL,
                   .adaptive_by_default = strcmp(ts->default_adapt_type, TSADAPTBASIC) == 0,
                   .has_events = ts->event != NULL,
                   .has_stage_hooks = ts->prestage || ts->poststage,
                   .checks_stages = ts->adapt && ts->adapt->checkstage,
                   .domain_check = ts->functiondomainerror,
                   .max_rejections = ts->max_reject};
}

PetscErrorCode TSGetCallbacks(TS ts, TSCallbacks *callbacks)
{
  DMTS set;
  PetscFunctionBeginUser;
  PetscCall(DMGetDMTS(ts->dm, &set));
  *callbacks = (TSCallbacks){(void (*)(void))set->ops->ifunction, (void (*)(void))set->ops->ijacobian,
                             set->ops->rhsjacobian != NULL};
  PetscFunctionReturn(PETSC_SUCCESS);
}

void TSCountRejection(TS ts) { ts->reject++; }

PetscErrorCode TSClearImplicitPart(TS ts)
{
  DMTS callbacks;
  PetscFunctionBeginUser;
  PetscCall(DMGetDMTSWrite(ts->dm, &callbacks));
  callbacks->ops->ifunction = NULL;
  callbacks->ops->ijacobian = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TSRefuseImplicitPart(TS ts)
{
  PetscFunctionBeginUser;
  ReturnCall(TSCheckImplicitTerm(ts));
}
