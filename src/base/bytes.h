// Runs of bytes and of text, as pointer and length. They own nothing, and need not end in a zero byte.
#ifndef PBX_BASE_BYTES_H
#define PBX_BASE_BYTES_H

#include "base/portability.h"

typedef struct {
  const uint8_t *data;
  size_t size;
} pbx_bytes;

typedef struct {
  const char *data;
  size_t size;
} pbx_str;

#define PBX_STR(literal) ((pbx_str){"" literal, sizeof(literal) - 1})
#define PBX_NO_BYTES ((pbx_bytes){(const uint8_t *)"", 0})

// The two arguments of "%.*s".
#define PBX_SHOW(text) (int)(text).size, (text).data

static inline pbx_str pbx_str_of(const char *text) { return (pbx_str){text, strlen(text)}; }
static inline pbx_str pbx_as_str(pbx_bytes bytes) { return (pbx_str){(const char *)bytes.data, bytes.size}; }
static inline pbx_bytes pbx_as_bytes(pbx_str text) { return (pbx_bytes){(const uint8_t *)text.data, text.size}; }

static inline pbx_bytes pbx_bytes_between(const uint8_t *start, const uint8_t *end) {
  return (pbx_bytes){start, (size_t)(end - start)};
}

static inline pbx_str pbx_str_between(const char *start, const char *end) {
  return (pbx_str){start, (size_t)(end - start)};
}

static inline pbx_str pbx_str_from(pbx_str text, size_t offset) {
  return (pbx_str){text.data + offset, text.size - offset};
}

static inline bool pbx_bytes_equal(pbx_bytes a, pbx_bytes b) {
  return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline int pbx_bytes_compare(pbx_bytes a, pbx_bytes b) {
  const size_t shared = pbx_min(a.size, b.size);
  const int order = shared ? memcmp(a.data, b.data, shared) : 0;
  return order ? order : (a.size > b.size) - (a.size < b.size);
}

static inline bool pbx_str_equal(pbx_str a, pbx_str b) { return pbx_bytes_equal(pbx_as_bytes(a), pbx_as_bytes(b)); }
static inline int pbx_str_compare(pbx_str a, pbx_str b) { return pbx_bytes_compare(pbx_as_bytes(a), pbx_as_bytes(b)); }
static inline bool pbx_str_is(pbx_str text, const char *other) { return pbx_str_equal(text, pbx_str_of(other)); }

static inline bool pbx_str_starts_with(pbx_str text, pbx_str prefix) {
  return text.size >= prefix.size && pbx_str_equal((pbx_str){text.data, prefix.size}, prefix);
}

static inline bool pbx_str_ends_with(pbx_str text, pbx_str suffix) {
  return text.size >= suffix.size && pbx_str_equal(pbx_str_from(text, text.size - suffix.size), suffix);
}

// What follows the last `separator`, or all of `text` when it has none.
static inline pbx_str pbx_str_after_last(pbx_str text, char separator) {
  size_t start = text.size;
  while (start > 0 && text.data[start - 1] != separator) start--;
  return start ? pbx_str_from(text, start) : text;
}

// Classes of ASCII characters, whatever the locale. They take a char or a byte.
static inline bool pbx_is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool pbx_is_upper(int c) { return c >= 'A' && c <= 'Z'; }
static inline bool pbx_is_lower(int c) { return c >= 'a' && c <= 'z'; }
static inline bool pbx_is_name_start(int c) { return pbx_is_lower(c) || pbx_is_upper(c) || c == '_'; }
static inline bool pbx_is_name_part(int c) { return pbx_is_name_start(c) || pbx_is_digit(c); }
static inline bool pbx_is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline char pbx_to_lower(char c) { return (char)(pbx_is_upper(c) ? c + ('a' - 'A') : c); }
static inline char pbx_to_upper(char c) { return (char)(pbx_is_lower(c) ? c - ('a' - 'A') : c); }

static inline bool pbx_str_equal_ignoring_case(pbx_str a, pbx_str b) {
  if (a.size != b.size) return false;
  for (size_t i = 0; i < a.size; i++)
    if (pbx_to_lower(a.data[i]) != pbx_to_lower(b.data[i])) return false;
  return true;
}

static inline pbx_str pbx_str_trim(pbx_str text) {
  while (text.size && pbx_is_space(text.data[0])) text = pbx_str_from(text, 1);
  while (text.size && pbx_is_space(text.data[text.size - 1])) text.size--;
  return text;
}

#endif
