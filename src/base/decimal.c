// Powers of ten, and exact decimal expansions. test/base/number.test derives both tables again.
#include "base/decimal.h"

#include "base/number.h"

enum { DECIMAL_STRIDE = 27 };

// The first 192 bits of every 27th power of ten, rounded down.
static const uint64_t decimal_large_powers[][3] = {
    {0x8049a4ac0c5811ae, 0x205b896d777d6278, 0xac261e9f5141430b}, // 1e-351
    {0xcf42894a5dce35ea, 0x52064cac828675b9, 0x475f2b7d7df1ad7a}, // 1e-324
    {0xa76c582338ed2621, 0xaf2af2b80af6f24e, 0x657c8f4d43323a36}, // 1e-297
    {0x873e4f75e2224e68, 0x5a7744a6e804a291, 0xcc35eddfcf0996d7}, // 1e-270
    {0xda7f5bf590966848, 0xaf39a475506a899e, 0xa30294cc2934e662}, // 1e-243
    {0xb080392cc4349dec, 0xbd8d794d96aacfb3, 0xfe13a5c86af64418}, // 1e-216
    {0x8e938662882af53e, 0x547eb47b7282ee9c, 0x41b0230e1421487d}, // 1e-189
    {0xe65829b3046b0afa, 0x0cb4a5a3112a5112, 0xa3b561b1cb208396}, // 1e-162
    {0xba121a4650e4ddeb, 0x92f34d62616ce413, 0x21a0183e10583cd3}, // 1e-135
    {0x964e858c91ba2655, 0x3a6a07f8d510f86f, 0xe9082f25e9c5e9ec}, // 1e-108
    {0xf2d56790ab41c2a2, 0xfae27299423fb9c3, 0x3695dad7e8858901}, // 1e-81
    {0xc428d05aa4751e4c, 0xaa97e14c3c26b886, 0x96842dc95323f5a8}, // 1e-54
    {0x9e74d1b791e07e48, 0x775ea264cf55347d, 0xca49f1c05120c9c7}, // 1e-27
    {0x8000000000000000, 0x0000000000000000, 0x0000000000000000}, // 1e0
    {0xcecb8f27f4200f3a, 0x0000000000000000, 0x0000000000000000}, // 1e27
    {0xa70c3c40a64e6c51, 0x999090b65f67d924, 0x0000000000000000}, // 1e54
    {0x86f0ac99b4e8dafd, 0x69a028bb3ded71a3, 0xdf9f915627c04e28}, // 1e81
    {0xda01ee641a708de9, 0xe80e6f4820cc9495, 0xd74baad03bc1d8d3}, // 1e108
    {0xb01ae745b101e9e4, 0x5ec05dcff72e7f8f, 0xc04c79ffe324301f}, // 1e135
    {0x8e41ade9fbebc27d, 0x14588f13be847307, 0x23bd6a2059c002f5}, // 1e162
    {0xe5d3ef282a242e81, 0x8f1668c8a86da5fa, 0xf0b5ccf5176ecc7c}, // 1e189
    {0xb9a74a0637ce2ee1, 0x6d953e2bd7173692, 0x88efb0037ac08bde}, // 1e216
    {0x95f83d0a1fb69cd9, 0x4abdaf101564f98e, 0x0d5a4af7b3a98e47}, // 1e243
    {0xf24a01a73cf2dccf, 0xbc633b39673c8cec, 0x3d9c44cd2f36917c}, // 1e270
    {0xc3b8358109e84f07, 0x0a862f80ec4700c8, 0x02606ea01029dc37}, // 1e297
    {0x9e19db92b4e31ba9, 0x6c07a2c26a8346d1, 0x4944d9f52cd0dec2}, // 1e324
};

// 10^0 to 10^26, shifted so that the top bit is set. No bit is lost.
static const uint64_t decimal_small_powers[DECIMAL_STRIDE] = {
    0x8000000000000000, 0xa000000000000000, 0xc800000000000000, 0xfa00000000000000, 0x9c40000000000000,
    0xc350000000000000, 0xf424000000000000, 0x9896800000000000, 0xbebc200000000000, 0xee6b280000000000,
    0x9502f90000000000, 0xba43b74000000000, 0xe8d4a51000000000, 0x9184e72a00000000, 0xb5e620f480000000,
    0xe35fa931a0000000, 0x8e1bc9bf04000000, 0xb1a2bc2ec5000000, 0xde0b6b3a76400000, 0x8ac7230489e80000,
    0xad78ebc5ac620000, 0xd8d726b7177a8000, 0x878678326eac9000, 0xa968163f0a57b400, 0xd3c21bcecceda100,
    0x84595161401484a0, 0xa56fa5b99019a5c8,
};

pbx_uint128 pbx_power_of_ten(int exponent) {
  const unsigned index = (unsigned)(exponent - PBX_LEAST_POWER_OF_TEN);
  const uint64_t *large = decimal_large_powers[index / DECIMAL_STRIDE];
  const uint64_t small = decimal_small_powers[index % DECIMAL_STRIDE];
  const pbx_uint128 rest = pbx_multiply_top((pbx_uint128){large[1], large[2]}, small);
  const pbx_uint128 top = pbx_add_wide(pbx_multiply_wide(large[0], small), rest.high);
  if (top.high >> 63) return top;
  return (pbx_uint128){top.high << 1 | top.low >> 63, top.low << 1 | rest.low >> 63};
}

enum { DECIMAL_LIMB_DIGITS = 9, DECIMAL_LIMB_BASE = 1000000000 };

typedef struct {
  uint32_t limbs[sizeof((pbx_expansion *)0)->digits / DECIMAL_LIMB_DIGITS]; // least significant first
  size_t count;
} decimal_integer;

static void decimal_append(decimal_integer *number, uint64_t top) {
  for (; top > 0; top /= DECIMAL_LIMB_BASE) number->limbs[number->count++] = (uint32_t)(top % DECIMAL_LIMB_BASE);
}

// Multiplies by base^exponent.
static void decimal_scale(decimal_integer *number, uint32_t base, int exponent) {
  while (exponent > 0) {
    uint64_t factor = 1;
    for (; exponent > 0 && factor <= UINT32_MAX / 2; exponent--) factor *= base;
    uint64_t carry = 0;
    for (size_t i = 0; i < number->count; i++) {
      carry += number->limbs[i] * factor;
      number->limbs[i] = (uint32_t)(carry % DECIMAL_LIMB_BASE);
      carry /= DECIMAL_LIMB_BASE;
    }
    decimal_append(number, carry);
  }
}

void pbx_expand(pbx_expansion *expansion, uint64_t significand, int exponent) {
  decimal_integer number = {.count = 0};
  decimal_append(&number, significand);
  decimal_scale(&number, 2, exponent);
  decimal_scale(&number, 5, -exponent); // 2^-n is 5^n / 10^n
  size_t limb = number.count - 1;
  char *out = pbx_print_uint64(expansion->digits, number.limbs[limb]);
  while (limb-- > 0) out = pbx_print_padded(out, number.limbs[limb], DECIMAL_LIMB_DIGITS);
  expansion->count = (size_t)(out - expansion->digits);
  expansion->point = (int)expansion->count + (exponent < 0 ? exponent : 0);
  while (expansion->digits[expansion->count - 1] == '0') expansion->count--;
}
