/* Numbers are read and written with a decimal point, whatever locale a client has set. */
#pragma once

#include <locale.h>
#if defined(__APPLE__)
#include <xlocale.h>
#endif

/* Puts this thread in the C locale until NumbersEnd. */
locale_t NumbersBegin(void);
void NumbersEnd(locale_t previous);
