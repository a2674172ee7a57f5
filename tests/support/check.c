#include "check.h"

char current_case[TEXT_SIZE];

void CheckRange(double value, double low, double high, const char *expression, const char *file, int line)
{
  if (value >= low && value <= high) return;
  print_error("%s is %.17g, not in [%.17g, %.17g]\nwith %s\n", expression, value, low, high, current_case);
  _fail(file, line);
}

void CheckContains(const char *text, const char *part, const char *file, int line)
{
  if (strstr(text, part)) return;
  print_error("'%s' is not in '%s'\nwith %s\n", part, text, current_case);
  _fail(file, line);
}

/* SplitMix64 of Steele, Lea and Flood. */
uint64_t RandomBits(uint64_t *seed)
{
  uint64_t z = *seed += 0x9E3779B97F4A7C15U;
  z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
  z = (z ^ z >> 27) * 0x94D049BB133111EBU;
  return z ^ z >> 31;
}

double Uniform(uint64_t *seed, double low, double high)
{
  return low + (high - low) * ldexp((double)(RandomBits(seed) >> 11), -53);
}

char *ReadWhole(const char *path, size_t *size)
{
  static char bytes[1 << 22];
  FILE *file = fopen(path, "rb");
  if (!file) fail_msg("there is no file %s\nwith %s", path, current_case);
  const size_t length = fread(bytes, 1, sizeof bytes - 1, file);
  assert_true(feof(file));
  assert_int_equal(fclose(file), 0);
  bytes[length] = 0;
  if (size) *size = length;
  return bytes;
}

void WriteWhole(const char *path, const void *bytes, size_t size)
{
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}
