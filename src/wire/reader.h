// Reads records, each a tag and its payload, where they lie. It never looks past the end of its bytes.
//
// The "try" functions return false on bad bytes. The others fail, with the byte and the cause.
#ifndef PBX_WIRE_READER_H
#define PBX_WIRE_READER_H

#include "base/context.h"
#include "base/utf8.h"
#include "wire/wire.h"

typedef struct {
  const uint8_t *at, *end;
} pbx_reader;

typedef struct {
  uint32_t tag;
  uint64_t bits;        // of VARINT, I64 and I32
  pbx_bytes body;       // of LEN, and of a group without its two tags; otherwise the bytes of the number
  const uint8_t *start; // the first byte of the tag
  const uint8_t *end;
} pbx_record;

// `next` is NULL when the bytes are bad. Returned by value, so that a reader can stay in registers.
typedef struct {
  uint64_t value;
  const uint8_t *next;
} pbx_varint;

pbx_varint pbx_decode_long_varint(const uint8_t *at, const uint8_t *end);

// Takes the bytes after a group's start tag. Its `value` is the size of the body, and `next` is past the end tag.
pbx_varint pbx_find_group_end(pbx_reader in, uint32_t start_tag, unsigned depth);

PBX_COLD _Noreturn void pbx_fail_varint(pbx_ctx *ctx, pbx_reader in);
PBX_COLD _Noreturn void pbx_fail_record(pbx_ctx *ctx, pbx_reader in, unsigned depth);
PBX_COLD _Noreturn void pbx_fail_too_deep(pbx_ctx *ctx, const uint8_t *at);

static inline pbx_reader pbx_reader_of(pbx_bytes bytes) { return (pbx_reader){bytes.data, bytes.data + bytes.size}; }
static inline size_t pbx_reader_left(pbx_reader in) { return (size_t)(in.end - in.at); }
static inline pbx_bytes pbx_record_bytes(const pbx_record *record) {
  return pbx_bytes_between(record->start, record->end);
}

// Most tags, lengths and enum values fit in one byte, and most of the rest in two. Bits above 64 are dropped.
PBX_INLINE bool pbx_try_read_varint(pbx_reader *in, uint64_t *value) {
  const uint8_t *at = in->at;
  if (PBX_LIKELY(at < in->end && at[0] < 0x80)) {
    *value = *in->at++;
    return true;
  }
  if (in->end - at >= 2 && at[1] < 0x80) {
    *value = (at[0] & 0x7FU) | (uint32_t)at[1] << 7;
    in->at += 2;
    return true;
  }
  const pbx_varint varint = pbx_decode_long_varint(at, in->end);
  *value = varint.value;
  if (PBX_UNLIKELY(!varint.next)) return false;
  in->at = varint.next;
  return true;
}

PBX_INLINE uint64_t pbx_read_varint(pbx_ctx *ctx, pbx_reader *in) {
  uint64_t value;
  if (PBX_UNLIKELY(!pbx_try_read_varint(in, &value))) pbx_fail_varint(ctx, *in);
  return value;
}

// Any wire type passes, but not field number 0 or more than 32 bits.
PBX_INLINE bool pbx_try_read_tag(pbx_reader *in, uint32_t *tag) {
  if (PBX_LIKELY(in->at < in->end && (int8_t)*in->at >= 8)) {
    *tag = *in->at++;
    return true;
  }
  const uint8_t *start = in->at;
  uint64_t value;
  const bool is_whole = pbx_try_read_varint(in, &value);
  *tag = (uint32_t)value;
  return is_whole && value >= 8 && value <= UINT32_MAX && in->at - start <= PBX_MAX_TAG_SIZE;
}

// Reads what follows `record->tag`. `depth` is that of the message that holds the record; the outermost has 0.
PBX_INLINE bool pbx_try_read_payload(pbx_reader *in, unsigned depth, pbx_record *record) {
  const pbx_wire_type wire_type = pbx_tag_wire_type(record->tag);
  const uint8_t *payload = in->at;
  record->bits = 0;
  if (wire_type == PBX_WIRE_LEN) {
    uint64_t size;
    if (PBX_UNLIKELY(!pbx_try_read_varint(in, &size) || size > pbx_reader_left(*in))) return false;
    record->body = (pbx_bytes){in->at, (size_t)size};
    record->end = in->at += size;
    return true;
  }
  if (PBX_LIKELY(wire_type == PBX_WIRE_VARINT)) {
    if (PBX_UNLIKELY(!pbx_try_read_varint(in, &record->bits))) return false;
  } else if (wire_type == PBX_WIRE_I64 && pbx_reader_left(*in) >= 8) {
    record->bits = pbx_load64(payload);
    in->at += 8;
  } else if (wire_type == PBX_WIRE_I32 && pbx_reader_left(*in) >= 4) {
    record->bits = pbx_load32(payload);
    in->at += 4;
  } else {
    if (wire_type != PBX_WIRE_SGROUP) return false;
    const pbx_varint group = pbx_find_group_end(*in, record->tag, depth);
    if (!group.next) return false;
    record->body = (pbx_bytes){payload, (size_t)group.value};
    record->end = in->at = group.next;
    return true;
  }
  record->body = pbx_bytes_between(payload, in->at);
  record->end = in->at;
  return true;
}

// On bad bytes, only `record->start` is of use, and the reader may have moved.
PBX_INLINE bool pbx_try_read_record(pbx_reader *in, unsigned depth, pbx_record *record) {
  record->start = in->at;
  return pbx_try_read_tag(in, &record->tag) && pbx_try_read_payload(in, depth, record);
}

// Passes over a record without decoding its number. The reader is not at its end.
PBX_INLINE bool pbx_try_skip_record(pbx_reader *in, unsigned depth, uint32_t *tag) {
  const uint8_t *at = in->at;
  const size_t left = pbx_reader_left(*in);
  *tag = at[0];
  if (PBX_LIKELY(*tag - 8 < 0x78 && left >= 2)) {
    if (pbx_tag_wire_type(*tag) == PBX_WIRE_LEN && PBX_LIKELY(at[1] < 0x80 && at[1] <= left - 2)) {
      in->at = at + 2 + at[1];
      return true;
    }
    const uint64_t stops = left > 8 ? ~pbx_load64(at + 1) & PBX_HIGH_BITS : 0;
    if (pbx_tag_wire_type(*tag) == PBX_WIRE_VARINT && stops) {
      in->at = at + 2 + pbx_trailing_zeros(stops) / 8;
      return true;
    }
    if (pbx_tag_wire_type(*tag) == PBX_WIRE_VARINT && left <= 8) {
      while (++at < in->end && *at >= 0x80) continue;
      in->at = at < in->end ? at + 1 : at;
      return at < in->end;
    }
  }
  pbx_record record;
  if (!pbx_try_read_record(in, depth, &record)) return false;
  *tag = record.tag;
  return true;
}

PBX_INLINE pbx_record pbx_read_record(pbx_ctx *ctx, pbx_reader *in, unsigned depth) {
  pbx_record record;
  if (PBX_UNLIKELY(!pbx_try_read_record(in, depth, &record)))
    pbx_fail_record(ctx, (pbx_reader){record.start, in->end}, depth);
  return record;
}

// One number of a packed run, whose elements have `wire_type`. The reader is not at its end.
PBX_INLINE uint64_t pbx_read_packed(pbx_ctx *ctx, pbx_reader *in, pbx_wire_type wire_type) {
  if (wire_type == PBX_WIRE_VARINT) {
    // In a run, one byte and two alternate at random, so a branch between them would often be mispredicted.
    if (pbx_reader_left(*in) < 2 || (in->at[0] & in->at[1] & 0x80)) return pbx_read_varint(ctx, in);
    const uint32_t has_second = in->at[0] >> 7;
    const uint32_t value = (in->at[0] & 0x7FU) | ((uint32_t)in->at[1] << 7 & (0 - has_second));
    in->at += 1 + has_second;
    return value;
  }
  const size_t size = wire_type == PBX_WIRE_I64 ? 8 : 4;
  if (PBX_UNLIKELY(pbx_reader_left(*in) < size))
    pbx_fail_at_byte(ctx, in->at, "a packed %zu-byte number is cut short", size);
  const uint64_t bits = size == 8 ? pbx_load64(in->at) : pbx_load32(in->at);
  in->at += size;
  return bits;
}

// Checks a whole packed run, and returns how many numbers it has.
size_t pbx_count_packed(pbx_ctx *ctx, pbx_bytes run, pbx_wire_type wire_type);

// Whether `bytes` is nothing but whole records. It does not look inside LEN payloads.
bool pbx_is_wire_format(pbx_bytes bytes, unsigned depth);

// Reads the body of a MessageSet item. False unless it has a field number and exactly one message.
bool pbx_try_read_set_item(pbx_bytes body, uint32_t *number, pbx_bytes *message);

#endif
