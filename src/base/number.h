// Numbers to and from decimal text: exact, and independent of the locale.
//
// A printer writes at `out`, which has room for PBX_NUMBER_SIZE bytes, and returns the end of the number. It writes no
// NUL, and may scribble on the rest of that room. Nothing here allocates or jumps.
#ifndef PBX_BASE_NUMBER_H
#define PBX_BASE_NUMBER_H

#include "base/bytes.h"

enum { PBX_NUMBER_SIZE = 48 };

char *pbx_print_uint64(char *out, uint64_t value);
char *pbx_print_int64(char *out, int64_t value);
// Exactly `width` digits (at most 9), with leading zeros. Writes nothing beyond them.
char *pbx_print_padded(char *out, uint32_t value, unsigned width);
// "0x" and exactly `width` digits (at most 16), in lower case.
char *pbx_print_hex(char *out, uint64_t value, unsigned width);

// The fewest digits that read back as `value`: 0.1, 100, -0, 1e+16, 2.5e-07, inf, -inf, nan.
char *pbx_print_double(char *out, double value);
char *pbx_print_float(char *out, float value);

// As protoc prints: %.15g if that reads back, or else %.17g. For a float, %.6g or else %.9g.
char *pbx_print_double_as_protoc(char *out, double value);
char *pbx_print_float_as_protoc(char *out, float value);

// The double nearest to the shortest decimal of `value`, so that 0.1f gives 0.1.
double pbx_widen_float(float value);

// Each reads the longest prefix of the form [+-] digits [. digits] [e [+-] digits], where the digits on one side of
// the point may be missing, and returns its length: 0 if there is none. The value is correctly rounded, and infinite if
// it is too large. Words such as "inf" and "nan" are the caller's business.
size_t pbx_parse_double(const char *text, size_t size, double *value);
size_t pbx_parse_float(const char *text, size_t size, float *value);

typedef enum {
  PBX_INTEGER_OK,
  PBX_INTEGER_MALFORMED,
  PBX_INTEGER_FRACTIONAL,
  PBX_INTEGER_TOO_LARGE, // the magnitude needs more than 64 bits
} pbx_integer_status;

// All of `text` as digits in `base` (2 to 16), with no sign or prefix.
pbx_integer_status pbx_parse_uint64(const char *text, size_t size, unsigned base, uint64_t *value);

// An integer from -(2^64 - 1) to 2^64 - 1.
typedef struct {
  uint64_t magnitude;
  bool is_negative;
} pbx_integer;

// All of `text`, in the form that pbx_parse_double reads, as an exact integer: -7, 5.0 and 1e2 qualify.
pbx_integer_status pbx_parse_integer(const char *text, size_t size, pbx_integer *value);

// Two's complement.
static inline uint64_t pbx_integer_bits(pbx_integer value) {
  return value.is_negative ? 0 - value.magnitude : value.magnitude;
}

// 0 to 15 for a hex digit in either case, and 16 for any other character.
static inline unsigned pbx_hex_value(int c) {
  if (pbx_is_digit(c)) return (unsigned)(c - '0');
  const unsigned letter = (unsigned)(c | 0x20) - 'a';
  return letter < 6 ? letter + 10 : 16;
}

#endif
