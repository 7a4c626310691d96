#include "message/find.h"

// ---- Singular fields

PBX_INLINE void take_record(pbx_ctx *ctx, const pbx_field *field, const pbx_record *record, bool is_set,
                            pbx_value *value) {
  *value = PBX_UNLIKELY(is_set) && field->message ? pbx_add_piece(ctx, *value, record->body)
                                                  : pbx_record_value(field, record);
}

// For a field whose records a tag alone does not tell: a member of a oneof, a closed enum, or in a MessageSet. Takes
// any member of `oneof`, or else `wanted`, and returns the one that is set.
static const pbx_field *find_by_meaning(pbx_ctx *ctx, const pbx_field *wanted, const pbx_oneof *oneof,
                                        pbx_value message, unsigned depth, pbx_value *value) {
  const pbx_type *type = wanted->owner;
  const uint32_t lowest = oneof ? oneof->fields[0]->number : type->is_message_set ? 1 : wanted->number;
  const uint32_t highest = oneof ? oneof->fields[oneof->field_count - 1]->number : wanted->number;
  const pbx_field *set = NULL;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
    if (pbx_tag_number(record.tag) - lowest > highest - lowest) continue;
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    if (!field || (oneof ? field->oneof != oneof : field != wanted)) continue;
    take_record(ctx, field, &record, field == set, value);
    set = field;
  }
  return set;
}

const pbx_field *pbx_find_member(pbx_ctx *ctx, const pbx_oneof *oneof, pbx_value message, unsigned depth,
                                 pbx_value *value) {
  return find_by_meaning(ctx, oneof->fields[0], oneof, message, depth, value);
}

bool pbx_find_field(pbx_ctx *ctx, const pbx_field *field, pbx_value message, unsigned depth, pbx_value *value) {
  if (PBX_UNLIKELY(field->oneof || field->is_closed_enum || field->is_extension || message.piece_count))
    return find_by_meaning(ctx, field, field->oneof, message, depth, value) == field &&
           !pbx_is_implicit_zero(field, *value);
  const uint32_t tag = field->tag;
  bool is_set = false;
  for (pbx_reader in = pbx_records_of(ctx, message, depth).in; in.at < in.end;) {
    const pbx_record record = pbx_read_record(ctx, &in, depth);
    if (record.tag != tag) continue;
    take_record(ctx, field, &record, is_set, value);
    is_set = true;
  }
  return is_set && !pbx_is_implicit_zero(field, *value);
}

// ---- Lists and maps

// Reads on to the end, so that damage anywhere in the level is seen. Returns the number of elements.
static uint64_t scan_elements(pbx_ctx *ctx, pbx_elements in, uint64_t wanted, pbx_value *value) {
  uint64_t count = 0;
  for (pbx_value element; pbx_next_element(ctx, &in, &element); count++)
    if (count <= wanted) *value = element;
  return count;
}

bool pbx_find_element(pbx_ctx *ctx, const pbx_field *field, int64_t index, pbx_value message, unsigned depth,
                      pbx_value *value) {
  const pbx_elements elements = pbx_elements_of(ctx, field, message, depth);
  const uint64_t count = scan_elements(ctx, elements, (uint64_t)index, value);
  const uint64_t position = (uint64_t)index + (index < 0 ? count : 0);
  if (position < count && index < -1) scan_elements(ctx, elements, position, value);
  return position < count;
}

bool pbx_find_key(pbx_ctx *ctx, const pbx_field *map, pbx_value key, pbx_value message, unsigned depth,
                  pbx_value *value) {
  const bool has_string_keys = pbx_map_key(map)->kind == PBX_STRING;
  bool is_found = false;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
    if (record.tag != map->tag) continue;
    const pbx_entry entry = pbx_entry_of(ctx, map->message, pbx_bytes_value(record.body), depth + 1);
    if (has_string_keys ? !pbx_bytes_equal(pbx_value_bytes(entry.key), pbx_value_bytes(key))
                        : entry.key.bits != key.bits)
      continue;
    if (pbx_is_unlisted(pbx_map_value(map), entry.value.bits)) continue;
    *value = entry.value;
    is_found = true;
  }
  return is_found;
}
