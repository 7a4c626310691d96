#include "message/find.h"

// ---- Singular fields

// Takes the records of any member of `oneof`, or without one those of `wanted`, and returns the field that is set.
static const pbx_field *find_last_set(pbx_ctx *ctx, const pbx_field *wanted, const pbx_oneof *oneof, pbx_value message,
                                      unsigned depth, pbx_value *value) {
  const pbx_type *type = wanted->owner;
  const uint64_t buckets = type->is_message_set ? UINT64_MAX : wanted->rival_buckets;
  const pbx_field *set = NULL;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    if (!(buckets >> pbx_tag_number(record.tag) % 64 & 1)) continue;
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    if (!field || (oneof ? field->oneof != oneof : field != wanted)) continue;
    *value =
        field == set && field->message ? pbx_add_piece(ctx, *value, record.body) : pbx_record_value(field, &record);
    set = field;
  }
  return set;
}

const pbx_field *pbx_find_member(pbx_ctx *ctx, const pbx_oneof *oneof, pbx_value message, unsigned depth,
                                 pbx_value *value) {
  return find_last_set(ctx, oneof->fields[0], oneof, message, depth, value);
}

bool pbx_find_field(pbx_ctx *ctx, const pbx_field *field, pbx_value message, unsigned depth, pbx_value *value) {
  return find_last_set(ctx, field, field->oneof, message, depth, value) == field &&
         !pbx_is_implicit_zero(field, *value);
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
    pbx_tick(ctx);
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
