// Printing numbers. The shortest digits come from Raffaello Giulietti's Schubfach method.
#include "base/number.h"

#include "base/decimal.h"

// ---- Integers

#define NUMBER_EIGHT_ZEROS UINT64_C(0x3030303030303030)
enum { NUMBER_1E8 = 100000000 };

// The eight digits of `value`, one to a byte and the first in the lowest. Each step halves every lane at once.
static inline uint64_t number_spread_digits(uint32_t value) {
  const uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
  const uint64_t hundreds = (fours * 10486 >> 20) & UINT64_C(0x0000007f0000007f);
  const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const uint64_t tens = (twos * 103 >> 10) & UINT64_C(0x000f000f000f000f);
  return tens | (twos - 10 * tens) << 8;
}

static inline char *number_print_eight(char *out, uint32_t value) {
  pbx_store64(out, number_spread_digits(value) + NUMBER_EIGHT_ZEROS);
  return out + 8;
}

// Without a branch, because lengths are hard to predict. The bit that is set gives 0 a digit.
static inline char *number_print_up_to_eight(char *out, uint32_t value) {
  const uint64_t digits = number_spread_digits(value);
  const unsigned zero_bits = pbx_trailing_zeros(digits | UINT64_C(1) << 56) & 56;
  pbx_store64(out, (digits + NUMBER_EIGHT_ZEROS) >> zero_bits);
  return out + 8 - zero_bits / 8;
}

static PBX_NOINLINE char *number_print_long(char *out, uint64_t value) {
  const uint64_t top = value / NUMBER_1E8;
  if (top < NUMBER_1E8) {
    out = number_print_up_to_eight(out, (uint32_t)top);
  } else {
    out = number_print_up_to_eight(out, (uint32_t)(top / NUMBER_1E8));
    out = number_print_eight(out, (uint32_t)(top % NUMBER_1E8));
  }
  return number_print_eight(out, (uint32_t)(value % NUMBER_1E8));
}

PBX_INLINE char *number_print_unsigned(char *out, uint64_t value) {
  return value < NUMBER_1E8 ? number_print_up_to_eight(out, (uint32_t)value) : number_print_long(out, value);
}

char *pbx_print_uint64(char *out, uint64_t value) { return number_print_unsigned(out, value); }

char *pbx_print_int64(char *out, int64_t value) {
  const uint64_t is_negative = value < 0;
  *out = '-';
  return number_print_unsigned(out + is_negative, ((uint64_t)value ^ (0 - is_negative)) + is_negative);
}

char *pbx_print_padded(char *out, uint32_t value, unsigned width) {
  for (unsigned i = width; i-- > 0; value /= 10) out[i] = (char)('0' + value % 10);
  return out + width;
}

char *pbx_print_hex(char *out, uint64_t value, unsigned width) {
  *out++ = '0';
  *out++ = 'x';
  while (width-- > 0) *out++ = "0123456789abcdef"[value >> 4 * width & 15];
  return out;
}

// ---- Floating point

// significand * 2^exponent
typedef struct {
  uint64_t significand;
  int exponent;
  bool is_negative;
  bool is_subnormal;
  bool starts_binade;  // the value below is half as far away as the value above
  const char *special; // "0", "inf" or "nan", or NULL for any other value
} number_binary;

// digits * 10^exponent
typedef struct {
  uint64_t digits;
  int exponent;
} number_decimal;

static inline number_binary number_unpack(uint64_t magnitude, bool is_negative, pbx_float_format format) {
  const uint64_t hidden_bit = UINT64_C(1) << format.fraction_bits;
  const uint64_t fraction = magnitude & (hidden_bit - 1);
  const int biased = (int)(magnitude >> format.fraction_bits);
  number_binary binary = {.significand = biased ? fraction | hidden_bit : fraction,
                          .exponent = format.least_exponent + (biased ? biased - 1 : 0),
                          .is_negative = is_negative,
                          .is_subnormal = biased == 0,
                          .starts_binade = fraction == 0 && biased > 1};
  if (magnitude == 0) binary.special = "0";
  if (binary.exponent > format.greatest_exponent) {
    binary.special = fraction ? "nan" : "inf";
    binary.is_negative = is_negative && !fraction;
  }
  return binary;
}

static inline number_binary number_unpack_double(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return number_unpack(bits & INT64_MAX, bits >> 63, PBX_BINARY64);
}

static inline number_binary number_unpack_float(float value) {
  uint32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return number_unpack(bits & INT32_MAX, bits >> 31, PBX_BINARY32);
}

static inline number_decimal number_trim_zeros(uint64_t digits, int exponent) {
  if (digits % 10 != 0) return (number_decimal){digits, exponent};
  for (; digits % NUMBER_1E8 == 0; digits /= NUMBER_1E8) exponent += 8;
  for (; digits % 100 == 0; digits /= 100) exponent += 2;
  return digits % 10 == 0 ? (number_decimal){digits / 10, exponent + 1} : (number_decimal){digits, exponent};
}

// The whole part of power * value / 2^128, made odd if it is not exact. That keeps comparisons with even numbers right.
static inline uint64_t number_scale_to_odd(pbx_uint128 power, uint64_t value) {
  const pbx_uint128 product = pbx_multiply_top(power, value);
  return product.high | (product.low > 1);
}

// The interval that reads back as `binary` is scaled by a power of ten to be from 1 to 10 wide. It then holds at most
// one multiple of ten, which is the answer, or else at least one of the two integers around the value.
static inline number_decimal number_shortest(const number_binary *binary) {
  const int offset = 512; // keeps the shifted value positive
  const int64_t log10_width = (int64_t)binary->exponent * 1262611 - (binary->starts_binade ? 524031 : 0);
  const int exponent = (int)((log10_width + ((int64_t)offset << 22)) >> 22) - offset;
  const pbx_uint128 power = pbx_add_wide(pbx_power_of_ten(-exponent), exponent > 0 || exponent < -55); // rounded up
  const int shift = binary->exponent + pbx_log2_power_of_ten(-exponent) + 1;

  // These are in quarters. An even significand owns the ends of its interval.
  const uint64_t quarters = 4 * binary->significand;
  const uint64_t is_odd = binary->significand & 1;
  const uint64_t value = number_scale_to_odd(power, quarters << shift);
  const uint64_t least = number_scale_to_odd(power, (quarters - 2 + binary->starts_binade) << shift) + is_odd;
  const uint64_t most = number_scale_to_odd(power, (quarters + 2) << shift) - is_odd;

  const uint64_t below = value / 4;
  const uint64_t tens = below / 10;
  if (tens > 0 && least <= 40 * tens) return number_trim_zeros(tens, exponent + 1);
  if (tens > 0 && 40 * tens + 40 <= most) return number_trim_zeros(tens + 1, exponent + 1);
  const bool is_nearer_above = value % 4 + (below & 1) > 2;
  const bool goes_up = 4 * below < least || (4 * below + 4 <= most && is_nearer_above);
  return number_trim_zeros(below + goes_up, exponent);
}

// `precision` digits, rounded half to even as printf does.
static number_decimal number_rounded(const number_binary *binary, size_t precision) {
  pbx_expansion exact;
  pbx_expand(&exact, binary->significand, binary->exponent);
  const size_t count = exact.count < precision ? exact.count : precision;
  uint64_t digits = 0;
  for (size_t i = 0; i < count; i++) digits = digits * 10 + (uint64_t)(exact.digits[i] - '0');
  if (count < exact.count) {
    const bool is_tie = exact.digits[count] == '5' && count + 1 == exact.count;
    digits += is_tie ? digits & 1 : exact.digits[count] >= '5';
  }
  return number_trim_zeros(digits, exact.point - (int)count);
}

static char *number_print_exponent(char *out, int exponent) {
  const uint32_t magnitude = (uint32_t)(exponent < 0 ? -exponent : exponent);
  *out++ = 'e';
  *out++ = exponent < 0 ? '-' : '+';
  return pbx_print_padded(out, magnitude, magnitude < 100 ? 2 : 3);
}

// As %g lays a number out: with an exponent if it is below 0.0001 or has more than `precision` digits before the point.
// The copies have fixed sizes, which is quicker than exact ones.
static inline char *number_print_decimal(char *out, number_decimal decimal, int precision) {
  char digits[PBX_NUMBER_SIZE] = {0};
  const int count = (int)(pbx_print_uint64(digits, decimal.digits) - digits);
  const int point = count + decimal.exponent;
  if (point < -3 || point > precision) {
    out[0] = digits[0];
    out[1] = '.';
    memcpy(out + 2, digits + 1, 16);
    return number_print_exponent(out + count + (count > 1), point - 1);
  }
  if (point <= 0) {
    memset(out, '0', 8);
    out[1] = '.';
    memcpy(out + 2 - point, digits, 24);
    return out + 2 - point + count;
  }
  memcpy(out, digits, 24);
  if (point >= count) {
    memset(out + count, '0', 16);
    return out + point;
  }
  out[point] = '.';
  memcpy(out + point + 1, digits + point, 16);
  return out + count + 1;
}

static char *number_print_special(char *out, const char *word) {
  while (*word) *out++ = *word++;
  return out;
}

static char *number_print_shortest(char *out, const number_binary *binary) {
  if (binary->is_negative) *out++ = '-';
  if (binary->special) return number_print_special(out, binary->special);
  return number_print_decimal(out, number_shortest(binary), 16);
}

char *pbx_print_double(char *out, double value) {
  const number_binary binary = number_unpack_double(value);
  return number_print_shortest(out, &binary);
}

char *pbx_print_float(char *out, float value) {
  const number_binary binary = number_unpack_float(value);
  return number_print_shortest(out, &binary);
}

// `few` digits if they read back, or else `many`.
static char *number_print_few_or_many(char *out, const number_binary *binary, int few, int many) {
  if (binary->is_negative) *out++ = '-';
  if (binary->special) return number_print_special(out, binary->special);
  uint64_t too_long = 1;
  for (int i = 0; i < few; i++) too_long *= 10;
  const number_decimal shortest = number_shortest(binary);
  const int precision = shortest.digits < too_long ? few : many;
  // A normal value is so much finer than `few` digits that its shortest digits are also its rounded ones.
  if (precision == few && !binary->is_subnormal) return number_print_decimal(out, shortest, precision);
  return number_print_decimal(out, number_rounded(binary, (size_t)precision), precision);
}

char *pbx_print_double_as_protoc(char *out, double value) {
  const number_binary binary = number_unpack_double(value);
  return number_print_few_or_many(out, &binary, 15, 17);
}

char *pbx_print_float_as_protoc(char *out, float value) {
  const number_binary binary = number_unpack_float(value);
  // protoc takes the range error of reading a subnormal float as a failure to read it back.
  return number_print_few_or_many(out, &binary, binary.is_subnormal ? 9 : 6, 9);
}

double pbx_widen_float(float value) {
  const number_binary binary = number_unpack_float(value);
  if (binary.special) return value;
  const number_decimal decimal = number_shortest(&binary);
  const double magnitude = pbx_decimal_to_double(decimal.digits, decimal.exponent);
  return binary.is_negative ? -magnitude : magnitude;
}
