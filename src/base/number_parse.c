// Parsing numbers. A 128-bit power of ten settles nearly every rounding, and exact digits settle the rest.
#include <float.h>

#include "base/decimal.h"
#include "base/number.h"

enum { NUMERAL_KEPT_DIGITS = 19 }; // as many as always fit 64 bits

// A decimal number as it is written. Its magnitude is digits * 10^exponent, or a little more if `is_cut`.
typedef struct {
  uint64_t digits;
  int64_t exponent;
  bool is_negative;
  bool is_cut;             // a digit other than 0 was left out of `digits`
  const char *first, *end; // all the digits, with any point among them
} numeral;

static inline const char *numeral_scan_digits(const char *at, const char *end, uint64_t *digits) {
  uint64_t value = *digits;
  for (; at < end && pbx_is_digit(*at); at++) value = value * 10 + (uint64_t)(*at - '0');
  *digits = value;
  return at;
}

// Reads the digits again, because there are so many that they may have overflowed.
static void numeral_keep_leading_digits(numeral *number) {
  unsigned count = 0;
  number->digits = 0;
  for (const char *at = number->first; at < number->end; at++) {
    if (*at == '.') continue;
    if (count < NUMERAL_KEPT_DIGITS) {
      number->digits = number->digits * 10 + (uint64_t)(*at - '0');
      count += number->digits != 0;
    } else {
      number->exponent++;
      number->is_cut |= *at != '0';
    }
  }
}

// `at` is on the "e", and stays there if no digit follows.
static const char *numeral_scan_exponent(const char *at, const char *end, numeral *number) {
  const char *next = at + 1;
  const bool is_negative = next < end && *next == '-';
  if (next < end && (*next == '-' || *next == '+')) next++;
  if (next == end || !pbx_is_digit(*next)) return at;
  int64_t exponent = 0;
  for (; next < end && pbx_is_digit(*next); next++) {
    if (exponent < INT64_MAX / 100) exponent = exponent * 10 + (*next - '0');
  }
  number->exponent += is_negative ? -exponent : exponent;
  return next;
}

// Returns the length of the number, or 0.
static inline size_t numeral_scan(const char *text, size_t size, numeral *number) {
  *number = (numeral){.is_negative = size > 0 && *text == '-'};
  if (size == 0) return 0;
  const char *end = text + size;
  number->first = text + (*text == '-' || *text == '+');
  const char *at = numeral_scan_digits(number->first, end, &number->digits);
  ptrdiff_t count = at - number->first;
  if (at < end && *at == '.') {
    const char *fraction = at + 1;
    at = numeral_scan_digits(fraction, end, &number->digits);
    number->exponent = fraction - at;
    count += at - fraction;
  }
  if (count == 0) return 0;
  number->end = at;
  if (count > NUMERAL_KEPT_DIGITS) numeral_keep_leading_digits(number);
  if (at < end && (*at | 0x20) == 'e') at = numeral_scan_exponent(at, end, number);
  return (size_t)(at - text);
}

// Compares the magnitude of `number` with significand * 2^exponent, exactly.
static int numeral_compare(const numeral *number, uint64_t significand, int exponent) {
  pbx_expansion other;
  pbx_expand(&other, significand, exponent);
  int64_t point = number->exponent;
  for (uint64_t rest = number->digits; rest > 0; rest /= 10) point++;
  if (point != other.point) return point < other.point ? -1 : 1;
  size_t matched = 0;
  for (const char *at = number->first; at < number->end; at++) {
    if (*at == '.' || (*at == '0' && matched == 0)) continue;
    const int digit = matched < other.count ? other.digits[matched++] : '0';
    if (*at != digit) return *at - digit;
  }
  return matched < other.count ? -1 : 0;
}

// The bits of the value in `format` that is nearest to the magnitude of `number`.
static uint64_t numeral_round(const numeral *number, pbx_float_format format) {
  const uint64_t infinity = (uint64_t)(format.greatest_exponent - format.least_exponent + 2) << format.fraction_bits;
  if (number->digits == 0 || number->exponent < PBX_LEAST_POWER_OF_TEN) return 0;
  if (number->exponent > PBX_GREATEST_POWER_OF_TEN) return infinity;

  // The magnitude is at least `scaled` and less than `scaled + doubt`, in units of 2^scale.
  const unsigned zeros = pbx_leading_zeros(number->digits);
  const uint64_t scaled = pbx_multiply_top(pbx_power_of_ten((int)number->exponent), number->digits << zeros).high;
  const uint64_t doubt = number->is_cut ? 2 + (UINT64_C(1) << zeros) : 2;
  const int scale = pbx_log2_power_of_ten((int)number->exponent) + 1 - (int)zeros;

  int exponent = scale + 62 + (int)(scaled >> 63) - (int)format.fraction_bits;
  if (exponent > format.greatest_exponent) return infinity;
  if (exponent < format.least_exponent) exponent = format.least_exponent;
  const int dropped = exponent - scale;
  if (dropped > 65) return 0;
  if (dropped > 63) return numeral_compare(number, 1, exponent - 1) > 0;

  uint64_t significand = scaled >> dropped;
  const uint64_t half = UINT64_C(1) << (dropped - 1);
  const uint64_t rest = scaled & (2 * half - 1);
  if (rest > half) {
    significand++;
  } else if (rest + doubt > half) {
    const int order = numeral_compare(number, 2 * significand + 1, exponent - 1);
    significand += order == 0 ? significand & 1 : order > 0;
  }
  // The hidden bit adds one to the exponent, and so does a carry, which may reach infinity.
  return ((uint64_t)(exponent - format.least_exponent) << format.fraction_bits) + significand;
}

static inline double numeral_to_double(const numeral *number) {
#if FLT_EVAL_METHOD == 0
  // When both operands are exact, the hardware's one rounding is the right one.
  static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (number->digits >> 53 == 0 && number->exponent >= -22 && number->exponent <= 22) {
    const double digits = (double)(int64_t)number->digits;
    return number->exponent < 0 ? digits / powers[-number->exponent] : digits * powers[number->exponent];
  }
#endif
  const uint64_t bits = numeral_round(number, PBX_BINARY64);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

double pbx_decimal_to_double(uint64_t digits, int exponent) {
  char text[PBX_NUMBER_SIZE];
  const numeral number = {.digits = digits, .exponent = exponent, .first = text, .end = pbx_print_uint64(text, digits)};
  return numeral_to_double(&number);
}

size_t pbx_parse_double(const char *text, size_t size, double *value) {
  numeral number;
  const size_t length = numeral_scan(text, size, &number);
  const double magnitude = numeral_to_double(&number);
  *value = number.is_negative ? -magnitude : magnitude;
  return length;
}

size_t pbx_parse_float(const char *text, size_t size, float *value) {
  numeral number;
  const size_t length = numeral_scan(text, size, &number);
  const uint32_t bits = (uint32_t)numeral_round(&number, PBX_BINARY32) | (uint32_t)number.is_negative << 31;
  memcpy(value, &bits, sizeof bits);
  return length;
}

// Returns false, and leaves a meaningless value, if the result needs more than 64 bits.
static inline bool numeral_append_digit(uint64_t *value, unsigned base, unsigned digit) {
  const pbx_uint128 result = pbx_add_wide(pbx_multiply_wide(*value, base), digit);
  *value = result.low;
  return result.high == 0;
}

pbx_integer_status pbx_parse_uint64(const char *text, size_t size, unsigned base, uint64_t *value) {
  uint64_t result = 0;
  bool fits = true;
  for (size_t i = 0; i < size; i++) {
    const unsigned digit = pbx_hex_value(text[i]);
    if (digit >= base) return PBX_INTEGER_MALFORMED;
    fits &= numeral_append_digit(&result, base, digit);
  }
  *value = result;
  if (size == 0) return PBX_INTEGER_MALFORMED;
  return fits ? PBX_INTEGER_OK : PBX_INTEGER_TOO_LARGE;
}

// The magnitude of a number that is not 0, taken digit by digit from its text.
static pbx_integer_status numeral_to_integer(const numeral *number, uint64_t *magnitude) {
  int64_t whole_digits = number->exponent;
  for (uint64_t rest = number->digits; rest > 0; rest /= 10) whole_digits++;
  *magnitude = 0;
  for (const char *at = number->first; at < number->end; at++) {
    if (*at == '.' || (*at == '0' && *magnitude == 0)) continue;
    if (whole_digits > 0) {
      if (!numeral_append_digit(magnitude, 10, (unsigned)(*at - '0'))) return PBX_INTEGER_TOO_LARGE;
      whole_digits--;
    } else if (*at != '0') {
      return PBX_INTEGER_FRACTIONAL;
    }
  }
  for (; whole_digits > 0; whole_digits--) {
    if (!numeral_append_digit(magnitude, 10, 0)) return PBX_INTEGER_TOO_LARGE;
  }
  return PBX_INTEGER_OK;
}

pbx_integer_status pbx_parse_integer(const char *text, size_t size, pbx_integer *value) {
  numeral number;
  if (size == 0 || numeral_scan(text, size, &number) != size) return PBX_INTEGER_MALFORMED;
  *value = (pbx_integer){number.digits, number.is_negative};
  if (number.digits == 0 || (number.exponent == 0 && !number.is_cut)) return PBX_INTEGER_OK;
  return numeral_to_integer(&number, &value->magnitude);
}
