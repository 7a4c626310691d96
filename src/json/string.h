// Writing JSON strings, and finding the characters that a JSON string cannot hold as they are.
#ifndef PBX_JSON_STRING_H
#define PBX_JSON_STRING_H

#include "base/buffer.h"

// Appends `text` in quotes. Each byte that is not UTF-8 becomes U+FFFD, and then the result is false.
bool pbx_json_quote(pbx_ctx *ctx, pbx_buffer *out, pbx_str text);

static inline bool pbx_json_needs_escape(uint8_t c) { return c < 0x20 || c == '"' || c == '\\'; }

// Text is tested a block at a time. The result has marks for bytes, of which only the first is sure to be right.
// A plain character is ASCII that needs no escape.
#ifdef PBX_SSE2

enum { PBX_JSON_BLOCK = 16 };
typedef __m128i json_block;

PBX_INLINE json_block json_load_block(const void *at) { return _mm_loadu_si128(at); }
PBX_INLINE size_t json_first_mark(uint64_t marks) { return pbx_trailing_zeros(marks | 1U << PBX_JSON_BLOCK); }

PBX_INLINE uint64_t json_mark_block(json_block block, bool also_above_ascii) {
  const __m128i controls = also_above_ascii ? _mm_cmpgt_epi8(_mm_set1_epi8(0x20), block) // signed
                                            : _mm_cmpeq_epi8(_mm_min_epu8(block, _mm_set1_epi8(0x1F)), block);
  const __m128i quotes = _mm_cmpeq_epi8(block, _mm_set1_epi8('"'));
  const __m128i backslashes = _mm_cmpeq_epi8(block, _mm_set1_epi8('\\'));
  return (unsigned)_mm_movemask_epi8(_mm_or_si128(controls, _mm_or_si128(quotes, backslashes)));
}

PBX_INLINE bool json_words_are_plain(uint64_t first, uint64_t second) {
  return !json_mark_block(_mm_set_epi64x((int64_t)second, (int64_t)first), true);
}

#else

enum { PBX_JSON_BLOCK = 8 };
typedef uint64_t json_block;

PBX_INLINE json_block json_load_block(const void *at) { return pbx_load64(at); }
PBX_INLINE size_t json_first_mark(uint64_t marks) { return marks ? pbx_trailing_zeros(marks) / 8 : PBX_JSON_BLOCK; }

// A subtraction sets the top bit of a byte that is too small. Its borrow can only spoil later bytes.
PBX_INLINE uint64_t json_mark_block(json_block block, bool also_above_ascii) {
  const uint64_t ones = UINT64_C(0x0101010101010101);
  const uint64_t escaped = (block - ones * 0x20) | ((block ^ ones * '"') - ones) | ((block ^ ones * '\\') - ones);
  return (also_above_ascii ? escaped | block : escaped & ~block) & ones * 0x80;
}

PBX_INLINE bool json_words_are_plain(uint64_t first, uint64_t second) {
  return !(json_mark_block(first, true) | json_mark_block(second, true));
}

#endif

// How many of the PBX_JSON_BLOCK bytes at `at` come before the first that is not plain, or that needs an escape.
PBX_INLINE size_t pbx_json_count_plain(const void *at) {
  return json_first_mark(json_mark_block(json_load_block(at), true));
}
PBX_INLINE size_t pbx_json_count_unescaped(const void *at) {
  return json_first_mark(json_mark_block(json_load_block(at), false));
}

// Copies `text` if all of it is plain; otherwise it may copy a part. The moves overlap, so that none passes the end.
PBX_INLINE bool pbx_json_copy_plain(char *to, pbx_bytes text) {
  const uint8_t *from = text.data;
  const size_t size = text.size;
  if (size > 16) {
    const size_t last = size - PBX_JSON_BLOCK;
    for (size_t at = 0; at < last; at += PBX_JSON_BLOCK) {
      if (pbx_json_count_plain(from + at) < PBX_JSON_BLOCK) return false;
      memcpy(to + at, from + at, PBX_JSON_BLOCK);
    }
    memcpy(to + last, from + last, PBX_JSON_BLOCK);
    return pbx_json_count_plain(from + last) == PBX_JSON_BLOCK;
  }
  if (size >= 8) {
    const uint64_t head = pbx_load64(from);
    const uint64_t tail = pbx_load64(from + size - 8);
    pbx_store64(to, head);
    pbx_store64(to + size - 8, tail);
    return json_words_are_plain(head, tail);
  }
  if (size >= 4) {
    const uint32_t head = pbx_load32(from);
    const uint32_t tail = pbx_load32(from + size - 4);
    pbx_store32(to, head);
    pbx_store32(to + size - 4, tail);
    const uint64_t both = (uint64_t)head << 32 | tail;
    return json_words_are_plain(both, both);
  }
  for (size_t at = 0; at < size; at++) {
    if (from[at] >= 0x80 || pbx_json_needs_escape(from[at])) return false;
    to[at] = (char)from[at];
  }
  return true;
}

#endif
