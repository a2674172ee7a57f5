/* A problem: the public description, and what the built-in ones need besides. */
#pragma once

#include "formulas/formula.h"
#include "files/input.h"

typedef struct {
  SWMHDProblem base; /* first, so that a pointer to it is a pointer to the Problem */
  char name[64];
  Options *options;
  Formula *initial[NFIELDS], *potential; /* custom's; each may be NULL */
  Input input;                           /* custom's, if its path is set */
  Formula *bottom;                       /* any problem's */
} Problem;

/* Creates the problem that the options name, or else the one that `problem->name` already holds. */
PetscErrorCode ProblemCreate(Options *options, Problem *problem);
PetscErrorCode ProblemDestroy(Problem *problem);

/* Whether the run could hold a solution that is constant in y and has the given period in x. */
bool ProblemFitsWave(const SWMHDProblem *problem, double period);
bool ProblemIsFreeInY(const SWMHDProblem *problem);

SWMHDAxis UniformAxis(double low, double high, PetscInt cells, SWMHDBoundary boundary);

PetscErrorCode CreateAlfven(SWMHDProblem *problem);
PetscErrorCode CreateCustom(SWMHDProblem *problem);
PetscErrorCode CreateManufactured(SWMHDProblem *problem);
PetscErrorCode CreateOrszagTang(SWMHDProblem *problem);
PetscErrorCode CreateRiemann(SWMHDProblem *problem);
PetscErrorCode CreateRotor(SWMHDProblem *problem);
PetscErrorCode CreateVortex(SWMHDProblem *problem);
