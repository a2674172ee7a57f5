/* All that swmhd needs of a TS and that PETSc has no public call for. No other file sees inside one. */
#pragma once

#include "base/compat.h"

typedef PetscErrorCode TSOperation(TS);
typedef PetscErrorCode TSDomainCheck(TS, PetscReal, Vec, PetscBool *);

/* For a type of our own, and for wrapping another type's step. */
TSOperation *TSGetStepOperation(TS ts);
void TSSetStepOperation(TS ts, TSOperation *step);

typedef struct {
  bool uses_snes;
  bool estimates_from_past; /* it can estimate its error from earlier steps */
  bool adaptive_by_default; /* for a tableau, that it has an embedded pair */
  bool has_events, has_stage_hooks;
  bool checks_stages; /* by TSAdaptSetCheckStage */
  TSDomainCheck *domain_check;
  PetscInt max_rejections;
} TSFacts;
TSFacts TSGetFacts(TS ts);

/* Only to be compared. The types of these functions have other names in each PETSc. */
typedef struct {
  void (*residual)(void), (*jacobian)(void);
  bool has_rhs_jacobian;
} TSCallbacks;
PetscErrorCode TSGetCallbacks(TS ts, TSCallbacks *callbacks);

void TSCountRejection(TS ts);

/* Takes the IFunction and the IJacobian away, or refuses them, for an explicit method. */
PetscErrorCode TSClearImplicitPart(TS ts);
PetscErrorCode TSRefuseImplicitPart(TS ts);
