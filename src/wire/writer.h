// Appends varints, tags and whole records to a buffer. For a length that is not known yet, see message/builder.h.
#ifndef PBX_WIRE_WRITER_H
#define PBX_WIRE_WRITER_H

#include "base/buffer.h"
#include "wire/wire.h"

// The room for a tag and a number, or a tag and a length.
enum { PBX_MAX_HEADER_SIZE = PBX_MAX_TAG_SIZE + PBX_MAX_VARINT_SIZE };

static inline size_t pbx_varint_size(uint64_t value) { return (70 - pbx_leading_zeros(value | 1)) / 7; }

// The "put" functions write into room that was reserved, and return the end.
PBX_INLINE uint8_t *pbx_put_varint(uint8_t *to, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *to++ = (uint8_t)(value | 0x80);
  *to++ = (uint8_t)value;
  return to;
}

// The same, but without a loop whose length is hard to predict. It needs PBX_MAX_VARINT_SIZE bytes of room.
PBX_INLINE uint8_t *pbx_put_varint_in_room(uint8_t *to, uint64_t value) {
  if (PBX_UNLIKELY(value >> 56)) return pbx_put_varint(to, value);
  uint64_t word = (value & UINT64_C(0x000000000FFFFFFF)) | (value & UINT64_C(0x00FFFFFFF0000000)) << 4;
  word = (word & UINT64_C(0x00003FFF00003FFF)) | (word & UINT64_C(0x0FFFC0000FFFC000)) << 2;
  word += word & UINT64_C(0x3F803F803F803F80);
  const unsigned last = (63 - pbx_leading_zeros(word | 1)) / 8;
  pbx_store64(to, word | UINT64_C(0x0080808080808080) >> (56 - 8 * last));
  return to + last + 1;
}

// `wire_type` is VARINT, I64 or I32.
PBX_INLINE uint8_t *pbx_put_number(uint8_t *to, pbx_wire_type wire_type, uint64_t bits) {
  if (wire_type == PBX_WIRE_VARINT) return pbx_put_varint_in_room(to, bits);
  if (wire_type == PBX_WIRE_I64) {
    pbx_store64(to, bits);
    return to + 8;
  }
  pbx_store32(to, (uint32_t)bits);
  return to + 4;
}

static inline void pbx_write_varint(pbx_ctx *ctx, pbx_buffer *out, uint64_t value) {
  pbx_commit(out, pbx_put_varint(pbx_reserve(ctx, out, PBX_MAX_VARINT_SIZE), value));
}

// A record whose tag has the wire type VARINT, I64 or I32.
static inline void pbx_write_number(pbx_ctx *ctx, pbx_buffer *out, uint32_t tag, uint64_t bits) {
  uint8_t *to = pbx_put_varint(pbx_reserve(ctx, out, PBX_MAX_HEADER_SIZE), tag);
  pbx_commit(out, pbx_put_number(to, pbx_tag_wire_type(tag), bits));
}

static inline void pbx_write_len(pbx_ctx *ctx, pbx_buffer *out, uint32_t number, pbx_bytes body) {
  uint8_t *to = pbx_reserve(ctx, out, PBX_MAX_HEADER_SIZE + body.size);
  to = pbx_put_varint(pbx_put_varint(to, pbx_tag(number, PBX_WIRE_LEN)), body.size);
  if (body.size) memcpy(to, body.data, body.size);
  pbx_commit(out, to + body.size);
}

#endif
