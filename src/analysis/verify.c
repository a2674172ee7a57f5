/* -swmhd_task verify: chooses the states, and reports on them. */
#include "analysis/identities.h"
#include "analysis/tasks.h"

enum { DRAWS = 14, KINDS = 16 };

/* Random numbers in [−1, 1). */
static PetscErrorCode Draw(PetscRandom random, double r[DRAWS])
{
  for (int k = 0; k < DRAWS; k++) {
    PetscCall(PetscRandomGetValueReal(random, &r[k]));
    r[k] = 2 * r[k] - 1;
  }
  return PETSC_SUCCESS;
}

/* Half of the states are awkward ones. */
static Primitive ChooseState(PetscInt number, double g, const double *r)
{
  const double h = pow(10, r[0]), c = sqrt(g * h);
  const Primitive w = {h, 2 * c * r[1], 2 * c * r[2], 2 * c * r[3], 2 * c * r[4]};
  switch (number % KINDS) {
  case 0: return (Primitive){h, w.v1, w.v2, 0, w.B2};                         /* three equal speeds along x */
  case 1: return (Primitive){h, w.v1, w.v2, 0, 0};                            /* and along y too */
  case 2: return (Primitive){h, 0, 0, 0, 0};                                  /* at rest */
  case 3: return (Primitive){h, w.v1, w.v2, 1e-9 * w.B1, 1e-13 * w.B2};       /* nearly equal speeds */
  case 4: return (Primitive){h, w.B1, sqrt(g * h + w.B2 * w.B2), w.B1, w.B2}; /* waves that stand still */
  case 5: return (Primitive){1e-6 * h, w.v1, w.v2, w.B1, w.B2}; /* nearly dry: fast and Alfvén speeds merge */
  case 6: return (Primitive){1e-12 * h, 1e-6 * w.v1, 1e-6 * w.v2, 1e-6 * w.B1, 1e-6 * w.B2}; /* tiny */
  case 7: return (Primitive){1e8 * h, w.v1, w.v2, w.B1, w.B2};                               /* huge and slow */
  default: return w;
  }
}

static Sample ChooseSample(SWMHD solver, PetscInt number, const double *r)
{
  const bool g_is_fixed = solver->analysis.has_state || OptionGiven(&solver->options, "swmhd_gravity");
  const double g = g_is_fixed ? solver->physics.g : pow(10, r[5]);
  const Primitive w = solver->analysis.has_state ? solver->analysis.state : ChooseState(number, g, r);
  const double s = 0.5 * TypicalSpeed(g, w);
  return (Sample){g, w, {0.5 * w.h * r[6], s * r[7], s * r[8], s * r[9], s * r[10]}, {2 + r[11], 2 + r[12]}};
}

static PetscErrorCode ViewRows(PetscViewer viewer, const char *title, int rows, const double *entries)
{
  PetscCall(Print(viewer, "%s\n", title));
  for (int k = 0; k < rows * NFIELDS; k++)
    PetscCall(Print(viewer, " %15.8g%s", entries[k] + 0.0, k % NFIELDS == NFIELDS - 1 ? "\n" : ""));
  return PETSC_SUCCESS;
}

static PetscErrorCode ViewMatrix(PetscViewer viewer, const char *title, Matrix a)
{
  return ViewRows(viewer, title, NFIELDS, (const double *)&a);
}

static PetscErrorCode ViewState(PetscViewer viewer, Sample sample, int direction, const Eigenpairs *pairs)
{
  if (direction == 0) {
    PetscCall(ViewMatrix(viewer, "\nH", EntropyJacobian(sample.g, sample.w)));
    PetscCall(ViewMatrix(viewer, "H^-1", InverseEntropyJacobian(sample.g, sample.w)));
  }
  PetscCall(Print(viewer, "\nAlong %s\n", AXIS_NAMES[direction]));
  PetscCall(ViewMatrix(viewer, "A", AlongDirection(direction, FluxJacobian, sample.g, sample.w, true)));
  PetscCall(ViewMatrix(viewer, "A-hat", AlongDirection(direction, PowellJacobian, sample.g, sample.w, true)));
  PetscCall(ViewRows(viewer, "SLEPc's eigenvalues", 1, pairs->real));
  PetscCall(ViewMatrix(viewer, "SLEPc's eigenvectors, in columns, normalised in H^-1", pairs->vectors));
  PetscCall(ViewRows(viewer, "closed-form eigenvalues", 1,
                     WaveSpeeds(BasisAt(sample.g, TurnPrimitive(direction, sample.w))).of));
  return ViewMatrix(viewer, "closed-form eigenvectors R T",
                    AlongDirection(direction, ScaledEigenvectors, sample.g, sample.w, false));
}

static PetscErrorCode VerifyStates(SWMHD solver, Verifier *verifier, PetscInt samples, PetscViewer viewer,
                                   json_t *summary)
{
  PetscRandom random;
  PetscCall(PetscRandomCreate(PETSC_COMM_SELF, &random));
  PetscCall(PetscRandomSetSeed(random, (unsigned long)solver->analysis.seed));
  PetscCall(PetscRandomSeed(random));
  for (PetscInt number = 0; number < samples; number++) {
    double r[DRAWS];
    PetscCall(Draw(random, r));
    const Sample sample = ChooseSample(solver, number, r);
    for (int d = 0; d < 2; d++) {
      Eigenpairs pairs;
      PetscCall(VerifySample(verifier, sample, d, &pairs));
      if (!solver->analysis.has_state) continue;
      PetscCall(ViewState(viewer, sample, d, &pairs));
      json_object_set_new(summary, d ? "eigenvalues_y" : "eigenvalues_x", JsonList(NWAVES, pairs.real));
    }
  }
  return PetscRandomDestroy(&random);
}

PetscErrorCode Verify(SWMHD solver, PetscViewer viewer)
{
  const Analysis *analysis = &solver->analysis;
  const PetscInt samples = analysis->has_state ? 1 : analysis->samples;
  const double g = solver->physics.g;
  Verifier verifier;
  EPSType type;
  Trouble failed = {""};
  if (analysis->has_state && !(Square(TypicalSpeed(g, analysis->state)) < 1e14 * g * analysis->state.h))
    return OptionRefuse(&solver->options, "swmhd_state",
                        "H is singular to double precision there, as (|v|^2 + |B|^2) / (g h) is over 1e14");
  PetscCall(VerifierCreate(solver->options.prefix, PRODUCTION_FORMS, &verifier));
  PetscCall(EPSGetType(verifier.standard.eps, &type));
  PetscCall(Print(viewer, "swmhd %s: verifying %ld state%s along x and y with SLEPc's %s\n", SWMHD_VERSION,
                  (long)samples, samples == 1 ? "" : "s", type));

  json_t *residual = json_object(),
         *summary = json_pack("{sI so}", "samples", (json_int_t)samples, "residual", residual);
  PetscCall(VerifyStates(solver, &verifier, samples, viewer, summary));
  PetscCall(Print(viewer, "\n  %-25s %9s %7s\n", "check", "residual", "limit"));
  for (int c = 0; c < NCHECKS; c++) {
    const bool passed = verifier.worst[c] <= CHECKS[c].tolerance;
    PetscCall(Print(viewer, "  %-25s %9.1e %7.0e %-6s %s\n", CHECKS[c].name, verifier.worst[c], CHECKS[c].tolerance,
                    passed ? "ok" : "FAILED", CHECKS[c].claim));
    json_object_set_new(residual, CHECKS[c].name, JsonNumber(verifier.worst[c]));
    if (!passed)
      TroubleNote(&failed, "the check %s failed, with a residual of %.1e%s", CHECKS[c].name, verifier.worst[c],
                  OptionGiven(&solver->options, "eps_type") ? "; some of SLEPc's methods miss repeated eigenvalues"
                                                            : "");
  }
  PetscCall(VerifierDestroy(&verifier));
  PetscCall(WriteSummary(solver, summary));
  return TroubleRaise(solver->comm, &failed);
}
