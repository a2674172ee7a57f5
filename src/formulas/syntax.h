/* What is done to a formula's text before muParser sees it. */
#pragma once

#include "base/compat.h"

enum { MAX_FORMULA = 4000, MAX_TOKEN = 80 };

/* Things that muParser accepts but reads otherwise than a person would. Returns the complaint, or NULL. */
const char *SyntaxMisreading(const char *text);

/* Copies the next name that is not a function's, and returns the text after it; or NULL if there is none. */
const char *SyntaxNextName(const char *text, char name[MAX_TOKEN + 1]);

/* muParser's && and || round constants to integers. This writes them as "& " and "| ", which are ours. */
void SyntaxReplaceLogic(char *text);
