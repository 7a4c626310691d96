#include "message/validate.h"

#include "message/view.h"

enum { LONGEST_UNTICKED_LEVEL = 1024 }; // bytes; a level ticks once when it is opened

// Passes over a short varint that needs no look, without a branch on its size. There are bytes up to `limit`.
PBX_INLINE bool skip_plain_varint(const pbx_type *type, pbx_reader *in, const uint8_t *limit) {
  const uint32_t tag = *in->at;
  if (tag & 0x87 || limit - in->at <= 8) return false;
  const pbx_field *field = type->by_low_bits[pbx_tag_number(tag) & type->number_mask];
  const uint64_t stops = ~pbx_load64(in->at + 1) & PBX_HIGH_BITS;
  if (PBX_UNLIKELY(!tag || field->plain_tag != tag || field->is_required || !stops)) return false;
  const size_t size = 2 + pbx_trailing_zeros(stops) / 8;
  if (PBX_UNLIKELY(size > pbx_reader_left(*in))) return false;
  in->at += size;
  return true;
}

// Returns true if each record by itself has its required fields, in order. If not, merging may still supply them.
static bool check_records(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message, const uint8_t *limit, unsigned depth) {
  const bool is_long = message.size > LONGEST_UNTICKED_LEVEL;
  bool is_complete = true;
  size_t required_count = 0;
  uint32_t last_required = 0;
  for (pbx_reader in = pbx_records_of(ctx, pbx_bytes_value(message), depth).in; in.at < in.end;) {
    if (PBX_UNLIKELY(is_long)) pbx_tick(ctx);
    if (skip_plain_varint(type, &in, limit)) continue;
    pbx_record record = pbx_read_record(ctx, &in, depth);
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    if (PBX_UNLIKELY(!field)) continue;
    if (PBX_UNLIKELY(field->is_required) && field->number > last_required) {
      last_required = field->number;
      required_count++;
    }
    if (!pbx_record_has_body(&record)) continue;
    if (field->verifies_utf8) {
      if (PBX_UNLIKELY(!pbx_utf8_is_valid_before(record.body, limit))) pbx_fail_utf8(ctx, record.body);
    } else if (field->message) {
      is_complete &= check_records(ctx, field->message, record.body, limit, depth + 1);
      const pbx_type *map_value = field->is_map ? pbx_map_value(field)->message : NULL;
      is_complete &= !map_value || map_value->required_count == 0; // the entry may lack its value
    } else if (field->can_be_packed) {
      pbx_count_packed(ctx, record.body, pbx_tag_wire_type(field->tag));
    }
  }
  return is_complete && required_count == type->required_count;
}

static bool check_piece(pbx_ctx *ctx, const pbx_type *type, pbx_bytes piece, unsigned depth) {
  return check_records(ctx, type, piece, piece.data + piece.size, depth);
}

void pbx_check_message(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  if (message.piece_count == 0) check_piece(ctx, type, pbx_value_bytes(message), depth);
  for (size_t i = 0; i < message.piece_count; i++) check_piece(ctx, type, message.pieces[i], depth);
}

void pbx_check_value(pbx_ctx *ctx, const pbx_field *field, pbx_value value, unsigned depth) {
  if (field->message)
    pbx_check_message(ctx, field->message, value, depth + 1);
  else
    pbx_verify_string(ctx, field, value);
}

// ---- Required fields

// `place` is for a message that has no bytes of its own.
static void check_required(pbx_ctx *ctx, const pbx_type *type, pbx_value message, const uint8_t *place, unsigned depth);

static void check_required_below(pbx_ctx *ctx, const pbx_slot *slot, unsigned depth) {
  const pbx_field *field = slot->field;
  const uint8_t *place = pbx_value_start(slot->value);
  if (field->is_map) {
    const pbx_type *type = pbx_map_value(field)->message;
    const pbx_map map = type ? pbx_map_of(ctx, field, slot->value, depth) : (pbx_map){0};
    for (size_t i = 0; i < map.count; i++) check_required(ctx, type, map.entries[i].value, place, depth + 2);
  } else if (field->is_repeated) {
    pbx_value element;
    for (pbx_elements in = pbx_elements_of(ctx, field, slot->value, depth); pbx_next_element(ctx, &in, &element);)
      check_required(ctx, field->message, element, element.data - 1, depth + 1);
  } else {
    check_required(ctx, field->message, slot->value, place - 1, depth + 1);
  }
}

static void check_required(pbx_ctx *ctx, const pbx_type *type, pbx_value message, const uint8_t *place,
                           unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_view view = pbx_view_of(ctx, type, message, depth);
  size_t required_count = 0;
  for (size_t i = 0; i < view.count; i++) required_count += view.slots[i].field->is_required;
  for (size_t i = 0; required_count < type->required_count && i < type->field_count; i++) {
    const pbx_field *field = &type->fields[i];
    if (!field->is_required || pbx_view_find(view, field)) continue;
    if (depth == 0) pbx_fail(ctx, "%s lacks its required field \"%s\"", type->full_name.data, field->name.data);
    pbx_fail_at_byte(ctx, place, "%s lacks its required field \"%s\"", type->full_name.data, field->name.data);
  }
  for (size_t i = 0; i < view.count; i++)
    if (view.slots[i].field->message) check_required_below(ctx, &view.slots[i], depth);
  pbx_rewind(ctx, mark);
}

void pbx_validate(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message) {
  if (!type) {
    for (pbx_reader in = pbx_reader_of(message); in.at < in.end; pbx_tick(ctx)) pbx_read_record(ctx, &in, 0);
  } else if (!check_piece(ctx, type, message, 0)) {
    check_required(ctx, type, pbx_bytes_value(message), message.data, 0);
  }
}
