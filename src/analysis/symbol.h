/* The right-hand side, linearised about a state that depends on y alone, for perturbations in exp(iKx).

   A small change to one column of cells shows how a cell depends on those s cells away along x: J_s. The equations have
   at most second derivatives, so Σ J_s (1 + iKsΔx − (KsΔx)²/2) is their operator, with no error from the grid in x. */
#pragma once

#include "analysis/modes.h"
#include "space/operator.h"

/* Refuses a state whose cells, bottom or du/dt vary along x. `rate` is 1/Δt at CFL 1. */
PetscErrorCode SymbolCheckState(const Operator *op, double t, Vec u, Vec scale, double rate);

/* Its real and imaginary parts in units of `scale`, whole on every rank. */
PetscErrorCode SymbolCreate(const Operator *op, double t, Vec u, Vec scale, double wavenumber, Mat parts[2]);

/* All its eigenpairs, from LAPACK on rank 0. */
PetscErrorCode SymbolEigenvalues(MPI_Comm comm, Mat parts[2], Modes *modes);
