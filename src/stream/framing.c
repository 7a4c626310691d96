#include "stream/framing.h"

#include "base/number.h"
#include "base/source.h"
#include "base/suggest.h"
#include "stream/crc32c.h"
#include "stream/spelling.h"
#include "wire/writer.h"

static const char *const framing_names[] = {"auto", "varint", "u32be",    "u32le", "grpc",
                                            "hex",  "base64", "tfrecord", "whole", "field=N"};

const char *pbx_framing_name(pbx_framing_kind kind) { return framing_names[kind]; }

// `rest` is what follows the word "field".
static pbx_framing parse_field_framing(pbx_ctx *ctx, pbx_str name, pbx_str rest) {
  uint64_t number = 0;
  const pbx_str digits = pbx_str_starts_with(rest, PBX_STR("=")) ? pbx_str_trim(pbx_str_from(rest, 1)) : PBX_STR("");
  if (pbx_parse_uint64(digits.data, digits.size, 10, &number) != PBX_INTEGER_OK || number < 1 ||
      number > PBX_MAX_FIELD_NUMBER)
    pbx_fail(ctx, "framing \"%s\" needs a field number from 1 to %d, as in field=1", pbx_excerpt(ctx, name).data,
             PBX_MAX_FIELD_NUMBER);
  return (pbx_framing){PBX_FRAMING_FIELD, (uint32_t)number};
}

pbx_framing pbx_parse_framing(pbx_ctx *ctx, pbx_str name) {
  name = pbx_str_trim(name);
  const pbx_str field = PBX_STR("field");
  if (pbx_str_equal_ignoring_case((pbx_str){name.data, pbx_min(name.size, field.size)}, field))
    return parse_field_framing(ctx, name, pbx_str_trim(pbx_str_from(name, field.size)));
  return (pbx_framing){.kind = (pbx_framing_kind)pbx_choose_word(ctx, "there is no framing", name, framing_names,
                                                                 PBX_COUNT(framing_names))};
}

bool pbx_has_tfrecord_header(pbx_bytes bytes) {
  return bytes.size >= PBX_TFRECORD_HEADER_SIZE &&
         pbx_masked_crc32c((pbx_bytes){bytes.data, 8}) == pbx_load32(bytes.data + 8);
}

static uint8_t *put_big_endian_32(uint8_t *to, uint32_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) *to++ = (uint8_t)(value >> shift);
  return to;
}

static uint8_t *put_frame_header(uint8_t *to, pbx_framing framing, uint32_t size) {
  switch (framing.kind) {
  case PBX_FRAMING_VARINT: return pbx_put_varint(to, size);
  case PBX_FRAMING_FIELD: return pbx_put_varint(pbx_put_varint(to, pbx_tag(framing.number, PBX_WIRE_LEN)), size);
  case PBX_FRAMING_U32BE: return put_big_endian_32(to, size);
  case PBX_FRAMING_U32LE: return pbx_put_number(to, PBX_WIRE_I32, size);
  case PBX_FRAMING_GRPC: *to = 0; return put_big_endian_32(to + 1, size);
  case PBX_FRAMING_TFRECORD:
    pbx_store64(to, size);
    return pbx_put_number(to + 8, PBX_WIRE_I32, pbx_masked_crc32c((pbx_bytes){to, 8}));
  default: return to;
  }
}

// Blank lines at the end are no records, so an empty one stands in quotes for as long as it is the last.
static void write_line_frame(pbx_ctx *ctx, pbx_buffer *out, pbx_alphabet alphabet, pbx_bytes record) {
  const pbx_str last_empty = PBX_STR("\"\"\n");
  if (pbx_str_ends_with(pbx_buffer_str(out), last_empty)) {
    out->size -= last_empty.size;
    pbx_append_char(ctx, out, '\n');
  }
  pbx_spell(ctx, alphabet, record, out);
  pbx_append_str(ctx, out, record.size ? PBX_STR("\n") : last_empty);
}

void pbx_write_frame(pbx_ctx *ctx, pbx_buffer *out, pbx_framing framing, pbx_bytes record) {
  if (pbx_framing_is_lines(framing.kind)) {
    write_line_frame(ctx, out, framing.kind == PBX_FRAMING_HEX ? PBX_IN_HEX : PBX_IN_BASE64, record);
    return;
  }
  pbx_commit(out, put_frame_header(pbx_reserve(ctx, out, PBX_MAX_HEADER_SIZE), framing, (uint32_t)record.size));
  pbx_append_bytes(ctx, out, record);
  if (framing.kind == PBX_FRAMING_TFRECORD)
    pbx_commit(out, pbx_put_number(pbx_reserve(ctx, out, 4), PBX_WIRE_I32, pbx_masked_crc32c(record)));
}
