#include "driver/watchdog.h"
#include "space/budget.h"

/* As a share of g h²: the energy of a wave about a thousandth of the depth high. */
static const double SLIGHT = 1e-6;

/* So many steps in a row must each gain this share of the energy, beyond twice what was supplied. */
enum { STRIKES = 3 };
static const double UNEXPLAINED = 0.01;

PetscErrorCode WatchdogReset(Watchdog *dog, Vec u)
{
  const Scheme *scheme = &dog->model->scheme;
  PetscFunctionBeginUser;
  PetscCall(MeanEnergyAbove(scheme, u, 0, &dog->reference, &dog->level));
  PetscCall(MeanEnergyAbove(scheme, u, dog->level, &dog->reference, &dog->level));
  dog->floor = SLIGHT * scheme->g * Square(dog->model->start.mean[0]);
  dog->suspicious = false;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsClosed(const Model *model)
{
  EACH_TERM (term, &model->whole)
    if (term->kind->supplies) return false;
  return !GridHas(&model->grid, PERMEABLE);
}

static PetscErrorCode FindSupply(const Watchdog *dog, double t, Vec u, double *supply)
{
  const Operator *op = &dog->model->whole;
  double rates[NRATES];
  PetscFunctionBeginUser;
  PetscCall(EnergyBudget(op, t, u, rates));
  *supply = rates[RATE_BOUNDARY] - op->scheme->g * dog->level * rates[RATE_OF_MASS];
  for (int k = 0; k < op->count; k++) *supply += op->terms[k]->kind->supplies ? rates[k] : 0;
  *supply = dog->stiff ? fabs(*supply) : Max(*supply, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode WatchdogCheck(Watchdog *dog, double t, Vec u, bool *unstable)
{
  const Watchdog before = *dog;
  double surface;
  PetscFunctionBeginUser;
  *unstable = false;
  if (!dog->awake) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MeanEnergyAbove(&dog->model->scheme, u, dog->level, &dog->energy, &surface));
  dog->t = t;
  dog->suspicious = dog->energy > 2 * dog->reference + dog->floor;
  *unstable = dog->suspicious && IsClosed(dog->model);
  if (!dog->suspicious || *unstable) PetscFunctionReturn(PETSC_SUCCESS);

  PetscCall(FindSupply(dog, t, u, &dog->supply));
  const double explained = 2 * (t - before.t) * Max(dog->supply, before.supply) + UNEXPLAINED * dog->energy;
  if (!before.suspicious) dog->strikes = 0;
  else if (dog->energy - before.energy > explained) *unstable = ++dog->strikes >= STRIKES;
  else dog->reference = dog->energy, dog->suspicious = false;
  PetscFunctionReturn(PETSC_SUCCESS);
}
