/* The laws that a right-hand side keeps, at a solver's state. */
#pragma once

#include "solve.h"

typedef struct {
  double of[NRATES];
} Budget;

/* Asserts that the parts sum to q·du/dt, to `tolerance`. */
static inline Budget CheckedBudget(SWMHD solver, double tolerance)
{
  Budget budget;
  double sum = 0, t;
  Try(TSGetTime(solver->driver.ts, &t));
  Try(EnergyBudget(&solver->model.whole, t, solver->model.u, budget.of));
  for (int k = 0; k < RATE_TOTAL; k++) sum += budget.of[k];
  AssertNear(sum, EntropyRate(solver), tolerance);
  AssertNear(budget.of[RATE_TOTAL], sum, tolerance);
  return budget;
}

/* The rate of a term that is on. */
static inline double RateOf(SWMHD solver, Budget budget, const char *name)
{
  for (int k = 0; k < solver->model.whole.count; k++)
    if (strcmp(solver->model.whole.terms[k]->kind->name, name) == 0) return budget.of[k];
  return NAN;
}

/* The rate of change of the mean depth. */
static inline double MassRate(SWMHD solver)
{
  const Grid *grid = &solver->model.grid;
  Vec f = RightHandSide(solver);
  const Conserved *rate;
  Sum sum = 0;
  double mean;
  Try(GetCells(f, &rate));
  EACH_SITE (s, grid) sum += SiteArea(grid, s) * rate[s.index].h;
  Try(RestoreCells(f, &rate));
  Try(ReduceToMeans(grid, 1, &sum, &mean));
  return mean;
}

/* Solves, and gives the largest change in any unknown. */
static inline double Drift(SWMHD solver)
{
  const Field start = Solution(solver);
  Try(SWMHDSolve(solver));
  return LargestDifference(Solution(solver), start);
}

/* The largest magnitude of one variable. */
static inline double Peak(Field u, int k, double about)
{
  double peak = 0;
  for (PetscInt c = 0; c < u.nx * u.ny; c++) peak = Max(peak, fabs(Component(u.cells[c], k) - about));
  return peak;
}

/* Of the mean error in one variable, between the run and one with twice the cells. */
static inline double OrderInSpace(const char *options, int field)
{
  char copy[TEXT_SIZE] = "";
  Append(copy, sizeof copy, "%s", options);
  const double coarse = Solve("%s", copy)->result.l1[field];
  return log2(coarse / Solve("%s -da_refine 1", copy)->result.l1[field]);
}

enum { H, HV1, HV2, HB1, HB2 };
