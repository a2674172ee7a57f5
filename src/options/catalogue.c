#include "options/catalogue.h"
#include "base/text.h"

#include <ctype.h>
#include <strings.h>

static const char INTRODUCTION[] =
    "swmhd " SWMHD_VERSION " solves the equations of shallow water magnetohydrodynamics,\n\n"
    "  h_t    + div(h v)                             = 0\n"
    "  (hv)_t + div(h v v - h B B) + grad(g h^2 / 2) = -g h grad(b)\n"
    "  (hB)_t + div(h v B - h B v)                   = -v div(hB)\n\n"
    "for the depth h, velocity v and magnetic field B over a bottom b, in 1D and 2D, with the\n"
    "entropy stable finite volume schemes of Winters and Gassner. For example:\n\n"
    "  swmhd -swmhd_problem rotor -swmhd_output rotor.h5\n\n"
    "Defaults are in brackets. -help intro prints this part alone, without PETSc's options.\n";

// clang-format off
const CatalogueEntry CATALOGUE[] = {
  {NULL, NULL, "Problem", false},
  {"swmhd_task", "NAME", "run, verify (the algebra, with SLEPc) or spectrum [run]", false},
  {"swmhd_problem", "NAME", "riemann, manufactured, rotor, alfven, vortex, orszag_tang or custom [riemann]", false},
  {"swmhd_gravity", "G", "[1]", true},
  {"swmhd_left", "h,v1,v2,B1,B2", "riemann's left state [1,0,0,1,0]", true},
  {"swmhd_right", "h,v1,v2,B1,B2", "riemann's right state [2,0,0,0.5,1]", true},
  {"swmhd_initial_h", "EXPR", "custom's depth, a formula in x, y, b and pi [1]", true},
  {"swmhd_initial_v1", "EXPR", "custom's velocity along x [0]", true},
  {"swmhd_initial_v2", "EXPR", "custom's velocity along y [0]", true},
  {"swmhd_initial_b1", "EXPR", "custom's field along x [0]", true},
  {"swmhd_initial_b2", "EXPR", "custom's field along y [0]", true},
  {"swmhd_initial_potential", "EXPR", "A; adds hB = (dA/dy, -dA/dx), free of divergence", true},
  {"swmhd_initial_file", "FILE", "start from a table, or from the last frame of an .h5 file", true},
  {"swmhd_bottom", "EXPR", "the height b of the bottom [0]", true},

  {NULL, NULL, "Grid (the problem sets the defaults)", false},
  {"swmhd_dim", "1|2", "number of dimensions", true},
  {"swmhd_domain", "x0,x1[,y0,y1]", "ends of the domain", true},
  {"da_grid_x", "N", "cells along x", false},
  {"da_grid_y", "N", "cells along y", false},
  {"da_refine", "N", "double the cells N times", false},
  {"swmhd_stretch_x", "R", "geometric widths along x, last/first = R [1]", true},
  {"swmhd_stretch_y", "R", "the same along y [1]", true},
  {"swmhd_bc_x", "KIND[,KIND]", "periodic, outflow, wall or inflow; both ends, or low,high", true},
  {"swmhd_bc_y", "KIND[,KIND]", "the same along y", true},

  {NULL, NULL, "Scheme", false},
  {"swmhd_flux", "NAME", "ec (conserves entropy), es1, es2 (entropy stable) or roe [es1]", true},
  {"swmhd_order", "1|2|5", "order of accuracy in space [1]", true},
  {"swmhd_janhunen", "NAME", "form of the source -v div(hB): cell or paper [cell]", true},
  {"swmhd_positivity", NULL, "true or false: the depth limiter of es1 and es2 [true]", true},
  {"swmhd_project", "N", "remove div(hB) at the start and after every N steps [0, never]", true},

  {NULL, NULL, "Physics", false},
  {"swmhd_coriolis", "F0", "Coriolis parameter f = F0 + BETA y [0]", true},
  {"swmhd_beta", "BETA", "its gradient [0]", true},
  {"swmhd_resistivity", "ETA", "magnetic diffusivity [0]", true},
  {"swmhd_viscosity", "NU", "kinematic viscosity [0]", true},
  {"swmhd_drag", "RATE", "adds -RATE hv [0]", true},
  {"swmhd_cooling", "RATE", "adds RATE (h_eq - h) to the depth [0]", true},
  {"swmhd_equilibrium_h", "EXPR", "h_eq, a formula in x, y, t and b", true},

  {NULL, NULL, "Time", false},
  {"ts_max_time", "T", "end time [the problem's]", false},
  {"ts_init_time", "T", "start time [0]", true},
  {"ts_max_steps", "N", "stop at step N", false},
  {"ts_type", "NAME", "lsrk, euler, rk, ssp, beuler, cn, theta, bdf, arkimex or rosw [lsrk]", false},
  {"swmhd_cfl", "C", "step = C / max of the sum over directions of (|v| + c_g) / dx [0.9]", false},
  {"ts_dt", "DT", "a fixed step instead; under error control, the first step", false},
  {"ts_adapt_type", "NAME", "basic or dsp: error control instead [none]", false},
  {"ts_rtol", "TOL", "its relative tolerance [1e-4]", false},
  {"ts_atol", "TOL", "its absolute tolerance [1e-4]", false},
  {"swmhd_relax", NULL, "relaxation Runge-Kutta: no error in entropy from time stepping", false},

  {NULL, NULL, "Files", false},
  {"swmhd_output", "FILE", "the final state, as .csv or .h5", false},
  {"swmhd_output_interval", "DT", "write frames at the start, at multiples of DT and at the end", false},
  {"swmhd_exact_output", "FILE", "the exact solution at the final time, as .csv or .h5", false},
  {"swmhd_history", "FILE.csv", "means, extremes and the energy budget at each step", false},
  {"swmhd_summary", "FILE.json", "the result, for scripts", false},
  {"swmhd_checkpoint", "FILE", "written when the run stops, also on SIGUSR1 or SIGTERM", false},
  {"swmhd_checkpoint_interval", "DT", "and after the step that passes each multiple of DT", false},
  {"swmhd_restart", "FILE", "added to the original command, continues from a checkpoint", false},

  {NULL, NULL, "Analysis (SLEPc's -eps_* and -st_* options apply)", false},
  {"swmhd_state", "h,v1,v2,B1,B2", "verify: check and print this state alone", false},
  {"swmhd_samples", "N", "verify: number of states [1000]", false},
  {"swmhd_seed", "N", "verify: seed of the random states [1]", false},
  {"swmhd_modes", "N", "spectrum: eigenmodes to write to -swmhd_output [10]", false},
  {"swmhd_mode_amplitude", "A", "spectrum: write the state plus a mode of relative size A, not the mode alone", false},
};
// clang-format on
const int CATALOGUE_LENGTH = LENGTH(CATALOGUE);
_Static_assert(LENGTH(CATALOGUE) <= MAX_CATALOGUE, "raise MAX_CATALOGUE");

const CatalogueEntry *CatalogueFind(const char *name)
{
  for (int e = 0; e < CATALOGUE_LENGTH; e++)
    if (CATALOGUE[e].name && strcasecmp(CATALOGUE[e].name, name) == 0) return &CATALOGUE[e];
  return NULL;
}

/* Levenshtein's distance; `known` is shorter than the row. */
static int EditDistance(const char *typed, const char *known)
{
  const int n = (int)strlen(known);
  int row[64] = {0};
  for (int j = 0; j <= n; j++) row[j] = j;
  for (; *typed; typed++) {
    int diagonal = row[0]++;
    for (int j = 1; j <= n; j++) {
      const int replaced = diagonal + (tolower((unsigned char)*typed) != known[j - 1]);
      diagonal = row[j];
      row[j] = PetscMin(replaced, 1 + PetscMin(row[j], row[j - 1]));
    }
  }
  return row[n];
}

const char *CatalogueNearest(const char *name)
{
  const char *nearest = NULL;
  for (int e = 0; e < CATALOGUE_LENGTH; e++)
    if (CATALOGUE[e].name && (!nearest || EditDistance(name, CATALOGUE[e].name) < EditDistance(name, nearest)))
      nearest = CATALOGUE[e].name;
  return nearest;
}

bool CatalogueTakesFormula(const char *option)
{
  for (int e = 0; e < CATALOGUE_LENGTH; e++)
    if (CATALOGUE[e].argument && strcmp(CATALOGUE[e].argument, "EXPR") == 0 && TextEndsWith(option, CATALOGUE[e].name))
      return true;
  return false;
}

const char *CatalogueHelp(void)
{
  static char text[128 * MAX_CATALOGUE];
  text[0] = 0;
  Append(text, sizeof text, "%s", INTRODUCTION);
  for (const CatalogueEntry *e = CATALOGUE; e < CATALOGUE + CATALOGUE_LENGTH; e++)
    if (!e->name) Append(text, sizeof text, "\n%s\n", e->help);
    else
      Append(text, sizeof text, "  -%s %-*s %s\n", e->name, 28 - (int)strlen(e->name), e->argument ? e->argument : "",
             e->help);
  Append(text, sizeof text, "\n");
  return text;
}
