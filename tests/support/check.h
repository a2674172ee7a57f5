/* cmocka, with assertions on numbers that say which case of a loop failed. */
#pragma once

#include "base/report.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { TEXT_SIZE = 8192 };

/* The latest options or command. */
extern char current_case[TEXT_SIZE];

#define FORMAT_CASE(format)                                                                                            \
  do {                                                                                                                 \
    va_list arguments;                                                                                                 \
    va_start(arguments, format);                                                                                       \
    (void)vsnprintf(current_case, sizeof current_case, format, arguments);                                             \
    va_end(arguments);                                                                                                 \
  } while (0)

/* NaN is in no range. */
void CheckRange(double value, double low, double high, const char *expression, const char *file, int line);
void CheckContains(const char *text, const char *part, const char *file, int line);

#define AssertBetween(value, low, high)                                                                                \
  CheckRange((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define AssertAtMost(value, bound) AssertBetween(value, -INFINITY, bound)
#define AssertAtLeast(value, bound) AssertBetween(value, bound, INFINITY)
#define AssertEqual(value, expected) AssertBetween(value, expected, expected)
#define AssertNear(value, expected, tolerance) AssertBetween(value, (expected) - (tolerance), (expected) + (tolerance))
#define AssertRelative(value, expected, fraction) AssertNear(value, expected, fabs((double)(expected)) * (fraction))
#define AssertContains(text, part) CheckContains(text, part, __FILE__, __LINE__)

#define EACH(item, list) for (__typeof__(&(list)[0]) item = (list); item < (list) + LENGTH(list); item++)

/* Seeded random numbers, the same on every rank and platform. */
uint64_t RandomBits(uint64_t *seed);
double Uniform(uint64_t *seed, double low, double high);

/* The file's bytes and a zero after them. They stay valid until the next call. */
char *ReadWhole(const char *path, size_t *size);
void WriteWhole(const char *path, const void *bytes, size_t size);
