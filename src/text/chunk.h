// Questions about sixteen bytes of text at once. The caller makes sure that all sixteen can be read.
//
// Each answer is the number of leading bytes that pass a test, from 0 to PBX_CHUNK.
#ifndef PBX_TEXT_CHUNK_H
#define PBX_TEXT_CHUNK_H

#include "base/bytes.h"

enum { PBX_CHUNK = 16 };

// Whether a byte is printed as itself between quotes.
static inline bool pbx_prints_plainly(uint8_t byte) {
  return byte >= ' ' && byte < 0x7F && byte != '"' && byte != '\'' && byte != '\\';
}

#ifdef PBX_SSE2

PBX_INLINE __m128i pbx_chunk_load(const void *at) { return _mm_loadu_si128((const __m128i *)at); }
PBX_INLINE __m128i pbx_chunk_match(__m128i chunk, char c) { return _mm_cmpeq_epi8(chunk, _mm_set1_epi8(c)); }

PBX_INLINE size_t pbx_chunk_count_while(__m128i passes) {
  return pbx_trailing_zeros(~(uint32_t)_mm_movemask_epi8(passes));
}

PBX_INLINE size_t pbx_chunk_count_plain(const void *at) {
  const __m128i chunk = pbx_chunk_load(at);
  // Adding one makes DEL negative, like the bytes above it.
  const __m128i printable = _mm_cmpgt_epi8(_mm_add_epi8(chunk, _mm_set1_epi8(1)), _mm_set1_epi8(' '));
  const __m128i quotes = _mm_or_si128(pbx_chunk_match(chunk, '"'), pbx_chunk_match(chunk, '\''));
  return pbx_chunk_count_while(_mm_andnot_si128(_mm_or_si128(quotes, pbx_chunk_match(chunk, '\\')), printable));
}

PBX_INLINE size_t pbx_chunk_count_blank(const char *at) {
  const __m128i chunk = pbx_chunk_load(at);
  return pbx_chunk_count_while(_mm_or_si128(pbx_chunk_match(chunk, ' '), pbx_chunk_match(chunk, '\n')));
}

PBX_INLINE size_t pbx_chunk_count_equal(const char *a, const char *b) {
  return pbx_chunk_count_while(_mm_cmpeq_epi8(pbx_chunk_load(a), pbx_chunk_load(b)));
}

#else

PBX_INLINE size_t pbx_chunk_count_plain(const void *at) {
  size_t count = 0;
  while (count < PBX_CHUNK && pbx_prints_plainly(((const uint8_t *)at)[count])) count++;
  return count;
}

PBX_INLINE size_t pbx_chunk_count_blank(const char *at) {
  size_t count = 0;
  while (count < PBX_CHUNK && (at[count] == ' ' || at[count] == '\n')) count++;
  return count;
}

PBX_INLINE size_t pbx_chunk_count_equal(const char *a, const char *b) {
  size_t count = 0;
  while (count < PBX_CHUNK && a[count] == b[count]) count++;
  return count;
}

#endif

#endif
