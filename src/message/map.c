// The view of a map: its entries sorted by key, where the last of equal keys wins.
#include "base/sort.h"
#include "base/stretch.h"
#include "message/validate.h"
#include "message/view.h"

enum {
  MAP_LONGEST_INSERTION = 16, // entries; more are counted and merge-sorted
  MAP_FIRST_BATCH = 4096,     // entries; a larger map drops its equal keys each time that its room is full
};

static PBX_NOINLINE pbx_value replace_entry_part(pbx_ctx *ctx, const pbx_field *field, pbx_value old, pbx_bytes body) {
  if (field->message) return pbx_add_piece(ctx, old, body);
  pbx_verify_string(ctx, field, old);
  return pbx_bytes_value(body);
}

PBX_INLINE void set_entry_part(pbx_ctx *ctx, const pbx_field *field, const pbx_record *record, pbx_value *part) {
  *part =
      PBX_UNLIKELY(part->size) ? replace_entry_part(ctx, field, *part, record->body) : pbx_record_value(field, record);
}

PBX_INLINE pbx_entry read_entry(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  const pbx_field *key = &type->fields[0];
  const pbx_field *value = &type->fields[type->field_count - 1];
  pbx_entry entry = {pbx_default_value(key), pbx_default_value(value)};
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    if (record.tag == key->tag)
      set_entry_part(ctx, key, &record, &entry.key);
    else if (record.tag == value->tag)
      set_entry_part(ctx, value, &record, &entry.value);
  }
  return entry;
}

pbx_entry pbx_entry_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  return read_entry(ctx, type, message, depth);
}

static int compare_string_keys(const void *a, const void *b) {
  const pbx_bytes x = pbx_value_bytes(((const pbx_entry *)a)->key);
  const pbx_bytes y = pbx_value_bytes(((const pbx_entry *)b)->key);
  return x.size && y.size && x.data[0] != y.data[0] ? x.data[0] - y.data[0] : pbx_bytes_compare(x, y);
}

static int compare_signed_keys(const void *a, const void *b) {
  return PBX_COMPARE((int64_t)((const pbx_entry *)a)->key.bits, (int64_t)((const pbx_entry *)b)->key.bits);
}

static int compare_unsigned_keys(const void *a, const void *b) {
  return PBX_COMPARE(((const pbx_entry *)a)->key.bits, ((const pbx_entry *)b)->key.bits);
}

static pbx_comparison *key_comparison(pbx_kind kind) {
  if (kind == PBX_STRING) return compare_string_keys;
  return pbx_kind_is_unsigned(kind) ? compare_unsigned_keys : compare_signed_keys;
}

// Returns whether two keys may be equal.
static bool sort_entries(pbx_ctx *ctx, pbx_entry *entries, size_t count, pbx_comparison *compare) {
  if (count > MAP_LONGEST_INSERTION) {
    pbx_sort(ctx, entries, count, sizeof *entries, compare);
    return true;
  }
  bool has_equal = false;
  for (size_t i = 1; i < count; i++) {
    const pbx_entry entry = entries[i];
    size_t at = i;
    int order = 1;
    for (; at > 0 && (order = compare(&entries[at - 1], &entry)) > 0; at--) entries[at] = entries[at - 1];
    entries[at] = entry;
    has_equal |= order == 0;
  }
  return has_equal;
}

// Sorts the entries, and returns how many are left when the last of equal keys has won.
static size_t settle_entries(pbx_ctx *ctx, const pbx_field *field, pbx_entry *entries, size_t count, unsigned depth) {
  pbx_comparison *compare = key_comparison(pbx_map_key(field)->kind);
  if (!sort_entries(ctx, entries, count, compare)) return count;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (i + 1 == count || compare(&entries[i], &entries[i + 1]) != 0)
      entries[kept++] = entries[i];
    else
      pbx_check_value(ctx, pbx_map_value(field), entries[i].value, depth + 1);
  }
  return kept;
}

typedef struct {
  pbx_entry *items;
  size_t count, capacity;
  size_t unread; // at most so many are left when the room is full
} map_entries;

// For one more entry, and those that `rest` holds.
static PBX_NOINLINE void make_room_for_entries(pbx_ctx *ctx, map_entries *entries, pbx_elements rest) {
  const size_t size = sizeof *entries->items;
  if (entries->capacity == MAP_LONGEST_INSERTION) {
    entries->unread = 1;
    for (pbx_value element; pbx_next_element(ctx, &rest, &element);) entries->unread++;
    entries->capacity = pbx_min(entries->count + entries->unread, MAP_FIRST_BATCH);
    const size_t needed = entries->capacity * size;
    void *room = entries->capacity == MAP_FIRST_BATCH ? pbx_stretch(ctx, NULL, needed) : pbx_alloc(ctx, needed);
    entries->items = memcpy(room, entries->items, entries->count * size);
  } else {
    entries->count = settle_entries(ctx, rest.field, entries->items, entries->count, rest.records.depth);
    entries->capacity = pbx_min(pbx_max(entries->capacity, 2 * entries->count), entries->count + entries->unread);
    entries->items = pbx_stretch(ctx, entries->items, entries->capacity * size);
  }
  entries->unread -= entries->capacity - entries->count;
}

pbx_map pbx_map_of(pbx_ctx *ctx, const pbx_field *field, pbx_value records, unsigned depth) {
  map_entries entries = {pbx_alloc(ctx, MAP_LONGEST_INSERTION * sizeof(pbx_entry)), 0, MAP_LONGEST_INSERTION, 0};
  pbx_value element;
  for (pbx_elements in = pbx_elements_of(ctx, field, records, depth); pbx_next_element(ctx, &in, &element);) {
    const pbx_entry entry = read_entry(ctx, field->message, element, depth + 1);
    if (pbx_is_unlisted(pbx_map_value(field), entry.value.bits)) continue;
    if (PBX_UNLIKELY(entries.count == entries.capacity)) make_room_for_entries(ctx, &entries, in);
    entries.items[entries.count++] = entry;
  }
  return (pbx_map){entries.items, settle_entries(ctx, field, entries.items, entries.count, depth)};
}
