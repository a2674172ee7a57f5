#include "base/numbers.h"

locale_t NumbersBegin(void)
{
  static locale_t plain;
  if (!plain) plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return uselocale(plain);
}

void NumbersEnd(locale_t previous) { uselocale(previous); }
