/* The two things that the NetCDF library does not do for files of the classic formats: notice that one is cut short,
   and drop records. Not collective. */
#pragma once

#include "base/report.h"

bool IsClassic(const char *path);

/* Refuses a file that is shorter than its header claims. The library would read the rest as zeros. */
bool ClassicIsWhole(const char *path, Trouble *trouble);

bool ClassicKeepRecords(const char *path, size_t records, Trouble *trouble);
