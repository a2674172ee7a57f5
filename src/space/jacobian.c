#include "space/jacobian.h"
#include "base/events.h"
#include "base/loan.h"
#include "space/pattern.h"

/* f = F(u + sign · scale · z) */
static PetscErrorCode Perturbed(const Jacobian *jacobian, double sign, Vec z, Vec f)
{
  PetscFunctionBeginUser;
  BORROW(v, jacobian->op.scheme->grid->dm);
  PetscCall(VecPointwiseMult(v, jacobian->scale, z));
  PetscCall(VecAYPX(v, sign, jacobian->u));
  ReturnCall(OperatorApply(&jacobian->op, jacobian->t, v, f));
}

/* What PETSc differentiates, at z = 0. Its one step size then suits every unknown in any units, and its one-sided
   difference of the odd part of F is a central difference of F. */
static PetscErrorCode ScaledFunction(void *unused, Vec z, Vec f, void *context)
{
  const Jacobian *jacobian = context;
  PetscFunctionBeginUser;
  PetscCall(Perturbed(jacobian, 1, z, f));
  if (!jacobian->central) PetscFunctionReturn(PETSC_SUCCESS);
  BORROW(opposite, jacobian->op.scheme->grid->dm);
  PetscCall(Perturbed(jacobian, -1, z, opposite));
  ReturnCall(VecAXPBY(f, -0.5, 0.5, opposite));
}

PetscErrorCode JacobianCreate(const Operator *op, bool central, Jacobian *jacobian)
{
  ISColoring colours;
  PetscFunctionBeginUser;
  *jacobian = (Jacobian){.op = *op, .central = central};
  PetscCall(PatternCreate(op, &jacobian->matrix, &colours));
  PetscCall(DMCreateGlobalVector(op->scheme->grid->dm, &jacobian->scale));
  PetscCall(MatFDColoringCreate(jacobian->matrix, colours, &jacobian->colouring));
  PetscCall(MatFDColoringSetType(jacobian->colouring, "wp"));
  PetscCall(MatFDColoringSetParameters(jacobian->colouring, central ? CENTRAL_STEP : sqrt(DBL_EPSILON), PETSC_DEFAULT));
  PetscCall(MatFDColoringSetFunction(jacobian->colouring, COLOURING_FUNCTION(ScaledFunction), jacobian));
  PetscCall(MatFDColoringSetUp(jacobian->matrix, colours, jacobian->colouring));
  ReturnCall(ISColoringDestroy(&colours));
}

PetscErrorCode JacobianDestroy(Jacobian *jacobian)
{
  PetscFunctionBeginUser;
  PetscCall(MatFDColoringDestroy(&jacobian->colouring));
  PetscCall(VecDestroy(&jacobian->scale));
  ReturnCall(MatDestroy(&jacobian->matrix));
}

PetscErrorCode FindScale(const Scheme *scheme, Vec u, Vec scale)
{
  const Conserved *cells;
  Conserved *sizes;
  PetscFunctionBeginUser;
  PetscCall(GetCells(u, &cells));
  PetscCall(GetCellsToEdit(scale, &sizes));
  EACH_SITE (s, scheme->grid) {
    const double speed = TypicalSpeed(scheme->g, ToPrimitive(cells[s.index]));
    sizes[s.index] = ToConserved((Primitive){cells[s.index].h, speed, speed, speed, speed});
  }
  PetscCall(RestoreEditedCells(scale, &sizes));
  ReturnCall(RestoreCells(u, &cells));
}

PetscErrorCode JacobianCompute(Jacobian *jacobian, double t, Vec u)
{
  DM dm = jacobian->op.scheme->grid->dm;
  PetscFunctionBeginUser;
  jacobian->t = t;
  jacobian->u = u;
  PetscCall(EventBegin(EVENT_JACOBIAN));
  PetscCall(FindScale(jacobian->op.scheme, u, jacobian->scale));
  BORROW(work, dm);
  PetscCall(VecZeroEntries(work));
  PetscCall(MatFDColoringApply(jacobian->matrix, jacobian->colouring, work, NULL));
  PetscCall(VecCopy(jacobian->scale, work));
  PetscCall(VecReciprocal(work));
  PetscCall(MatDiagonalScale(jacobian->matrix, NULL, work));
  ReturnCall(EventEnd(EVENT_JACOBIAN, 0));
}
