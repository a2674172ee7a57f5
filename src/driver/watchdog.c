#include "driver/watchdog.h"
#include "driver/implicit.h"
#include "space/budget.h"

/* As a share of g h²: the energy of a wave about a thousandth of the depth high. */
static const double SLIGHT = 1e-6;

/* A step that gains more than twice what was supplied is a strike. So many in a row may not double the energy again;
   fewer may have missed a brief supply between their ends, so they are allowed the larger factor. */
enum { STRIKES = 3 };
static const double RUNAWAY = 100;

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

/* The power of the boundaries and of the terms that can raise the energy. */
static PetscErrorCode FindPower(const Watchdog *dog, const Operator *op, double t, Vec u, double *power)
{
  double rates[NRATES];
  PetscFunctionBeginUser;
  PetscCall(EnergyBudget(op, t, u, rates));
  *power = rates[RATE_BOUNDARY] - op->scheme->g * dog->level * rates[RATE_OF_MASS];
  for (int k = 0; k < op->count; k++) *power += op->terms[k]->kind->supplies ? rates[k] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A stiff term's power at the end of a step is mostly the step's error, so what is implicit counts with either sign.
   What is explicit must not: a term that is too stiff for the step drains the energy that its instability makes. */
static PetscErrorCode FindSupply(const Watchdog *dog, double t, Vec u, double *supply)
{
  const Operator *whole = &dog->model->whole, *part;
  double power = 0, of_fluxes = 0, with_part = 0;
  PetscFunctionBeginUser;
  PetscCall(FindPower(dog, whole, t, u, &power));
  PetscCall(ImplicitPartOf(dog->model, &part));
  *supply = dog->stiff ? fabs(power) : Max(power, 0);
  if (!part) PetscFunctionReturn(PETSC_SUCCESS);

  PetscCall(FindPower(dog, &(Operator){.scheme = whole->scheme}, t, u, &of_fluxes));
  PetscCall(FindPower(dog, part, t, u, &with_part)); /* a budget always includes the fluxes */
  const double implicit = with_part - of_fluxes;
  *supply = fabs(implicit) + Max(power - implicit, 0);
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
  const double explained = 2 * (t - before.t) * Max(dog->supply, before.supply);
  if (!before.suspicious) dog->strikes = 0, dog->onset = dog->energy;
  else if (dog->energy - before.energy > explained)
    *unstable = dog->energy > (++dog->strikes >= STRIKES ? 2 : RUNAWAY) * dog->onset;
  else dog->reference = dog->energy, dog->suspicious = false;
  PetscFunctionReturn(PETSC_SUCCESS);
}
