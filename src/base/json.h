/* Jansson, made safe for users' text and for numbers that JSON lacks. */
#pragma once

#include "base/report.h"

#include <jansson.h>

json_t *JsonText(const char *text);
json_t *JsonNumber(double value); /* null if not finite */
json_t *JsonList(int count, const double *values);
json_t *JsonNamed(int count, const char *const *names, const double *values);

/* A copy of an object of name → text, with `prefix` before each name. */
json_t *JsonTexts(const char *prefix, json_t *texts);
