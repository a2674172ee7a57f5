#include "analysis/listing.h"
#include "time/stability.h"

enum { SHOWN = 10 };

static bool IsResolved(const Modes *modes, PetscInt k) { return modes->roughness[k] <= RESOLVED_ROUGHNESS; }

/* Resolved modes come first, and then the faster growing. */
static bool Precedes(const Modes *modes, PetscInt a, PetscInt b)
{
  if (IsResolved(modes, a) != IsResolved(modes, b)) return IsResolved(modes, a);
  return creal(modes->values[a]) != creal(modes->values[b]) ? creal(modes->values[a]) > creal(modes->values[b]) : a < b;
}

/* The first in that order after `previous`, or the very first after −1; or −1 if there is none. */
static PetscInt Next(const Modes *modes, PetscInt previous)
{
  PetscInt next = -1;
  for (PetscInt k = 0; k < modes->count; k++)
    if ((previous < 0 || Precedes(modes, previous, k)) && (next < 0 || Precedes(modes, k, next))) next = k;
  return next;
}

/* By wavenumber it is the ω of exp(i(Kx − ωt)). */
static double Frequency(const Modes *modes, PetscInt k)
{
  return (isnan(modes->wavenumber) ? 1 : -1) * cimag(modes->values[k]);
}

static PetscErrorCode ViewTable(const Modes *modes, PetscViewer viewer)
{
  const bool travels = fabs(modes->wavenumber) > 0;
  PetscFunctionBeginUser;
  PetscCall(Print(viewer, "Found %ld of the %ld eigenvalues.\n  %5s %16s %16s%s %10s\n", (long)modes->count,
                  (long)modes->unknowns, "", "growth rate", "frequency", travels ? "      phase speed" : "",
                  "roughness"));
  for (PetscInt k = Next(modes, -1), shown = 0; k >= 0 && shown < SHOWN; k = Next(modes, k), shown++) {
    PetscCall(Print(viewer, "  %5ld %16.8e %16.8e", (long)k, creal(modes->values[k]), Frequency(modes, k)));
    if (travels) PetscCall(Print(viewer, " %16.8e", Frequency(modes, k) / modes->wavenumber));
    PetscCall(Print(viewer, " %10.1e%s\n", modes->roughness[k], IsResolved(modes, k) ? "" : "  not resolved"));
  }
  if (modes->count > SHOWN) PetscCall(Print(viewer, "  %5s (-swmhd_summary lists them all)\n", "..."));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ListModes(const Modes *modes, PetscViewer viewer, json_t *summary)
{
  const PetscInt leader = Next(modes, -1);
  const bool has_leader = leader >= 0 && IsResolved(modes, leader);
  json_t *list = json_array();
  double largest = 0, fastest = -INFINITY;
  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < modes->count; k++) {
    json_array_append_new(list, JsonList(2, (double[]){creal(modes->values[k]), cimag(modes->values[k])}));
    fastest = Max(fastest, creal(modes->values[k]));
    largest = Max(largest, cabs(modes->values[k]));
  }
  json_object_set_new(summary, "eigenvalues", list);
  json_object_set_new(summary, "roughness", JsonList((int)modes->count, modes->roughness));
  json_object_set_new(summary, "resolved_roughness", JsonNumber(RESOLVED_ROUGHNESS));
  if (!isnan(modes->wavenumber)) {
    json_object_set_new(summary, "wavenumber", JsonNumber(modes->wavenumber));
    json_object_set_new(summary, "growth_rate", JsonNumber(has_leader ? creal(modes->values[leader]) : NAN));
    json_object_set_new(summary, "frequency", JsonNumber(has_leader ? Frequency(modes, leader) : NAN));
    json_object_set_new(summary, "phase_speed",
                        JsonNumber(has_leader ? Frequency(modes, leader) / modes->wavenumber : NAN));
  }

  PetscCall(ViewTable(modes, viewer));
  if (modes->count < modes->unknowns)
    ReturnCall(Print(viewer, "  modes that were not found may grow faster than these\n"));
  const bool hidden = has_leader && fastest > creal(modes->values[leader]) + 1e-8 * largest;
  ReturnCall(Print(viewer, "  largest real part %.6e%s, largest magnitude %.6e\n", fastest,
                   hidden || !has_leader ? " (not resolved)" : "", largest));
}

PetscErrorCode ListStability(const Modes *modes, const Driver *driver, PetscViewer viewer, json_t *summary)
{
  const Integrator *integrator = &driver->stepper.integrator;
  const double dt = 1 / driver->stepper.rate;
  const char *obstacle = integrator->implicit  ? "the method is implicit"
                         : !modes->has_largest ? "the largest eigenvalues may not be among those found"
                                               : NULL;
  double limit = INFINITY;
  Stability stability;
  bool damped = false;
  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < modes->count; k++) {
    if (creal(modes->values[k]) * dt > STABILITY_SLACK) obstacle = "a mode grows";
    damped |= creal(modes->values[k]) * dt < -STABILITY_SLACK;
  }
  /* On the imaginary axis the largest eigenvalues set the limit. Off it a smaller one may. */
  const bool is_bound = damped && modes->count < modes->unknowns;
  if (!integrator->implicit) {
    PetscCall(StabilityMeasure(driver->ts, &stability));
    json_object_set_new(summary, "stability_polynomial", JsonList(stability.terms, stability.coefficient));
  }
  for (PetscInt k = 0; k < modes->count && !obstacle; k++)
    limit = StabilityLimit(&stability, dt * creal(modes->values[k]), dt * cimag(modes->values[k]), limit);
  json_object_set_new(summary, "max_stable_cfl", JsonNumber(is_bound || obstacle ? NAN : limit));
  json_object_set_new(summary, "dt_at_cfl_1", JsonNumber(dt));
  if (obstacle) ReturnCall(Print(viewer, "  no largest stable CFL number for %s: %s\n", integrator->name, obstacle));
  ReturnCall(Print(viewer, "  largest stable CFL number for %s: %.4g%s\n", integrator->name, limit,
                   is_bound ? " (an upper bound, from the eigenvalues found)" : ""));
}
