/* Viscosity on the sphere: the divergence of the trace-free stress ν h (∇v + ∇vᵀ − I ∇·v).

   The two strains are taken at the corners of cells, and the force is minus their adjoint, so it only removes energy.
   The differences are exact on sines and cosines of longitude and latitude, so no solid rotation has a strain. */
#pragma once

#include "space/window.h"

void StressAdd(double nu, const Window *window, double *rate);
double StressHeating(double nu, const Window *window, int i);
