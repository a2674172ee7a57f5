/* A problem's own forcing, such as that of a manufactured solution. */
#include "terms/terms.h"

typedef struct {
  const SWMHDProblem *problem;
} Forcing;

static PetscErrorCode Configure(Term *term, const Setting *setting)
{
  PetscFunctionBeginUser;
  *(Forcing *)term->context = (Forcing){setting->problem};
  term->on = setting->problem->forcing != NULL;
  term->intrinsic = true;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void AddTerm(const Term *term, const Window *window, double *rate)
{
  const SWMHDProblem *problem = ((const Forcing *)term->context)->problem;
  for (int i = 0; i < window->n; i++) {
    const Site s = WindowSite(window, i);
    AddConserved(rate, i, problem->forcing(problem, SitePoint(window->grid, s, window->t, BottomAt(window, s))));
  }
}

const TermKind FORCING_TERM = {
    .name = "forcing", .context_size = sizeof(Forcing), .supplies = true, .configure = Configure, .add = AddTerm};
