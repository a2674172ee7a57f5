#include "base/events.h"

static PetscLogEvent events[NEVENTS];

PetscErrorCode EventsRegister(void)
{
  static const char *const names[NEVENTS] = {"SWMHDHalo",  "SWMHDSweep",   "SWMHDUpdate",   "SWMHDScan",
                                             "SWMHDRelax", "SWMHDProject", "SWMHDJacobian", "SWMHDRecord"};
  PetscClassId id;
  PetscCall(PetscClassIdRegister("SWMHD", &id));
  for (int e = 0; e < NEVENTS; e++) PetscCall(PetscLogEventRegister(names[e], id, &events[e]));
  return PETSC_SUCCESS;
}

PetscErrorCode EventBegin(Event event)
{
  PetscCall(PetscLogEventBegin(events[event], NULL, NULL, NULL, NULL));
  return PETSC_SUCCESS;
}

PetscErrorCode EventEnd(Event event, double flops)
{
  PetscCall(PetscLogFlops(flops));
  PetscCall(PetscLogEventEnd(events[event], NULL, NULL, NULL, NULL));
  return PETSC_SUCCESS;
}
