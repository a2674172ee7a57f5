/* Every option that swmhd reads or checks: the source of -help, and of the hint for a misspelt name. */
#pragma once

#include "base/compat.h"

typedef struct {
  const char *name;     /* without the dash; NULL makes the entry a heading */
  const char *argument; /* NULL if the value may be left out */
  const char *help;
  bool defining; /* part of the problem being solved, so a restart must not change it */
} CatalogueEntry;

enum { MAX_CATALOGUE = 96 };
extern const CatalogueEntry CATALOGUE[];
extern const int CATALOGUE_LENGTH;

const CatalogueEntry *CatalogueFind(const char *name);
const char *CatalogueNearest(const char *name);

/* Whether the option, which may have a prefix, takes a formula. */
bool CatalogueTakesFormula(const char *option);

/* The text for -help. */
const char *CatalogueHelp(void);
