// Writing JSON strings, and finding the characters that a JSON string cannot hold as they are.
#ifndef PBX_JSON_STRING_H
#define PBX_JSON_STRING_H

#include "base/buffer.h"

// Appends `text` in quotes. Each byte that is not UTF-8 becomes U+FFFD, and then the result is false.
bool pbx_json_quote(pbx_ctx *ctx, pbx_buffer *out, pbx_str text);

// A plain character is ASCII that needs no escape.
static inline bool pbx_json_is_plain(uint8_t c) { return c >= 0x20 && c < 0x80 && c != '"' && c != '\\'; }

#ifdef PBX_SSE2

enum { PBX_JSON_BLOCK = 16 };

// How many plain characters the PBX_JSON_BLOCK bytes at `at` start with.
PBX_INLINE size_t pbx_json_count_plain(const void *at) {
  const __m128i block = _mm_loadu_si128(at);
  const __m128i unprintable = _mm_cmplt_epi8(block, _mm_set1_epi8(0x20)); // signed, so also those above ASCII
  const __m128i quotes = _mm_cmpeq_epi8(block, _mm_set1_epi8('"'));
  const __m128i backslashes = _mm_cmpeq_epi8(block, _mm_set1_epi8('\\'));
  const unsigned marks = (unsigned)_mm_movemask_epi8(_mm_or_si128(unprintable, _mm_or_si128(quotes, backslashes)));
  return pbx_trailing_zeros(marks | 1U << PBX_JSON_BLOCK);
}

#else

enum { PBX_JSON_BLOCK = 8 };

// A subtraction sets the top bit of a byte that is too small. Its borrow can only spoil later bytes.
PBX_INLINE size_t pbx_json_count_plain(const void *at) {
  const uint64_t ones = UINT64_C(0x0101010101010101);
  const uint64_t block = pbx_load64(at);
  const uint64_t marks =
      (block | (block - ones * 0x20) | ((block ^ ones * '"') - ones) | ((block ^ ones * '\\') - ones)) & ones * 0x80;
  return marks ? pbx_trailing_zeros(marks) / 8 : PBX_JSON_BLOCK;
}

#endif

#endif
