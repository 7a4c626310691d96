#include "message/records.h"

#include "schema/pool.h"

static bool entry_has_unlisted_value(pbx_ctx *ctx, const pbx_field *map, pbx_bytes entry, unsigned depth) {
  const pbx_field *value = pbx_map_value(map);
  uint64_t bits = value->default_bits;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, pbx_bytes_value(entry), depth + 1); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    if (record.tag == value->tag) bits = record.bits;
  }
  return pbx_is_unlisted(value, bits);
}

static const pbx_field *open_set_item(pbx_ctx *ctx, const pbx_type *type, pbx_record *record) {
  uint32_t number;
  pbx_bytes message;
  if (!pbx_try_read_set_item(record->body, &number, &message)) return NULL;
  const pbx_field *extension = pbx_find_extension(ctx, type, number);
  if (!extension) return NULL;
  record->tag = extension->tag;
  record->body = message;
  return extension;
}

const pbx_field *pbx_field_of_slow(pbx_ctx *ctx, const pbx_type *type, pbx_record *record, unsigned depth) {
  if (type->is_message_set && record->tag == pbx_tag(PBX_SET_ITEM, PBX_WIRE_SGROUP))
    return open_set_item(ctx, type, record);
  const uint32_t number = pbx_tag_number(record->tag);
  const pbx_field *field = pbx_field_or_extension(ctx, type, number);
  if (!field) return NULL;
  if (record->tag != field->tag)
    return field->can_be_packed && record->tag == pbx_tag(number, PBX_WIRE_LEN) ? field : NULL;
  if (field->is_map && pbx_map_value(field)->is_closed_enum)
    return entry_has_unlisted_value(ctx, field, record->body, depth) ? NULL : field;
  return pbx_is_unlisted(field, record->bits) ? NULL : field;
}

pbx_unknowns pbx_unknowns_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  return (pbx_unknowns){type, pbx_records_of(ctx, message, depth), NULL, pbx_reader_of(PBX_NO_BYTES)};
}

bool pbx_next_unknown(pbx_ctx *ctx, pbx_unknowns *unknowns, pbx_record *record) {
  for (;;) {
    pbx_tick(ctx);
    if (unknowns->packed.at < unknowns->packed.end) {
      const uint64_t bits = pbx_read_varint(ctx, &unknowns->packed);
      if (!pbx_is_unlisted(unknowns->packed_field, bits)) continue;
      *record = (pbx_record){.tag = unknowns->packed_field->tag, .bits = bits, .body = PBX_NO_BYTES};
      return true;
    }
    if (!pbx_next_record(ctx, &unknowns->records, record)) return false;
    const pbx_field *field = pbx_field_of(ctx, unknowns->type, record, unknowns->records.depth);
    if (!field) return true;
    if (field->is_closed_enum && pbx_is_packed_run(field, record)) {
      unknowns->packed_field = field;
      unknowns->packed = pbx_reader_of(record->body);
    }
  }
}
