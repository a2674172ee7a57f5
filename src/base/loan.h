/* Work vectors from a DM's pool. One that a refusal left out on loan would keep its DM alive for ever. */
#pragma once

#include "base/compat.h"
#include <petscdm.h>

typedef struct {
  DM dm;
  Vec vector;
} Loan;

static inline void LoanEnd(Loan *loan)
{
  if (loan->vector) (void)DMRestoreGlobalVector(loan->dm, &loan->vector);
}

/* Declares the Vec `name`, which goes back to the pool however its scope ends. */
#define BORROW(name, from)                                                                                             \
  __attribute__((cleanup(LoanEnd))) Loan name##_loan = {.dm = (from)};                                                 \
  PetscCall(DMGetGlobalVector(name##_loan.dm, &name##_loan.vector));                                                   \
  Vec name = name##_loan.vector
