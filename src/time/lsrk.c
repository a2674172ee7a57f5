/* Each stage is k ← A k + F(t + c Δt, u), then u ← u + B Δt k, so a step needs only k and F beside the solution. */
#include "time/lsrk.h"
#include "base/events.h"

#include <petsc/private/tsimpl.h>
#include <petscdm.h>

static const double A[LSRK_STAGES] = {0, -567301805773.0 / 1357537059087, -2404267990393.0 / 2016746695238,
                                      -3550918686646.0 / 2091501179385, -1275806237668.0 / 842570457699};
static const double B[LSRK_STAGES] = {1432997174477.0 / 9575080441755, 5161836677717.0 / 13612068292357,
                                      1720146321549.0 / 2090206949498, 3134564353537.0 / 4481467310338,
                                      2277821191437.0 / 14882151754819};

/* The Butcher form: row s makes the state of stage s, and the last row is b. */
static double butcher[LSRK_STAGES + 1][LSRK_STAGES], abscissa[LSRK_STAGES + 1];

static void FillButcher(void)
{
  double k[LSRK_STAGES] = {0}; /* k as a combination of the stages' F */
  for (int s = 0; s < LSRK_STAGES; s++) {
    abscissa[s + 1] = 0;
    for (int j = 0; j <= s; j++) {
      k[j] = j == s ? 1 : A[s] * k[j];
      butcher[s + 1][j] = butcher[s][j] + B[s] * k[j];
      abscissa[s + 1] += butcher[s + 1][j];
    }
  }
}

const double *LSRKWeights(void) { return butcher[LSRK_STAGES]; }

/* Both updates in one pass over memory. The first stage's F is already in k, and the last stage's k is not needed. */
static void UpdateArrays(int stage, double dt, PetscInt n, const double *restrict f, double *restrict k,
                         double *restrict u)
{
  const double a = A[stage], b = B[stage] * dt;
  if (stage == 0)
    for (PetscInt i = 0; i < n; i++) u[i] += b * k[i];
  else if (stage == LSRK_STAGES - 1)
    for (PetscInt i = 0; i < n; i++) u[i] += b * (a * k[i] + f[i]);
  else
    for (PetscInt i = 0; i < n; i++) u[i] += b * (k[i] = a * k[i] + f[i]);
}

static PetscErrorCode Update(int stage, double dt, Vec f, Vec k, Vec u)
{
  const double *f_array;
  double *k_array, *u_array;
  PetscInt n;
  PetscCall(EventBegin(EVENT_UPDATE));
  PetscCall(VecGetLocalSize(u, &n));
  PetscCall(VecGetArrayRead(f, &f_array));
  PetscCall(VecGetArray(k, &k_array));
  PetscCall(VecGetArray(u, &u_array));
  UpdateArrays(stage, dt, n, f_array, k_array, u_array);
  PetscCall(VecRestoreArray(u, &u_array));
  PetscCall(VecRestoreArray(k, &k_array));
  PetscCall(VecRestoreArrayRead(f, &f_array));
  return EventEnd(EVENT_UPDATE, (stage ? 4.0 : 2.0) * (double)n);
}

/* The work vectors are borrowed from the DM, so that output between steps can use the same memory. */
static PetscErrorCode Step(TS ts)
{
  const double dt = ts->time_step;
  PetscReal next_dt;
  PetscBool accept = PETSC_TRUE;
  Vec f, k;
  PetscCall(DMGetGlobalVector(ts->dm, &k));
  PetscCall(DMGetGlobalVector(ts->dm, &f));
  for (int stage = 0; stage < LSRK_STAGES; stage++) {
    const double t = ts->ptime + abscissa[stage] * dt;
    PetscCall(TSPreStage(ts, t));
    PetscCall(TSComputeRHSFunction(ts, t, ts->vec_sol, stage ? f : k));
    PetscCall(Update(stage, dt, f, k, ts->vec_sol));
    PetscCall(TSPostStage(ts, t, 0, &ts->vec_sol)); /* there is only ever one stage vector */
  }
  PetscCall(DMRestoreGlobalVector(ts->dm, &f));
  PetscCall(DMRestoreGlobalVector(ts->dm, &k));
  PetscCall(TSAdaptChoose(ts->adapt, ts, dt, NULL, &next_dt, &accept));
  ts->ptime += dt;
  ts->time_step = next_dt;
  return PETSC_SUCCESS;
}

static PetscErrorCode SetUp(TS ts)
{
  PetscCall(TSCheckImplicitTerm(ts));
  return TSAdaptCandidatesClear(ts->adapt);
}

static PetscErrorCode Create(TS ts)
{
  ts->ops->setup = SetUp;
  ts->ops->step = Step;
  return PETSC_SUCCESS;
}

PetscErrorCode LSRKRegister(void)
{
  FillButcher();
  PetscCall(TSRegister(TSLSRK, Create));
  return TSRKRegister(TSRKCK4, 4, LSRK_STAGES, &butcher[0][0], LSRKWeights(), NULL, NULL, 0, NULL);
}
