// UTF-8 as Unicode defines it: no overlong forms, no surrogates, nothing above U+10FFFF.
#ifndef PBX_BASE_UTF8_H
#define PBX_BASE_UTF8_H

#include "base/bytes.h"

enum { PBX_MAX_UTF8_SIZE = 4, PBX_MAX_CODE_POINT = 0x10FFFF };

#define PBX_HIGH_BITS UINT64_C(0x8080808080808080)

static inline bool pbx_is_high_surrogate(uint32_t unit) { return unit >= 0xD800 && unit <= 0xDBFF; }
static inline bool pbx_is_low_surrogate(uint32_t unit) { return unit >= 0xDC00 && unit <= 0xDFFF; }

static inline uint32_t pbx_join_surrogates(uint32_t high, uint32_t low) {
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

// Returns the size of the character at `at`, which is before `end`, or 0 if it is not valid.
size_t pbx_utf8_decode(const uint8_t *at, const uint8_t *end, uint32_t *code_point);

// Returns the end of what it wrote.
uint8_t *pbx_utf8_encode(uint8_t *to, uint32_t code_point);

// How many bytes come before the first character that is not valid.
size_t pbx_utf8_valid_prefix(pbx_bytes bytes);

// The loads overlap, so that a short string needs no loop.
PBX_INLINE bool pbx_is_ascii(pbx_bytes bytes) {
  const uint8_t *data = bytes.data;
  const size_t size = bytes.size;
  if (size < 4) return size == 0 || (data[0] | data[size / 2] | data[size - 1]) < 0x80;
  if (size < 8) return !((pbx_load32(data) | pbx_load32(data + size - 4)) & PBX_HIGH_BITS);
  uint64_t seen = pbx_load64(data) | pbx_load64(data + size - 8);
  for (size_t at = 8; at + 8 < size; at += 8) seen |= pbx_load64(data + at);
  return !(seen & PBX_HIGH_BITS);
}

PBX_INLINE bool pbx_utf8_is_valid(pbx_bytes bytes) {
  return PBX_LIKELY(pbx_is_ascii(bytes)) || pbx_utf8_valid_prefix(bytes) == bytes.size;
}

// The same for a string in bytes that go on to `limit`. A short one then needs no branch on its size.
PBX_INLINE bool pbx_utf8_is_valid_before(pbx_bytes bytes, const uint8_t *limit) {
#ifdef PBX_SSE2
  if (bytes.size <= 32 && limit - bytes.data >= 32) {
    const uint64_t low = (unsigned)_mm_movemask_epi8(_mm_loadu_si128((const void *)bytes.data));
    const uint64_t high = (unsigned)_mm_movemask_epi8(_mm_loadu_si128((const void *)(bytes.data + 16)));
    if (PBX_LIKELY(!((low | high << 16) & ((UINT64_C(1) << bytes.size) - 1)))) return true;
  }
#else
  (void)limit;
#endif
  return pbx_utf8_is_valid(bytes);
}

#endif
