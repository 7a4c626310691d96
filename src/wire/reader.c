// The reader's long cases, and every diagnosis.
#include "wire/reader.h"

#include "base/utf8.h"

#include <inttypes.h>

// Squeezes out the high bit of each byte, in three steps that each halve the number of gaps.
static uint64_t join_varint_bytes(uint64_t word) {
  word = (word & UINT64_C(0x007F007F007F007F)) | (word & UINT64_C(0x7F007F007F007F00)) >> 1;
  word = (word & UINT64_C(0x00003FFF00003FFF)) | (word & UINT64_C(0x3FFF00003FFF0000)) >> 2;
  return (word & UINT64_C(0x000000000FFFFFFF)) | (word & UINT64_C(0x0FFFFFFF00000000)) >> 4;
}

pbx_varint pbx_decode_long_varint(const uint8_t *at, const uint8_t *end) {
  uint64_t value = 0;
  unsigned shift = 0;
  if (end - at >= 8) {
    const uint64_t word = pbx_load64(at);
    const uint64_t stops = ~word & PBX_HIGH_BITS;
    if (stops)
      return (pbx_varint){join_varint_bytes(word & (stops ^ (stops - 1))), at + pbx_trailing_zeros(stops) / 8 + 1};
    value = join_varint_bytes(word);
    shift = 56;
    at += 8;
  }
  for (; at < end && shift < 64; shift += 7) {
    const uint8_t byte = *at++;
    value |= (uint64_t)(byte & 0x7F) << shift;
    if (byte < 0x80) return (pbx_varint){value, at};
  }
  return (pbx_varint){0, NULL};
}

pbx_varint pbx_find_group_end(pbx_reader in, uint32_t start_tag, unsigned depth) {
  const uint8_t *body = in.at;
  while (depth < PBX_MAX_DEPTH) {
    pbx_record record = {.start = in.at};
    if (!pbx_try_read_tag(&in, &record.tag)) break;
    if (record.tag == start_tag + 1) return (pbx_varint){(uint64_t)(record.start - body), in.at};
    if (!pbx_try_read_payload(&in, depth + 1, &record)) break;
  }
  return (pbx_varint){0, NULL};
}

bool pbx_is_wire_format(pbx_bytes bytes, unsigned depth) {
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end;)
    if (!pbx_try_read_record(&in, depth, &record)) return false;
  return true;
}

bool pbx_try_read_set_item(pbx_bytes body, uint32_t *number, pbx_bytes *message) {
  size_t message_count = 0;
  uint64_t first_number = 0;
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(body); in.at < in.end && pbx_try_read_record(&in, 0, &record);) {
    if (record.tag == pbx_tag(PBX_SET_ITEM_NUMBER, PBX_WIRE_VARINT) && !first_number) first_number = record.bits;
    if (record.tag != pbx_tag(PBX_SET_ITEM_MESSAGE, PBX_WIRE_LEN)) continue;
    *message = record.body;
    message_count++;
  }
  *number = (uint32_t)first_number;
  return message_count == 1 && first_number >= 1 && first_number <= INT32_MAX;
}

// A varint ends at each byte without the high bit. Where each four bytes hold such an end, none can be too long, so
// they are counted without decoding. Stops after a whole varint.
static size_t count_short_varints(pbx_reader *in) {
  size_t count = 0;
  const uint8_t *at = in->at;
  for (; in->end - at >= 8; at += 8) {
    const uint64_t stops = (~pbx_load64(at) & PBX_HIGH_BITS) >> 7;
    if (!(uint32_t)stops || !(stops >> 32)) break;
    count += (size_t)(stops * UINT64_C(0x0101010101010101) >> 56);
  }
  while (at > in->at && at[-1] >= 0x80) at--;
  in->at = at;
  return count;
}

size_t pbx_count_packed(pbx_ctx *ctx, pbx_bytes run, pbx_wire_type wire_type) {
  pbx_reader in = pbx_reader_of(run);
  const unsigned size_bits = wire_type == PBX_WIRE_I64 ? 3 : 2;
  size_t count = wire_type == PBX_WIRE_VARINT ? count_short_varints(&in) : run.size >> size_bits;
  if (wire_type != PBX_WIRE_VARINT) in.at += count << size_bits;
  for (; in.at < in.end; count++) {
    pbx_tick(ctx);
    pbx_read_packed(ctx, &in, wire_type);
  }
  return count;
}

// ---- Diagnoses

static const char *varint_fault(pbx_reader in) {
  return pbx_reader_left(in) < PBX_MAX_VARINT_SIZE ? "is cut short" : "is longer than 10 bytes";
}

_Noreturn void pbx_fail_varint(pbx_ctx *ctx, pbx_reader in) {
  pbx_fail_at_byte(ctx, in.at, "a varint %s", varint_fault(in));
}

_Noreturn void pbx_fail_too_deep(pbx_ctx *ctx, const uint8_t *at) {
  pbx_fail_at_byte(ctx, at, "messages are nested more than %d levels deep", PBX_MAX_DEPTH);
}

static uint32_t read_tag_or_fail(pbx_ctx *ctx, pbx_reader *in) {
  const uint8_t *start = in->at;
  uint64_t tag;
  if (!pbx_try_read_varint(in, &tag)) pbx_fail_at_byte(ctx, start, "a tag %s", varint_fault(*in));
  if (tag > UINT32_MAX || in->at - start > PBX_MAX_TAG_SIZE)
    pbx_fail_at_byte(ctx, start, "a tag is longer than 32 bits");
  if (tag < 8) pbx_fail_at_byte(ctx, start, "a tag has field number 0");
  if ((tag & 7) > PBX_WIRE_I32)
    pbx_fail_at_byte(ctx, start, "a tag has wire type %d, which does not exist", (int)(tag & 7));
  return (uint32_t)tag;
}

static _Noreturn void fail_in_group(pbx_ctx *ctx, const uint8_t *start, pbx_reader in, unsigned depth) {
  if (depth >= PBX_MAX_DEPTH) pbx_fail_too_deep(ctx, start);
  while (in.at < in.end) pbx_read_record(ctx, &in, depth + 1);
  pbx_fail_at_byte(ctx, start, "a group has no end tag");
}

_Noreturn void pbx_fail_record(pbx_ctx *ctx, pbx_reader in, unsigned depth) {
  const uint8_t *start = in.at;
  const uint32_t tag = read_tag_or_fail(ctx, &in);
  const pbx_wire_type wire_type = pbx_tag_wire_type(tag);
  if (wire_type == PBX_WIRE_SGROUP) fail_in_group(ctx, start, in, depth);
  if (wire_type == PBX_WIRE_EGROUP)
    pbx_fail_at_byte(ctx, start, "an end tag closes group %" PRIu32 ", which is not open", pbx_tag_number(tag));
  if (in.at == in.end) pbx_fail_at_byte(ctx, start, "the field is cut short after its tag");
  if (wire_type == PBX_WIRE_VARINT) pbx_fail_varint(ctx, in);
  const uint64_t size = wire_type == PBX_WIRE_LEN ? pbx_read_varint(ctx, &in) : wire_type == PBX_WIRE_I64 ? 8 : 4;
  const size_t left = pbx_reader_left(in);
  pbx_fail_at_byte(ctx, start, "the field needs %" PRIu64 " %s, but only %zu %s", size, size == 1 ? "byte" : "bytes",
                   left, left == 1 ? "remains" : "remain");
}
