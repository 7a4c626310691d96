// The numbers and quoted strings that the text format and .proto files spell in the same way.
//
// A scanner does not fail on bad input. It says what is wrong and where, and its caller words the error.
#ifndef PBX_TEXT_LITERAL_H
#define PBX_TEXT_LITERAL_H

#include "base/buffer.h"

typedef struct {
  const char *end;     // just after the literal; with a problem, the place to blame
  const char *problem; // NULL if there is none
} pbx_scan;

typedef enum { PBX_DECIMAL_LITERAL, PBX_OCTAL_LITERAL, PBX_HEX_LITERAL, PBX_FLOAT_LITERAL } pbx_number_form;

typedef struct {
  pbx_number_form form;
  uint64_t magnitude; // of an integer
  bool overflows;     // an integer that needs more than 64 bits
  bool has_suffix;    // a float that ends in "f", which only the text format allows
} pbx_number_literal;

static inline bool pbx_starts_number(const char *at, const char *end) {
  return at < end && (pbx_is_digit(*at) || (*at == '.' && end - at > 1 && pbx_is_digit(at[1])));
}

// Scans a number without a sign, where pbx_starts_number holds. pbx_parse_double gives the value of a float.
pbx_scan pbx_scan_number(const char *at, const char *end, pbx_number_literal *number);

// Only a .proto file may spell UTF-16 surrogates with \u.
typedef enum { PBX_TEXT_FORMAT_STRING, PBX_PROTO_FILE_STRING } pbx_string_dialect;

// Scans the string whose opening quote is at `at`, and appends its bytes to `out`. They need not be UTF-8.
pbx_scan pbx_scan_string(pbx_ctx *ctx, const char *at, const char *end, pbx_string_dialect dialect, pbx_buffer *out);

typedef enum {
  PBX_ESCAPE_HIGH_BYTES, // all that is not ASCII, as protoc does
  PBX_KEEP_UTF8,         // only the bytes that are not part of a character
} pbx_escaping;

// Appends `bytes` as they would stand between quotes.
void pbx_append_escaped(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes bytes, pbx_escaping escaping);

#endif
