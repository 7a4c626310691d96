// The arithmetic that printing and parsing floating-point numbers share: powers of ten, and exact decimal expansions.
#ifndef PBX_BASE_DECIMAL_H
#define PBX_BASE_DECIMAL_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t high, low;
} pbx_uint128;

static inline pbx_uint128 pbx_multiply_wide(uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__) && !defined(PBX_PORTABLE)
  __extension__ const unsigned __int128 product = (unsigned __int128)a * b;
  return (pbx_uint128){(uint64_t)(product >> 64), (uint64_t)product};
#else
  const uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
  const uint64_t cross = (a >> 32) * (b & UINT32_MAX) + (low >> 32);
  const uint64_t middle = (a & UINT32_MAX) * (b >> 32) + (cross & UINT32_MAX);
  return (pbx_uint128){(a >> 32) * (b >> 32) + (cross >> 32) + (middle >> 32), middle << 32 | (low & UINT32_MAX)};
#endif
}

static inline pbx_uint128 pbx_add_wide(pbx_uint128 a, uint64_t b) {
  return (pbx_uint128){a.high + (a.low + b < b), a.low + b};
}

// The top 128 of the 192 bits of a * b.
static inline pbx_uint128 pbx_multiply_top(pbx_uint128 a, uint64_t b) {
  return pbx_add_wide(pbx_multiply_wide(a.high, b), pbx_multiply_wide(a.low, b).high);
}

// An IEEE 754 format. Its finite values are significand * 2^exponent.
typedef struct {
  unsigned fraction_bits;
  int least_exponent, greatest_exponent;
} pbx_float_format;

#define PBX_BINARY64 ((pbx_float_format){52, -1074, 971})
#define PBX_BINARY32 ((pbx_float_format){23, -149, 104})

enum { PBX_LEAST_POWER_OF_TEN = -351, PBX_GREATEST_POWER_OF_TEN = 350 };

// floor(log2(10^exponent)). The offset keeps the shifted value positive.
static inline int pbx_log2_power_of_ten(int exponent) { return ((exponent * 1741647 + (2048 << 19)) >> 19) - 2048; }

// The first 128 bits of 10^exponent, rounded down. They are all of it for exponents from 0 to 55.
pbx_uint128 pbx_power_of_ten(int exponent);

// The number 0.DIGITS * 10^point. The first digit is not 0.
typedef struct {
  char digits[792]; // a point halfway between two doubles has at most 768
  size_t count;
  int point;
} pbx_expansion;

// Every digit of significand * 2^exponent, which is above 0 and within the range of a double or half its least value.
void pbx_expand(pbx_expansion *expansion, uint64_t significand, int exponent);

// The double nearest to digits * 10^exponent.
double pbx_decimal_to_double(uint64_t digits, int exponent);

#endif
