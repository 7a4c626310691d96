#include "base/utf8.h"

PBX_INLINE bool is_utf8_tail(uint8_t byte) { return (byte & 0xC0) == 0x80; }

PBX_INLINE size_t decode_utf8_sequence(const uint8_t *at, size_t left, uint32_t *code_point) {
  const uint32_t lead = at[0];
  if (lead < 0xC2 || left < 2 || !is_utf8_tail(at[1])) return 0;
  if (lead < 0xE0) {
    *code_point = (lead & 0x1F) << 6 | (at[1] & 0x3FU);
    return 2;
  }
  if (left < 3 || !is_utf8_tail(at[2])) return 0;
  const uint32_t tail = (at[1] & 0x3FU) << 6 | (at[2] & 0x3FU);
  if (lead < 0xF0) {
    *code_point = (lead & 0x0F) << 12 | tail;
    return *code_point >= 0x800 && (*code_point < 0xD800 || *code_point > 0xDFFF) ? 3 : 0;
  }
  if (left < 4 || !is_utf8_tail(at[3])) return 0;
  *code_point = (lead & 0x0F) << 18 | tail << 6 | (at[3] & 0x3FU);
  return *code_point >= 0x10000 && *code_point <= PBX_MAX_CODE_POINT ? 4 : 0;
}

size_t pbx_utf8_decode(const uint8_t *at, const uint8_t *end, uint32_t *code_point) {
  *code_point = *at;
  return *at < 0x80 ? 1 : decode_utf8_sequence(at, (size_t)(end - at), code_point);
}

uint8_t *pbx_utf8_encode(uint8_t *to, uint32_t code_point) {
  static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
  unsigned tails = (unsigned)(code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
  *to++ = (uint8_t)(leads[tails] | code_point >> 6 * tails);
  while (tails-- > 0) *to++ = (uint8_t)(0x80 | (code_point >> 6 * tails & 0x3F));
  return to;
}

size_t pbx_utf8_valid_prefix(pbx_bytes bytes) {
  size_t at = 0;
  while (at < bytes.size) {
    if (bytes.data[at] >= 0x80) {
      uint32_t code_point;
      const size_t size = decode_utf8_sequence(bytes.data + at, bytes.size - at, &code_point);
      if (size == 0) break;
      at += size;
    } else if (bytes.size - at >= 8) {
      const uint64_t high = pbx_load64(bytes.data + at) & PBX_HIGH_BITS;
      at += high ? pbx_trailing_zeros(high) / 8 : 8;
    } else {
      at++;
    }
  }
  return at;
}
