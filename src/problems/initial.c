#include "problems/initial.h"

/* A file and -swmhd_bottom may both give the bottom, if they agree or the file's is flat. On another grid the
   formula is the better of the two, and the file gives the surface, hv and hB. */
static Cell Reconcile(const Problem *problem, Cell stored, double b, Place place, Trouble *trouble)
{
  if (problem->input.has_relief && problem->input.interpolated)
    stored.w = ToPrimitive(Add(ToConserved(stored.w), (Conserved){.h = stored.b - b}));
  else if (problem->input.has_relief && fabs(stored.b - b) > 1e-5 * (stored.w.h + fabs(b)))
    TroubleNote(trouble, "%s has b = %g at %s, but -swmhd_bottom gives %g; use one of the two", problem->input.path,
                stored.b, place.text, b);
  return (Cell){stored.w, b};
}

static void FillCells(const Problem *problem, const Grid *grid, double t, const Cell *stored, double *bottom,
                      Conserved *block, Trouble *trouble)
{
  EACH_SITE (s, grid) {
    const double b = ProblemBottom(problem, SitePoint(grid, s, t, 0), trouble);
    Cell c = stored ? stored[s.index] : (Cell){ProblemState(problem, SitePoint(grid, s, t, b), trouble), b};
    if (stored && problem->bottom) c = Reconcile(problem, c, b, SitePlace(grid, s), trouble);
    if (!Troubled(trouble) && !(IsPhysical(c.w) && isfinite(Entropy(problem->base.gravity, c))))
      TroubleNote(trouble,
                  "the initial state of %s has (h, v1, v2, B1, B2, b) = (%g, %g, %g, %g, %g, %g) at %s; the depth must "
                  "be positive and the energy finite",
                  stored ? problem->input.path : problem->name, c.w.h, c.w.v1, c.w.v2, c.w.B1, c.w.B2, c.b,
                  SitePlace(grid, s).text);
    block[s.index] = ToConserved(c.w);
    bottom[s.index] = c.b;
  }
}

PetscErrorCode ProblemFill(Problem *problem, const Grid *grid, double t, double *bottom, Vec u)
{
  Trouble trouble = {""};
  Cell *stored = NULL;
  Conserved *block;
  PetscFunctionBeginUser;
  if (problem->input.path) PetscCall(InputRead(&problem->input, grid, &stored));
  PetscCall(GetCellsToEdit(u, &block));
  FillCells(problem, grid, t, stored, bottom, block, &trouble);
  PetscCall(RestoreEditedCells(u, &block));
  PetscCall(PetscFree(stored));
  ReturnCall(TroubleRaise(grid->comm, &trouble));
}
