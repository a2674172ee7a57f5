#include "space/jacobian.h"
#include "base/events.h"
#include "base/memory.h"

enum { MAX_NEIGHBOURS = 4 * MAX_REACH + 5 };

/* The matrix, its colouring and an incomplete factorisation. */
static const double BYTES_PER_ENTRY = 72;

/* A cell depends on a cross of cells, and on the four diagonal ones if a force takes mixed derivatives. */
static int Neighbours(const Scheme *scheme, Site s, PetscInt rows[MAX_NEIGHBOURS])
{
  const Grid *grid = scheme->grid;
  int diamond = 0, count = 0;
  for (int k = 0; k < scheme->force_count; k++) diamond = PetscMax(diamond, scheme->forces[k]->reach);
  for (int dj = -grid->reach[1]; dj <= grid->reach[1]; dj++)
    for (int di = -grid->reach[0]; di <= grid->reach[0]; di++)
      if (di == 0 || dj == 0 || abs(di) + abs(dj) <= diamond) rows[count++] = GridRow(grid, s.i + di, s.j + dj);
  return count;
}

static PetscErrorCode CreatePattern(const Scheme *scheme, Mat *matrix)
{
  static const double zeros[MAX_NEIGHBOURS * NFIELDS * NFIELDS];
  const Grid *grid = scheme->grid;
  const PetscInt size = NFIELDS * GridLocalCells(grid);
  PetscInt columns[MAX_NEIGHBOURS];
  const PetscInt width = NFIELDS * Neighbours(scheme, (Site){0}, columns);
  PetscCall(RequireMemory(grid->comm, BYTES_PER_ENTRY * NFIELDS * (double)width * GridCells(grid),
                          "the Jacobian on this grid (-da_grid_x, -da_grid_y; -snes_mf avoids it in a run)"));
  Require(NFIELDS * (double)width * GridCells(grid) / (double)GridRanks(grid) < (double)PETSC_MAX_INT, grid->comm,
          "the Jacobian on this grid has more entries on a rank than PetscInt can count; use more ranks, or -snes_mf");
  PetscCall(MatCreate(grid->comm, matrix));
  PetscCall(MatSetSizes(*matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(*matrix, NFIELDS));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocation(*matrix, width, NULL));
  PetscCall(MatMPIAIJSetPreallocation(*matrix, width, NULL, width, NULL));
  EACH_SITE (s, grid) {
    const PetscInt row = GridRow(grid, s.i, s.j), count = Neighbours(scheme, s, columns);
    PetscCall(MatSetValuesBlocked(*matrix, 1, &row, count, columns, zeros, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

/* f = F(u + sign · scale · z) */
static PetscErrorCode Perturbed(const Jacobian *jacobian, double sign, Vec z, Vec f)
{
  Vec v;
  PetscCall(DMGetGlobalVector(jacobian->scheme->grid->dm, &v));
  PetscCall(VecPointwiseMult(v, jacobian->scale, z));
  PetscCall(VecAYPX(v, sign, jacobian->u));
  PetscCall(SchemeRHS(NULL, jacobian->t, v, f, jacobian->scheme));
  return DMRestoreGlobalVector(jacobian->scheme->grid->dm, &v);
}

/* What PETSc differentiates, at z = 0. Its one step size then suits every unknown in any units, and its one-sided
   difference of the odd part of F is a central difference of F. */
static PetscErrorCode ScaledFunction(void *unused, Vec z, Vec f, void *context)
{
  const Jacobian *jacobian = context;
  Vec opposite;
  PetscCall(Perturbed(jacobian, 1, z, f));
  if (!jacobian->central) return PETSC_SUCCESS;
  PetscCall(DMGetGlobalVector(jacobian->scheme->grid->dm, &opposite));
  PetscCall(Perturbed(jacobian, -1, z, opposite));
  PetscCall(VecAXPBY(f, -0.5, 0.5, opposite));
  return DMRestoreGlobalVector(jacobian->scheme->grid->dm, &opposite);
}

PetscErrorCode JacobianCreate(Scheme *scheme, bool central, Jacobian *jacobian)
{
  MatColoring method;
  ISColoring colours;
  *jacobian = (Jacobian){.scheme = scheme, .central = central};
  PetscCall(CreatePattern(scheme, &jacobian->matrix));
  PetscCall(DMCreateGlobalVector(scheme->grid->dm, &jacobian->scale));

  /* DMDA's own colouring refuses most periodic sizes, so colour the matrix's graph. */
  PetscCall(MatColoringCreate(jacobian->matrix, &method));
  PetscCall(MatColoringSetType(method, MATCOLORINGGREEDY));
  PetscCall(MatColoringSetDistance(method, 2));
  PetscCall(MatColoringSetWeightType(method, MAT_COLORING_WEIGHT_LEXICAL));
  PetscCall(MatColoringApply(method, &colours));
  PetscCall(MatColoringDestroy(&method));

  PetscCall(MatFDColoringCreate(jacobian->matrix, colours, &jacobian->colouring));
  PetscCall(MatFDColoringSetType(jacobian->colouring, "wp"));
  PetscCall(MatFDColoringSetParameters(jacobian->colouring, central ? cbrt(DBL_EPSILON) / 2 : sqrt(DBL_EPSILON),
                                       PETSC_DEFAULT));
  PetscCall(MatFDColoringSetFunction(jacobian->colouring, COLOURING_FUNCTION(ScaledFunction), jacobian));
  PetscCall(MatFDColoringSetUp(jacobian->matrix, colours, jacobian->colouring));
  return ISColoringDestroy(&colours);
}

PetscErrorCode JacobianDestroy(Jacobian *jacobian)
{
  PetscCall(MatFDColoringDestroy(&jacobian->colouring));
  PetscCall(VecDestroy(&jacobian->scale));
  return MatDestroy(&jacobian->matrix);
}

static PetscErrorCode FindScale(const Jacobian *jacobian)
{
  const Conserved *u;
  Conserved *scale;
  PetscCall(GetCells(jacobian->u, &u));
  PetscCall(GetCellsToEdit(jacobian->scale, &scale));
  EACH_SITE (s, jacobian->scheme->grid) {
    const double speed = TypicalSpeed(jacobian->scheme->physics.g, ToPrimitive(u[s.index]));
    scale[s.index] = ToConserved((Primitive){u[s.index].h, speed, speed, speed, speed});
  }
  PetscCall(RestoreEditedCells(jacobian->scale, &scale));
  return RestoreCells(jacobian->u, &u);
}

PetscErrorCode JacobianCompute(TS ts, PetscReal t, Vec u, Mat A, Mat P, void *context)
{
  Jacobian *jacobian = context;
  DM dm = jacobian->scheme->grid->dm;
  Vec work;
  jacobian->t = t;
  jacobian->u = u;
  PetscCall(EventBegin(EVENT_JACOBIAN));
  PetscCall(FindScale(jacobian));
  PetscCall(DMGetGlobalVector(dm, &work));
  PetscCall(VecZeroEntries(work));
  PetscCall(MatFDColoringApply(jacobian->matrix, jacobian->colouring, work, NULL));
  PetscCall(VecCopy(jacobian->scale, work));
  PetscCall(VecReciprocal(work));
  PetscCall(MatDiagonalScale(jacobian->matrix, NULL, work));
  PetscCall(DMRestoreGlobalVector(dm, &work));
  if (P != jacobian->matrix) PetscCall(MatCopy(jacobian->matrix, P, SAME_NONZERO_PATTERN));
  if (A != P) { /* tells a matrix-free operator that the state has moved */
    PetscCall(MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY));
  }
  return EventEnd(EVENT_JACOBIAN, 0);
}
