/* What a summary says, and above all its eigenvalues. */
#pragma once

#include "analysis/modes.h"
#include "solve.h"

/* NaN if it is not a number. */
static inline double Number(const json_t *summary, const char *key)
{
  const json_t *value = json_object_get(summary, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

static inline size_t CountModes(const json_t *summary)
{
  return json_array_size(json_object_get(summary, "eigenvalues"));
}

static inline Complex Eigenvalue(const json_t *summary, size_t k)
{
  const json_t *pair = json_array_get(json_object_get(summary, "eigenvalues"), k);
  assert_non_null(pair);
  return json_number_value(json_array_get(pair, 0)) + I * json_number_value(json_array_get(pair, 1));
}

static inline double Roughness(const json_t *summary, size_t k)
{
  return json_number_value(json_array_get(json_object_get(summary, "roughness"), k));
}

static inline size_t NearestMode(const json_t *summary, Complex target)
{
  size_t nearest = 0;
  for (size_t k = 0; k < CountModes(summary); k++)
    if (cabs(Eigenvalue(summary, k) - target) < cabs(Eigenvalue(summary, nearest) - target)) nearest = k;
  return nearest;
}

static inline double Miss(const json_t *summary, Complex target)
{
  return cabs(Eigenvalue(summary, NearestMode(summary, target)) - target);
}

/* The largest real part, or with `sign` −1 the fastest decay. */
static inline double Fastest(const json_t *summary, double sign)
{
  double fastest = -INFINITY;
  for (size_t k = 0; k < CountModes(summary); k++) fastest = Max(fastest, sign * creal(Eigenvalue(summary, k)));
  return fastest;
}
