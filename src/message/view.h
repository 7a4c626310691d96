// What one level of a message means: its present fields in number order, after the last scalar has won, sub-messages
// have merged and a oneof has kept one member. Printers, paths and edits all read through it, so they cannot disagree.
//
//   const pbx_mark mark = pbx_mark_arena(ctx);
//   const pbx_view view = pbx_view_of(ctx, type, message, depth);
//   ... for each slot: a value, pbx_elements_of or pbx_map_of; a sub-message is at depth + 1 ...
//   pbx_rewind(ctx, mark);
//
// Views and maps live in the arena. They check the records of their own level, and all of any value that they drop.
// What they hand out is checked when it is used: a sub-message by its own view, a string by pbx_verify_string.
#ifndef PBX_MESSAGE_VIEW_H
#define PBX_MESSAGE_VIEW_H

#include "base/arena.h"
#include "message/records.h"

typedef struct {
  const pbx_field *field;
  pbx_value value; // for a repeated field or a map: records that include all of its own, and at least one element
} pbx_slot;

// A zero without presence has no slot. Extensions are among the other fields.
typedef struct {
  const pbx_slot *slots;
  uint32_t count;
  bool has_unknown; // see pbx_unknowns_of
} pbx_view;

pbx_view pbx_view_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth);

// NULL if the field is absent.
const pbx_slot *pbx_view_find(pbx_view view, const pbx_field *field);

// ---- Repeated fields

typedef struct {
  const pbx_field *field;
  pbx_records records;
  pbx_reader packed;
} pbx_elements;

// `records` is a slot's value, or the whole message that holds the field; `depth` is that message's.
PBX_INLINE pbx_elements pbx_elements_of(pbx_ctx *ctx, const pbx_field *field, pbx_value records, unsigned depth) {
  return (pbx_elements){field, pbx_records_of(ctx, records, depth), pbx_reader_of(PBX_NO_BYTES)};
}

PBX_INLINE bool pbx_next_element(pbx_ctx *ctx, pbx_elements *elements, pbx_value *value) {
  const pbx_field *field = elements->field;
  for (;;) {
    pbx_tick(ctx);
    if (elements->packed.at < elements->packed.end) {
      const uint64_t bits = pbx_read_packed(ctx, &elements->packed, pbx_tag_wire_type(field->tag));
      *value = pbx_number_value(pbx_decode_bits(field->kind, bits));
    } else {
      pbx_record record;
      if (!pbx_next_record(ctx, &elements->records, &record)) return false;
      if (record.tag != field->tag) {
        if (field->can_be_packed && record.tag == pbx_tag(field->number, PBX_WIRE_LEN))
          elements->packed = pbx_reader_of(record.body);
        continue;
      }
      *value = pbx_record_value(field, &record);
    }
    if (PBX_LIKELY(!pbx_is_unlisted(field, value->bits))) return true;
  }
}

// ---- Maps, and other messages of one or two singular fields

typedef struct {
  pbx_value key, value;
} pbx_entry;

// Reads a map entry, Timestamp or Duration (seconds, nanos), Any (type_url, value) or wrapper (its value is `key`).
// What is absent has its default, and unknown fields are passed over. `depth` is that of `message`.
pbx_entry pbx_entry_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth);

typedef struct {
  const pbx_entry *entries; // sorted by key, the last of equal keys alone
  size_t count;
} pbx_map;

// Takes what pbx_elements_of takes. A value that is a message is at depth + 2.
pbx_map pbx_map_of(pbx_ctx *ctx, const pbx_field *field, pbx_value records, unsigned depth);

#endif
