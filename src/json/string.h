// Writing JSON strings, and finding the characters that a JSON string cannot hold as they are.
#ifndef PBX_JSON_STRING_H
#define PBX_JSON_STRING_H

#include "base/buffer.h"

// Appends `text` in quotes. Each byte that is not UTF-8 becomes U+FFFD, and then the result is false.
bool pbx_json_quote(pbx_ctx *ctx, pbx_buffer *out, pbx_str text);

// A plain character is ASCII that needs no escape.
static inline bool pbx_json_is_plain(uint8_t c) { return c >= 0x20 && c < 0x80 && c != '"' && c != '\\'; }

// pbx_json_count_plain tells how many plain characters the PBX_JSON_BLOCK bytes at `at` start with.
// json_words_are_plain tells whether all the bytes of two words are plain.
#ifdef PBX_SSE2

enum { PBX_JSON_BLOCK = 16 };

PBX_INLINE unsigned json_mark_unplain(__m128i block) {
  const __m128i unprintable = _mm_cmplt_epi8(block, _mm_set1_epi8(0x20)); // signed, so also those above ASCII
  const __m128i quotes = _mm_cmpeq_epi8(block, _mm_set1_epi8('"'));
  const __m128i backslashes = _mm_cmpeq_epi8(block, _mm_set1_epi8('\\'));
  return (unsigned)_mm_movemask_epi8(_mm_or_si128(unprintable, _mm_or_si128(quotes, backslashes)));
}

PBX_INLINE size_t pbx_json_count_plain(const void *at) {
  return pbx_trailing_zeros(json_mark_unplain(_mm_loadu_si128(at)) | 1U << PBX_JSON_BLOCK);
}

PBX_INLINE bool json_words_are_plain(uint64_t first, uint64_t second) {
  return !json_mark_unplain(_mm_set_epi64x((int64_t)second, (int64_t)first));
}

#else

enum { PBX_JSON_BLOCK = 8 };

// A subtraction sets the top bit of a byte that is too small. Its borrow can only spoil later bytes.
PBX_INLINE uint64_t json_mark_unplain(uint64_t block) {
  const uint64_t ones = UINT64_C(0x0101010101010101);
  return (block | (block - ones * 0x20) | ((block ^ ones * '"') - ones) | ((block ^ ones * '\\') - ones)) & ones * 0x80;
}

PBX_INLINE size_t pbx_json_count_plain(const void *at) {
  const uint64_t marks = json_mark_unplain(pbx_load64(at));
  return marks ? pbx_trailing_zeros(marks) / 8 : PBX_JSON_BLOCK;
}

PBX_INLINE bool json_words_are_plain(uint64_t first, uint64_t second) {
  return !(json_mark_unplain(first) | json_mark_unplain(second));
}

#endif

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
    if (!pbx_json_is_plain(from[at])) return false;
    to[at] = (char)from[at];
  }
  return true;
}

#endif
