#include "files/table.h"
#include "base/text.h"
#include "files/read/header.h"

enum { MAX_NUMBER = 128 };
static const size_t MAX_FILE_BYTES = (size_t)2000 << 20;
static const char DIGITS[] = "0123456789";

/* What has been seen of a decimal mark. "1,234" could also be a thousand and more. */
typedef struct {
  long line;
  bool certain;
} Mark;

typedef struct {
  const char *path;
  Trouble *trouble;
  int count;
  Header header;
  long line, first_index;
  Mark point, comma;
} Reader;

static void NoteMark(Mark *mark, long line, const char *number, const char *at)
{
  const char *digits = number + strspn(number, "+-");
  const bool like_thousands =
      at > digits && at <= digits + 3 && *digits != '0' && strspn(at + 1, DIGITS) == 3 && !at[4];
  if (!mark->line) mark->line = line;
  mark->certain |= !like_thousands;
}

/* Fortran writes D or Q for E, and no letter at all before an exponent of three digits. `number` has room for one. */
static void MendExponent(char *number)
{
  char *letter = strpbrk(number, "dDqQ"), *mark = strchr(number, '.');
  char *sign = mark ? mark + 1 + strspn(mark + 1, DIGITS) : NULL;
  if (letter) *letter = 'e';
  if (!sign || (*sign != '+' && *sign != '-') || strspn(sign + 1, DIGITS) != 3 || sign[1] == '0' || sign[4]) return;
  memmove(sign + 1, sign, strlen(sign) + 1);
  *sign = 'e';
}

static bool ReadNumber(Reader *reader, const char *field, const char *name, double *value)
{
  char number[MAX_NUMBER + 1];
  const size_t length = strlen(field);
  if (!length)
    return TroubleNote(reader->trouble, "%s, line %ld: the value of %s is missing", reader->path, reader->line, name);
  if (length < MAX_NUMBER) {
    memcpy(number, field, length + 1);
    char *mark = strpbrk(number, ".,");
    if (mark) NoteMark(*mark == '.' ? &reader->point : &reader->comma, reader->line, number, mark);
    if (mark) *mark = '.';
    MendExponent(number);
    if (TextToNumber(number, value)) return true;
  }
  return TroubleNote(reader->trouble, "%s, line %ld: %s is '%.40s', which is not a finite number", reader->path,
                     reader->line, name, field);
}

static bool Miscounted(const Reader *reader, long line, int values)
{
  return TroubleNote(reader->trouble, "%s, line %ld: there are %d values, but the header names %d columns%s",
                     reader->path, line, values, reader->header.fields,
                     reader->header.delimiter == ',' ? "; with decimal commas, separate the columns by semicolons"
                                                     : "");
}

/* A field without a name is an index only if it counts the rows, from 0 or from 1. */
static bool IsIndex(Reader *reader, const char *field, size_t row)
{
  if (row == 0) reader->first_index = *field == '1';
  return *field && !field[strspn(field, DIGITS)] && strtol(field, NULL, 10) == reader->first_index + (long)row;
}

static bool ReadRow(Reader *reader, char *line, Table *table)
{
  const Header *header = &reader->header;
  const int skipped = header->indexed, expected = header->fields + skipped;
  char *fields[MAX_FIELDS];
  double *values = table->values + table->rows * reader->count;
  const int filled = IsComment(line) ? 0 : SplitFields(line, header->delimiter, fields);
  if (filled == 0) return true;
  if (skipped && (filled != expected || filled > MAX_FIELDS || !IsIndex(reader, fields[0], table->rows)))
    return Miscounted(reader, table->rows ? table->lines[0] : reader->line, expected);
  if (filled > expected || (header->delimiter == ' ' && filled < expected))
    return Miscounted(reader, reader->line, filled);
  for (int k = 0; k < reader->count; k++) {
    const int f = header->field_of[k] + skipped;
    values[k] = 0;
    if (table->present[k] && !ReadNumber(reader, f < filled ? fields[f] : "", table->labels[k].text, &values[k]))
      return false;
  }
  table->lines[table->rows++] = reader->line;
  return true;
}

static bool CheckMarks(const Reader *reader)
{
  const Mark foreign = reader->header.delimiter == ';' ? reader->point : reader->comma;
  if (reader->point.line && reader->comma.line)
    return TroubleNote(reader->trouble,
                       "%s: line %ld has a point in a number and line %ld a comma; use one decimal mark, and no "
                       "separator of thousands",
                       reader->path, reader->point.line, reader->comma.line);
  if (foreign.line && !foreign.certain)
    return TroubleNote(
        reader->trouble,
        "%s, line %ld: the mark in a number could be for decimals or for thousands; save the file with commas "
        "between columns and decimal points",
        reader->path, foreign.line);
  return true;
}

/* Makes room for one more row. */
static bool Reserve(const Reader *reader, Table *table, size_t *capacity)
{
  if (table->rows < *capacity) return true;
  *capacity = 2 * *capacity + 64;
  double *values = realloc(table->values, *capacity * reader->count * sizeof *values);
  if (values) table->values = values;
  long *lines = realloc(table->lines, *capacity * sizeof *lines);
  if (lines) table->lines = lines;
  return (values && lines) || TroubleNote(reader->trouble, "%s does not fit in memory", reader->path);
}

static void Describe(const Header *header, int count, Table *table)
{
  for (int f = 0; f < header->fields; f++) {
    const char *name = header->labels[f].text;
    int k = 0;
    while (k < count && header->field_of[k] != f) k++;
    if (k < count) table->present[k] = true, table->labels[k] = header->labels[f];
    else if (*name && !IsDerivedName(name))
      Append(table->ignored, sizeof table->ignored, "%s'%s'", table->ignored[0] ? ", " : "", name);
  }
}

bool TableRead(const char *path, int count, int required, const char *const *names, Table *table, Trouble *trouble)
{
  Reader reader = {.path = path, .trouble = trouble, .count = count};
  char *text = TextLoad(path, MAX_FILE_BYTES, trouble), *rest = text;
  size_t capacity = 0;
  *table = (Table){0};
  bool fine = text && HeaderFind(path, &rest, count, required, names, &reader.header, trouble);
  if (fine) Describe(&reader.header, count, table);
  reader.line = reader.header.line;
  for (char *line; fine && (line = TextNextLine(&rest));) {
    reader.line++;
    fine = Reserve(&reader, table, &capacity) && ReadRow(&reader, line, table);
  }
  free(text);
  if (fine && reader.header.indexed && table->rows == 1)
    fine = Miscounted(&reader, table->lines[0], reader.header.fields + 1);
  fine = fine && CheckMarks(&reader) && (table->rows || TroubleNote(trouble, "%s has a header but no rows", path));
  if (!fine) TableFree(table);
  return fine;
}

void TableFree(Table *table)
{
  free(table->values);
  free(table->lines);
  *table = (Table){0};
}
