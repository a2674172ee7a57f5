/* A problem's own forcing, such as that of a manufactured solution. */
#include "space/forces.h"

static bool IsOn(const Physics *physics) { return physics->problem && physics->problem->forcing; }

static void AddTerm(const Physics *physics, const Window *window, double *rate)
{
  for (int i = 0; i < window->n; i++) {
    const Site s = WindowSite(window, i);
    AddConserved(
        rate, i,
        physics->problem->forcing(physics->problem, SitePoint(window->grid, s, window->t, BottomAt(window, s))));
  }
}

static double Stiffness(const Physics *physics, const Grid *grid) { return 0; }

const Force FORCING = {"forcing", 0, IsOn, AddTerm, Stiffness, NULL};
