#include "files/table.h"
#include "base/text.h"

#include <ctype.h>
#include <strings.h>

enum { MAX_FIELDS = 256, MAX_TITLE_LINES = 100, MAX_HEADER_BYTES = 16384, MAX_NUMBER = 128 };
static const size_t MAX_FILE_BYTES = (size_t)2000 << 20;

/* A space stands for any run of blanks. */
static const char DELIMITERS[] = ",;\t| ";

/* What has been seen of a decimal mark. "1,234" could also be a thousand and more. */
typedef struct {
  long line;
  bool certain;
} Mark;

typedef struct {
  const char *path;
  Trouble *trouble;
  int count;
  const char *const *names;
  long line;
  char delimiter;
  int fields, field_of[MAX_WANTED];
  Mark point, comma;
} Reader;

/* Cuts the next field off `*rest`, without blanks or quotes around it. A quoted field may hold the delimiter. */
static char *NextField(char **rest, char delimiter)
{
  const char *separators = delimiter == ' ' ? " \t" : (char[]){delimiter, 0};
  char *field = *rest + strspn(*rest, delimiter == '\t' ? " " : " \t"), *end = field;
  const char quote = (char)(*field == '"' || *field == '\'' ? *field : 0);
  if (quote)
    for (end++; *end && (*end != quote || *++end == quote);) end++;
  end += strcspn(end, separators);
  *rest = *end ? end + 1 : NULL;
  *end = 0;
  field = TextTrim(field);
  const size_t length = strlen(field);
  if (!quote || length < 2 || field[length - 1] != quote) return field;
  field[length - 1] = 0;
  return TextTrim(field + 1);
}

/* Returns the number of fields up to the last that is not empty, or more than MAX_FIELDS. */
static int Split(char *line, char delimiter, char *fields[MAX_FIELDS])
{
  int filled = 0;
  for (int f = 0; line; f++) {
    char *field = NextField(&line, delimiter);
    if (f < MAX_FIELDS) fields[f] = field;
    if (*field) filled = PetscMin(f, MAX_FIELDS) + 1;
  }
  return filled;
}

/* Returns whether the line is the header, when split at this delimiter. */
static bool TryHeader(Reader *reader, const char *line, char delimiter, int required, Table *table)
{
  char copy[MAX_HEADER_BYTES], *fields[MAX_FIELDS];
  const char *repeated = NULL;
  if (snprintf(copy, sizeof copy, "%s", line + strspn(line, "#% ")) >= MAX_HEADER_BYTES) return false;
  reader->delimiter = delimiter;
  reader->fields = Split(copy, delimiter, fields);
  table->ignored[0] = 0;
  for (int k = 0; k < reader->count; k++) reader->field_of[k] = -1;
  for (int f = 0; f < reader->fields && reader->fields <= MAX_FIELDS; f++) {
    const char *name = fields[f] + strspn(fields[f], "# ");
    int k = 0;
    while (k < reader->count && strcasecmp(name, reader->names[k]) != 0) k++;
    if (k < reader->count && reader->field_of[k] >= 0) repeated = reader->names[k];
    if (k < reader->count) reader->field_of[k] = f;
    else if (*name) Append(table->ignored, sizeof table->ignored, "%s'%s'", table->ignored[0] ? ", " : "", name);
  }
  for (int k = 0; k < reader->count; k++)
    if (!(table->present[k] = reader->field_of[k] >= 0) && k < required) return false;
  if (repeated)
    TroubleNote(reader->trouble, "%s, line %ld: there are two columns named %s", reader->path, reader->line, repeated);
  return true;
}

/* A line with commas is not split at blanks: it would be a title that happens to mention the columns. */
static bool FindHeader(Reader *reader, char **rest, int required, Table *table)
{
  for (char *line; reader->line < MAX_TITLE_LINES && (line = TextNextLine(rest));) {
    reader->line++;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
      if (TryHeader(reader, line, *delimiter, required, table) && (*delimiter != ' ' || !strpbrk(line, ",;|")))
        return !Troubled(reader->trouble);
  }
  return TroubleNote(reader->trouble, "%s: none of its first %d lines is a header that names the columns %s and %s",
                     reader->path, MAX_TITLE_LINES, reader->names[0], reader->names[1]);
}

static void NoteMark(Mark *mark, long line, const char *number, const char *at)
{
  const char *digits = number + strspn(number, "+-");
  const bool like_thousands =
      at > digits && at <= digits + 3 && *digits != '0' && strspn(at + 1, "0123456789") == 3 && !at[4];
  if (!mark->line) mark->line = line;
  mark->certain |= !like_thousands;
}

static bool ReadNumber(Reader *reader, const char *field, const char *name, double *value)
{
  char number[MAX_NUMBER];
  const size_t length = strlen(field);
  if (!length)
    return TroubleNote(reader->trouble, "%s, line %ld: the value of %s is missing", reader->path, reader->line, name);
  if (length < MAX_NUMBER) {
    memcpy(number, field, length + 1);
    char *mark = strpbrk(number, ".,"), *exponent = strpbrk(number, "dD");
    if (mark) NoteMark(*mark == '.' ? &reader->point : &reader->comma, reader->line, number, mark);
    if (mark) *mark = '.';
    if (exponent) *exponent = 'e'; /* as Fortran writes it */
    if (TextToNumber(number, value)) return true;
  }
  return TroubleNote(reader->trouble, "%s, line %ld: %s is '%.40s', which is not a finite number", reader->path,
                     reader->line, name, field);
}

/* A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment. */
static bool IsComment(const char *line)
{
  line += strspn(line, " \t");
  return line[0] == '#' && line[1] != '#' ? !isupper((unsigned char)line[1])
                                          : line[0] == '#' && !strpbrk(line, "0123456789");
}

static bool ReadRow(Reader *reader, char *line, Table *table)
{
  char *fields[MAX_FIELDS];
  double *values = table->values + table->rows * reader->count;
  const int filled = IsComment(line) ? 0 : Split(line, reader->delimiter, fields);
  if (filled == 0) return true;
  if (filled > reader->fields || (reader->delimiter == ' ' && filled < reader->fields))
    return TroubleNote(reader->trouble, "%s, line %ld: there are %d values, but the header names %d columns%s",
                       reader->path, reader->line, filled, reader->fields,
                       reader->delimiter == ',' ? "; with decimal commas, separate the columns by semicolons" : "");
  for (int k = 0; k < reader->count; k++) {
    const int f = reader->field_of[k];
    values[k] = 0;
    if (f >= 0 && !ReadNumber(reader, f < filled ? fields[f] : "", reader->names[k], &values[k])) return false;
  }
  table->lines[table->rows++] = reader->line;
  return true;
}

static bool CheckMarks(const Reader *reader)
{
  const Mark foreign = reader->delimiter == ';' ? reader->point : reader->comma;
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

bool TableRead(const char *path, int count, int required, const char *const *names, Table *table, Trouble *trouble)
{
  Reader reader = {.path = path, .trouble = trouble, .count = count, .names = names};
  char *text = TextLoad(path, MAX_FILE_BYTES, trouble), *rest = text;
  size_t capacity = 0;
  *table = (Table){0};
  bool fine = text && FindHeader(&reader, &rest, required, table);
  for (char *line; fine && (line = TextNextLine(&rest));) {
    reader.line++;
    fine = Reserve(&reader, table, &capacity) && ReadRow(&reader, line, table);
  }
  free(text);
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
