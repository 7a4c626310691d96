// Writers nearly always emit each field once and in order. One scan checks that as it fills the slots, and gives way to
// the general reading only when it meets a record out of turn.
#include "message/view.h"

#include "base/sort.h"
#include "message/validate.h"

enum {
  VIEW_FIRST_SLOTS = 64,
  VIEW_LONGEST_SEARCH = 16, // slots; more get a hash table
  VIEW_LONGEST_BRIDGE = 64, // bytes of other records that a repeated field's piece may span
  VIEW_FEW_PIECES = 64,
};

typedef PBX_LIST(pbx_slot) slot_list;

// Whether the run gives its field an element.
static bool packed_run_counts(pbx_ctx *ctx, const pbx_field *field, pbx_bytes run, bool *has_unknown) {
  if (!field->is_closed_enum) return run.size > 0;
  bool has_listed = false;
  for (pbx_reader in = pbx_reader_of(run); in.at < in.end; pbx_tick(ctx))
    *(pbx_is_unlisted(field, pbx_read_varint(ctx, &in)) ? has_unknown : &has_listed) = true;
  return has_listed;
}

// ---- Any order

typedef struct {
  pbx_value level;
  slot_list slots;
  pbx_hash_table positions; // from a slot's identity to its index, once there are many
} general_view;

typedef struct {
  const void *identity;
  size_t index;
} slot_position;

// The members of a oneof share one slot.
static const void *slot_identity(const pbx_field *field) { return field->oneof ? (const void *)field->oneof : field; }
static pbx_str identity_key(const void *const *identity) { return (pbx_str){(const char *)identity, sizeof *identity}; }

static pbx_slot *find_general_slot(pbx_ctx *ctx, general_view *view, const pbx_field *field) {
  const void *identity = slot_identity(field);
  if (view->slots.count <= VIEW_LONGEST_SEARCH) {
    for (size_t i = 0; i < view->slots.count; i++)
      if (slot_identity(view->slots.items[i].field) == identity) return &view->slots.items[i];
    return NULL;
  }
  for (size_t i = view->positions.count; i < view->slots.count; i++) {
    slot_position *position = PBX_NEW(ctx, slot_position);
    *position = (slot_position){slot_identity(view->slots.items[i].field), i};
    pbx_hash_add(ctx, &view->positions, identity_key(&position->identity), position);
  }
  const slot_position *position = pbx_hash_get(&view->positions, identity_key(&identity));
  return position ? &view->slots.items[position->index] : NULL;
}

// `level_piece` is the start of the piece that holds `record`: a bridge must not leave it.
static void add_list_record(pbx_ctx *ctx, pbx_value *list, const pbx_record *record, const uint8_t *level_piece) {
  pbx_bytes whole = pbx_value_bytes(*list);
  pbx_bytes *last = list->piece_count ? (pbx_bytes *)&list->pieces[list->piece_count - 1] : &whole;
  const uint8_t *end = last->data + last->size;
  if (last->data < level_piece || record->start - end > VIEW_LONGEST_BRIDGE) {
    *list = pbx_add_piece(ctx, *list, pbx_record_bytes(record));
    return;
  }
  last->size += (size_t)(record->end - end);
  list->size += (uint32_t)(record->end - end);
}

// With so many pieces, reading the whole level costs no more than bridges would, and it takes no memory. A map must
// start at its first record, where the faults of absent values are placed.
static bool list_takes_whole_level(const pbx_slot *slot, pbx_value level) {
  const size_t piece_count = slot->value.piece_count;
  return slot->value.size == level.size ||
         (piece_count > VIEW_FEW_PIECES && piece_count >= level.size / VIEW_LONGEST_BRIDGE && !slot->field->is_map);
}

static void add_general_record(pbx_ctx *ctx, general_view *view, const pbx_field *field, const pbx_record *record,
                               const uint8_t *level_piece, unsigned depth) {
  const pbx_slot fresh = {field, field->is_repeated ? pbx_bytes_value(pbx_record_bytes(record))
                                                    : pbx_record_value(field, record)};
  pbx_slot *slot = find_general_slot(ctx, view, field);
  if (!slot) {
    PBX_PUSH(ctx, view->slots, fresh);
  } else if (field->is_repeated) {
    if (list_takes_whole_level(slot, view->level))
      slot->value = view->level;
    else
      add_list_record(ctx, &slot->value, record, level_piece);
  } else if (slot->field == field && field->message) {
    slot->value = pbx_add_piece(ctx, slot->value, record->body);
  } else {
    pbx_check_value(ctx, slot->field, slot->value, depth);
    *slot = fresh;
  }
}

static int compare_slot_numbers(const void *a, const void *b) {
  return PBX_COMPARE(((const pbx_slot *)a)->field->number, ((const pbx_slot *)b)->field->number);
}

static PBX_NOINLINE pbx_view view_in_any_order(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  // Even a view without slots has a pointer to add to.
  general_view general = {.level = message, .slots.items = pbx_alloc(ctx, 0)};
  bool has_unknown = false;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    if (!field)
      has_unknown = true;
    else if (!pbx_is_packed_run(field, &record) || packed_run_counts(ctx, field, record.body, &has_unknown))
      add_general_record(ctx, &general, field, &record, in.next_piece ? in.next_piece[-1].data : message.data, depth);
  }
  pbx_slot *slots = general.slots.items;
  uint32_t count = 0;
  for (size_t i = 0; i < general.slots.count; i++)
    if (!pbx_is_implicit_zero(slots[i].field, slots[i].value) || slots[i].field->is_repeated) slots[count++] = slots[i];
  pbx_sort(ctx, slots, count, sizeof *slots, compare_slot_numbers);
  return (pbx_view){slots, count, has_unknown};
}

// ---- In order

pbx_view pbx_view_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  if (PBX_UNLIKELY(message.piece_count)) return view_in_any_order(ctx, type, message, depth);
  pbx_reader in = pbx_records_of(ctx, message, depth).in;
  size_t capacity = pbx_min(type->field_count + 1, VIEW_FIRST_SLOTS);
  pbx_slot *slots = pbx_alloc(ctx, capacity * sizeof *slots);
  uint32_t count = 0;
  uint32_t last_number = 0;
  uint64_t oneofs_seen = 0; // indexes that share a bit only cost the general reading
  bool has_unknown = false;

  while (in.at < in.end) {
    pbx_record record = pbx_read_record(ctx, &in, depth);
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    if (PBX_UNLIKELY(!field)) {
      pbx_tick(ctx);
      has_unknown = true;
      continue;
    }
    pbx_value value;
    if (field->is_repeated) {
      pbx_tick(ctx); // only unknown and repeated fields can make this loop long
      if (pbx_is_packed_run(field, &record) && !packed_run_counts(ctx, field, record.body, &has_unknown)) continue;
      if (field->number == last_number) {
        slots[count - 1].value.size = (uint32_t)(record.end - slots[count - 1].value.data);
        continue;
      }
      value = pbx_bytes_value(pbx_record_bytes(&record));
    } else {
      value = pbx_record_value(field, &record);
    }
    if (PBX_UNLIKELY(field->number <= last_number || (oneofs_seen & field->oneof_bit)))
      return view_in_any_order(ctx, type, message, depth);
    last_number = field->number;
    oneofs_seen |= field->oneof_bit;
    if (PBX_UNLIKELY(!(pbx_record_has_body(&record) ? value.size : value.bits) && !field->has_presence &&
                     !field->is_repeated))
      continue;
    if (PBX_UNLIKELY(count == capacity)) slots = pbx_grow_list(ctx, slots, &capacity, sizeof *slots);
    slots[count++] = (pbx_slot){field, value};
  }
  return (pbx_view){slots, count, has_unknown};
}

const pbx_slot *pbx_view_find(pbx_view view, const pbx_field *field) {
  for (size_t low = 0, high = view.count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    const pbx_slot *slot = &view.slots[middle];
    if (slot->field == field) return slot;
    if (slot->field->number < field->number)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}
