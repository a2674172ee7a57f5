#include "files/nc.h"
#include "base/text.h"

#include <errno.h>

int NcOpen(const char *path, int mode, size_t buffer_bytes, int *file)
{
  char *real = realpath(path, NULL); /* starts with a slash, and holds no two in a row */
  const int status = real ? nc__open(real, mode, &buffer_bytes, file) : errno;
  free(real);
  return status;
}

char *NcText(int file, int variable, const char *name)
{
  nc_type type = NC_NAT;
  size_t length = 0;
  char *text = NULL, *string = NULL;
  (void)nc_inq_att(file, variable, name, &type, &length);
  if (type == NC_CHAR && (text = calloc(length + 1, 1))) (void)nc_get_att_text(file, variable, name, text);
  if (type == NC_STRING && length == 1 && nc_get_att_string(file, variable, name, &string) == NC_NOERR && string) {
    text = strdup(string);
    nc_free_string(1, &string);
  }
  return text ? text : strdup("");
}

NcWord NcWordOf(int file, int variable, const char *name)
{
  NcWord word = {""};
  char *text = NcText(file, variable, name);
  if (text) Append(word.text, sizeof word.text, "%s", TextTrim(text));
  free(text);
  return word;
}

NcWord NcName(int file, int variable)
{
  NcWord word = {""};
  (void)nc_inq_varname(file, variable, word.text);
  return word;
}

int NcNumbers(int file, int variable, const char *name, int most, double *numbers)
{
  size_t length = 0;
  const int status = nc_inq_attlen(file, variable, name, &length);
  if (status == NC_ENOTATT) return 0;
  if (status == NC_NOERR && length <= (size_t)most && nc_get_att_double(file, variable, name, numbers) == NC_NOERR)
    return (int)length;
  return TextToNumber(NcWordOf(file, variable, name).text, numbers) ? 1 : -1;
}
