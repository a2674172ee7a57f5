#include "base/json.h"
#include "base/text.h"

json_t *JsonText(const char *text)
{
  char *valid = TextAsUTF8(text);
  json_t *value = json_string(valid);
  free(valid);
  return value;
}

json_t *JsonNumber(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *JsonList(int count, const double *values)
{
  json_t *list = json_array();
  for (int k = 0; k < count; k++) json_array_append_new(list, JsonNumber(values[k]));
  return list;
}

json_t *JsonNamed(int count, const char *const *names, const double *values)
{
  json_t *object = json_object();
  for (int k = 0; k < count; k++) json_object_set_new(object, names[k], JsonNumber(values[k]));
  return object;
}

json_t *JsonTexts(const char *prefix, json_t *texts)
{
  json_t *copy = json_object(), *value;
  const char *name;
  json_object_foreach (texts, name, value) {
    char key[512] = "";
    Append(key, sizeof key, "%s%s", prefix, name);
    char *valid = TextAsUTF8(key);
    json_object_set_new(copy, valid, JsonText(json_string_value(value)));
    free(valid);
  }
  return copy;
}
