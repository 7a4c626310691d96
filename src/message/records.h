// The records of one level of a message, and the field that each belongs to. This is the one place that decides what
// is an unknown field.
//
//   pbx_record record;
//   for (pbx_records in = pbx_records_of(ctx, message, depth); pbx_next_record(ctx, &in, &record);) {
//     const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
//
// `depth` counts the levels above a message, map entries included. The outermost message has 0.
#ifndef PBX_MESSAGE_RECORDS_H
#define PBX_MESSAGE_RECORDS_H

#include "message/value.h"

typedef struct {
  pbx_reader in;
  const pbx_bytes *next_piece;
  uint32_t pieces_left;
  unsigned depth;
} pbx_records;

// Fails if `depth` is past the limit, so every walk of a message is bounded.
PBX_INLINE pbx_records pbx_records_of(pbx_ctx *ctx, pbx_value message, unsigned depth) {
  if (PBX_UNLIKELY(depth > PBX_MAX_DEPTH)) pbx_fail_too_deep(ctx, pbx_value_start(message));
  pbx_tick(ctx);
  if (PBX_LIKELY(message.piece_count == 0))
    return (pbx_records){pbx_reader_of(pbx_value_bytes(message)), NULL, 0, depth};
  return (pbx_records){pbx_reader_of(message.pieces[0]), message.pieces + 1, message.piece_count - 1, depth};
}

PBX_INLINE bool pbx_next_record(pbx_ctx *ctx, pbx_records *records, pbx_record *record) {
  if (records->in.at >= records->in.end) {
    if (PBX_LIKELY(records->pieces_left == 0)) return false;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): next_piece is NULL only when none is left
    records->in = pbx_reader_of(*records->next_piece++); // no piece is empty
    records->pieces_left--;
  }
  *record = pbx_read_record(ctx, &records->in, records->depth);
  return true;
}

static inline bool pbx_is_packed_run(const pbx_field *field, const pbx_record *record) {
  return field->can_be_packed && record->tag != field->tag;
}

// Whether a closed enum lacks this number. False for every other field.
static inline bool pbx_is_unlisted(const pbx_field *field, uint64_t bits) {
  return field->is_closed_enum && !pbx_enum_numbered(field->enumeration, (int32_t)bits);
}

const pbx_field *pbx_field_of_slow(pbx_ctx *ctx, const pbx_type *type, pbx_record *record, unsigned depth);

// The field or extension, or NULL for an unknown number, a wrong wire type, or an unlisted value of a closed enum (also
// as a map's value). A packed run belongs to its field whatever numbers it holds. A known MessageSet item is turned
// into a LEN record of its extension, with the same `start` and `end`.
PBX_INLINE const pbx_field *pbx_field_of(pbx_ctx *ctx, const pbx_type *type, pbx_record *record, unsigned depth) {
  const pbx_field *field = type->by_low_bits[pbx_tag_number(record->tag) & type->number_mask];
  if (PBX_LIKELY(field->plain_tag == record->tag)) return field;
  pbx_record copy = *record; // keeps the caller's in registers
  field = pbx_field_of_slow(ctx, type, &copy, depth);
  record->tag = copy.tag;
  record->body = copy.body;
  return field;
}

// The unknown fields of one level, in their order. An unlisted number in a packed run comes as a VARINT record that
// was never on the wire, so its `start` and `end` are NULL.
typedef struct {
  const pbx_type *type;
  pbx_records records;
  const pbx_field *packed_field;
  pbx_reader packed;
} pbx_unknowns;

pbx_unknowns pbx_unknowns_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth);
bool pbx_next_unknown(pbx_ctx *ctx, pbx_unknowns *unknowns, pbx_record *record);

#endif
