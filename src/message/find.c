#include "message/find.h"

enum { SMALLEST_INDEXED_LEVEL = 32 }; // bytes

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

// ---- One scan for many paths

static void index_level(pbx_ctx *ctx, pbx_level_index *index, pbx_value message, unsigned depth) {
  uint64_t used = 0;
  for (pbx_reader in = pbx_records_of(ctx, message, depth).in; in.at < in.end;) {
    const pbx_record record = pbx_read_record(ctx, &in, depth);
    const unsigned bucket = pbx_tag_number(record.tag) % PBX_INDEX_BUCKETS;
    index->first[bucket] = used >> bucket & 1 ? index->first[bucket] : (uint32_t)(record.start - message.data);
    index->end[bucket] = (uint32_t)(record.end - message.data);
    used |= UINT64_C(1) << bucket;
  }
  index->used = used;
  index->level = pbx_value_bytes(message);
}

// When all are taken, the last gives way, so the outer levels stay.
static const pbx_level_index *index_of_level(pbx_ctx *ctx, pbx_level_indexes *indexes, pbx_value message,
                                             unsigned depth) {
  for (size_t i = 0; i < indexes->count; i++)
    if (indexes->levels[i].level.data == message.data && indexes->levels[i].level.size == message.size)
      return &indexes->levels[i];
  indexes->count = pbx_min(indexes->count, PBX_MOST_INDEXES - 1);
  index_level(ctx, &indexes->levels[indexes->count], message, depth);
  return &indexes->levels[indexes->count++];
}

pbx_value pbx_narrow_level(pbx_ctx *ctx, pbx_level_indexes *indexes, const pbx_field *field, pbx_value message,
                           unsigned depth) {
  if (message.size < SMALLEST_INDEXED_LEVEL || message.piece_count || field->is_extension) return message;
  const pbx_level_index *index = index_of_level(ctx, indexes, message, depth);
  const pbx_field *const *rivals = field->oneof ? field->oneof->fields : &field;
  uint32_t first = message.size;
  uint32_t end = 0;
  for (size_t i = field->oneof ? field->oneof->field_count : 1; i-- > 0;) {
    const unsigned bucket = rivals[i]->number % PBX_INDEX_BUCKETS;
    if (!(index->used >> bucket & 1)) continue;
    first = (uint32_t)pbx_min(first, index->first[bucket]);
    end = (uint32_t)pbx_max(end, index->end[bucket]);
  }
  return pbx_bytes_value((pbx_bytes){message.data + first, end ? end - first : 0});
}
