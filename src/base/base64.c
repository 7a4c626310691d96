// Base64 and hex.
#include "base/base64.h"

#include "base/number.h"

static const char base64_alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// A character's value plus one, in either alphabet, or 0.
// clang-format off
static const uint8_t base64_values[256] = {
    ['+'] = 63, ['-'] = 63, ['/'] = 64, ['_'] = 64,
    ['0'] = 53, 54, 55, 56, 57, 58, 59, 60, 61, 62,
    ['A'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26,
    ['a'] = 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52,
};
// clang-format on

static inline void base64_write_group(char *out, uint32_t group) {
  out[0] = base64_alphabet[group >> 18];
  out[1] = base64_alphabet[group >> 12 & 63];
  out[2] = base64_alphabet[group >> 6 & 63];
  out[3] = base64_alphabet[group & 63];
}

#ifdef PBX_SSE2

// In each lane of 32 bits, those of `mask` after a shift to the left, or to the right if `shift` is negative.
PBX_INLINE __m128i base64_move_bits(__m128i lanes, int shift, int mask) {
  return _mm_and_si128(shift < 0 ? _mm_srli_epi32(lanes, -shift) : _mm_slli_epi32(lanes, shift), _mm_set1_epi32(mask));
}

// The alphabet is five runs of consecutive characters. This adds the jump to the run that follows the value `last`.
PBX_INLINE __m128i base64_add_jump(__m128i characters, __m128i values, char last, char jump) {
  return _mm_add_epi8(characters, _mm_and_si128(_mm_cmpgt_epi8(values, _mm_set1_epi8(last)), _mm_set1_epi8(jump)));
}

// Encodes 12 bytes, and reads 13.
static inline void base64_write_four_groups(char *out, const uint8_t *bytes) {
  const __m128i groups = _mm_setr_epi32((int)pbx_load32(bytes), (int)pbx_load32(bytes + 3), (int)pbx_load32(bytes + 6),
                                        (int)pbx_load32(bytes + 9));
  const __m128i second = _mm_or_si128(base64_move_bits(groups, 12, 0x3000), base64_move_bits(groups, -4, 0x0F00));
  const __m128i third = _mm_or_si128(base64_move_bits(groups, 10, 0x3C0000), base64_move_bits(groups, -6, 0x030000));
  const __m128i outer = _mm_or_si128(base64_move_bits(groups, -2, 0x3F), base64_move_bits(groups, 8, 0x3F000000));
  const __m128i values = _mm_or_si128(outer, _mm_or_si128(second, third));
  __m128i characters = _mm_add_epi8(values, _mm_set1_epi8('A'));
  characters = base64_add_jump(characters, values, 25, 'a' - 'Z' - 1);
  characters = base64_add_jump(characters, values, 51, '0' - 'z' - 1);
  characters = base64_add_jump(characters, values, 61, '+' - '9' - 1);
  characters = base64_add_jump(characters, values, 62, '/' - '+' - 1);
  _mm_storeu_si128((void *)out, characters);
}

#endif

char *pbx_base64_encode(char *out, const uint8_t *bytes, size_t size) {
#ifdef PBX_SSE2
  for (; size > 12; size -= 12, bytes += 12, out += 16) base64_write_four_groups(out, bytes);
#endif
  for (; size >= 3; size -= 3, bytes += 3, out += 4) {
    base64_write_group(out, (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2]);
  }
  if (size == 0) return out;
  base64_write_group(out, (uint32_t)bytes[0] << 16 | (size == 2 ? (uint32_t)bytes[1] << 8 : 0));
  if (size == 1) out[2] = '=';
  out[3] = '=';
  return out + 4;
}

// All ones for a character outside the alphabets, which therefore shows in the top bits of a whole group.
static inline uint32_t base64_value(char c) { return (uint32_t)base64_values[(uint8_t)c] - 1; }

pbx_decoded pbx_base64_decode(uint8_t *out, const char *text, size_t size) {
  if (size >= 4 && size % 4 == 0 && text[size - 1] == '=') size -= text[size - 2] == '=' ? 2 : 1;
  size_t at = 0;
  size_t written = 0;
  for (; size - at >= 4; at += 4, written += 3) {
    const uint32_t group = base64_value(text[at]) << 18 | base64_value(text[at + 1]) << 12 |
                           base64_value(text[at + 2]) << 6 | base64_value(text[at + 3]);
    if (group >> 24) break;
    out[written] = (uint8_t)(group >> 16);
    out[written + 1] = (uint8_t)(group >> 8);
    out[written + 2] = (uint8_t)group;
  }
  // What remains is a last group of fewer than four characters, or has a bad one among its first four.
  uint32_t group = 0;
  unsigned bits = 0;
  for (; at < size; at++, bits += 6) {
    if (base64_value(text[at]) > 63) return (pbx_decoded){.size = at};
    group = group << 6 | base64_value(text[at]);
  }
  if (bits == 6) return (pbx_decoded){.size = size};
  for (; bits >= 8; bits -= 8) out[written++] = (uint8_t)(group >> (bits - 8));
  return (pbx_decoded){.ok = true, .size = written};
}

char *pbx_hex_encode(char *out, const uint8_t *bytes, size_t size) {
  static const char digits[] = "0123456789abcdef";
  for (size_t i = 0; i < size; i++) {
    *out++ = digits[bytes[i] >> 4];
    *out++ = digits[bytes[i] & 15];
  }
  return out;
}

pbx_decoded pbx_hex_decode(uint8_t *out, const char *text, size_t size) {
  for (size_t at = 0; at < size; at += 2) {
    const unsigned high = pbx_hex_value(text[at]);
    if (high > 15) return (pbx_decoded){.size = at};
    const unsigned low = at + 1 < size ? pbx_hex_value(text[at + 1]) : 16;
    if (low > 15) return (pbx_decoded){.size = at + 1};
    out[at / 2] = (uint8_t)(high << 4 | low);
  }
  return (pbx_decoded){.ok = true, .size = size / 2};
}
