#include "driver/petsc_options.h"

#include <strings.h>

static const char ONE_GRID[] = "the right-hand side exists on one grid only",
                  OWN_JACOBIAN[] = "swmhd's own Jacobian already comes from finite differences";

typedef struct {
  const char *name, *reason;
} Remark;

static const Remark REFUSED[] = {
    {"ts_final_time", "use -ts_max_time"},
    {"ts_time_span", "use -ts_max_time and -swmhd_output_interval"},
    {"ts_eval_times", "use -swmhd_output_interval"},
    {"ts_convergence_estimate", "the right-hand side exists on one grid only; swmhd-sweep measures orders"},
    {"snes_convergence_estimate", ONE_GRID},
    {"snes_grid_sequence", ONE_GRID},
    {"ts_fd_color", OWN_JACOBIAN},
};

static const Remark IGNORED[] = {{"snes_fd", OWN_JACOBIAN}, {"snes_fd_color", OWN_JACOBIAN}};

static const struct {
  const char *old_name, *new_name;
  bool renamed; /* in this version */
} RENAMED[] = {{"ts_dt", "ts_time_step", PETSC_VERSION_GE(3, 25, 0)},
               {"ts_max_reject", "ts_max_step_rejections", PETSC_VERSION_GE(3, 25, 0)},
               {"ts_ssp_nstages", "ts_ssp_num_stages", PETSC_VERSION_GE(3, 25, 0)}};

/* Takes an option out of PETSc's database, or with a value puts it in. */
static PetscErrorCode Put(const Options *options, const char *name, const char *value)
{
  char full[256] = "";
  PetscFunctionBeginUser;
  Append(full, sizeof full, "-%s%s", options->prefix, name);
  ReturnCall(value ? PetscOptionsSetValue(NULL, full, value) : PetscOptionsClearValue(NULL, full));
}

static PetscErrorCode Rename(Options *options, const char *from, const char *to)
{
  const char *value = OptionGiven(options, from), *other = OptionGiven(options, to);
  PetscFunctionBeginUser;
  if (!value) PetscFunctionReturn(PETSC_SUCCESS);
  if (other && strcmp(other, value) != 0)
    ReturnCall(OptionRefuse(options, from, "-%s is the same option, and says %.40s", to, other));
  PetscCall(Put(options, from, NULL));
  PetscCall(Put(options, to, value));
  char dashed[64] = "";
  PetscBool found;
  Append(dashed, sizeof dashed, "-%s", to);
  if (CatalogueFind(to)) PetscCall(PetscOptionsHasName(NULL, options->prefix, dashed, &found));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PetscOptionsVet(Options *options)
{
  const char *landing = OptionGiven(options, "ts_exact_final_time");
  PetscFunctionBeginUser;
  if (landing && strcasecmp(landing, "matchstep") != 0)
    ReturnCall(OptionRefuse(options, "ts_exact_final_time", "a run always ends exactly on -ts_max_time (matchstep)"));
  for (const Remark *r = REFUSED; r < REFUSED + LENGTH(REFUSED); r++)
    if (OptionGiven(options, r->name)) ReturnCall(OptionRefuse(options, r->name, "%s", r->reason));
  for (const Remark *r = IGNORED; r < IGNORED + LENGTH(IGNORED); r++)
    if (OptionGiven(options, r->name)) {
      PetscCall(Warn(options->comm, "-%s%s is ignored: %s", options->prefix, r->name, r->reason));
      PetscCall(Put(options, r->name, NULL));
    }
  for (int k = 0; k < LENGTH(RENAMED); k++) {
    const char *old_name = RENAMED[k].old_name, *new_name = RENAMED[k].new_name;
    PetscCall(RENAMED[k].renamed ? Rename(options, old_name, new_name) : Rename(options, new_name, old_name));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool PetscOptionsNeedCoordinates(const Options *options)
{
  static const char *const viewers[] = {"ts_monitor_solution",   "ts_monitor_draw",    "ts_view_solution",
                                        "snes_monitor_solution", "snes_view_solution", "ksp_view_solution"};
  for (int k = 0; k < LENGTH(viewers); k++)
    if (OptionGivenLike(options, viewers[k])) return true;
  return false;
}
