// Writes a message from front to back. All zeros is an empty builder.
//
// An open record has one byte for its length. A small body moves when the length needs more. A large one waits for
// pbx_builder_finish, which moves every byte once, however deep the nesting.
//
// Callers may append whole records, or the bytes of an open one, straight to `out` (see wire/writer.h).
#ifndef PBX_MESSAGE_BUILDER_H
#define PBX_MESSAGE_BUILDER_H

#include "message/value.h"
#include "wire/writer.h"

typedef struct {
  pbx_buffer out;
  pbx_buffer late_lengths; // those that wait for pbx_builder_finish
  size_t owed;             // the bytes that they will add
} pbx_builder;

// A record that has been opened. Records close in the reverse order.
typedef struct {
  size_t start, body; // offsets in `out`
  size_t owed;
} pbx_open;

// ---- Whole values. They are written as given: the caller leaves out a zero without presence.

// Whether a zero or empty value gets a record. A map's entry always has both its parts.
static inline bool pbx_writes_zero(const pbx_field *field) {
  return field->has_presence || field->is_repeated || field->owner->is_map_entry;
}

// `bits` as in pbx_value.
PBX_INLINE void pbx_build_number(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, uint64_t bits) {
  pbx_write_number(ctx, &builder->out, field->tag, pbx_encode_bits(field->kind, bits));
}

// An element of a packed run, which was opened with pbx_open_len.
PBX_INLINE void pbx_build_packed(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, uint64_t bits) {
  uint8_t *to = pbx_reserve(ctx, &builder->out, PBX_MAX_VARINT_SIZE);
  pbx_commit(&builder->out, pbx_put_number(to, pbx_tag_wire_type(field->tag), pbx_encode_bits(field->kind, bits)));
}

// One record of any kind. A message's bytes are copied as they are.
void pbx_build_value(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_value value);

// ---- Records whose length is not known yet

PBX_INLINE pbx_open pbx_open_len(pbx_ctx *ctx, pbx_builder *builder, uint32_t number) {
  const size_t start = builder->out.size;
  uint8_t *to = pbx_reserve(ctx, &builder->out, PBX_MAX_HEADER_SIZE);
  pbx_commit(&builder->out, pbx_put_varint(to, pbx_tag(number, PBX_WIRE_LEN)) + 1);
  return (pbx_open){start, builder->out.size, builder->owed};
}

// A length with no tag before it.
static inline pbx_open pbx_open_length(pbx_ctx *ctx, pbx_builder *builder) {
  pbx_append_char(ctx, &builder->out, 0);
  return (pbx_open){builder->out.size - 1, builder->out.size, builder->owed};
}

void pbx_close_long_len(pbx_ctx *ctx, pbx_builder *builder, size_t body, size_t owed);

PBX_INLINE void pbx_close_len(pbx_ctx *ctx, pbx_builder *builder, pbx_open open) {
  const size_t size = builder->out.size - open.body;
  if (PBX_LIKELY(size < 0x80))
    builder->out.data[open.body - 1] = (uint8_t)size;
  else
    pbx_close_long_len(ctx, builder, open.body, open.owed);
}

static inline bool pbx_is_set_item(const pbx_field *field) {
  return field->is_extension && field->owner->is_message_set;
}

pbx_open pbx_open_delimited(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field);
void pbx_close_delimited(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_open open);

// A sub-message, map entry, group or MessageSet item, as `field` requires.
PBX_INLINE pbx_open pbx_open_message(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field) {
  if (PBX_UNLIKELY(field->kind == PBX_GROUP || pbx_is_set_item(field))) return pbx_open_delimited(ctx, builder, field);
  return pbx_open_len(ctx, builder, field->number);
}

PBX_INLINE void pbx_close_message(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_open open) {
  if (PBX_UNLIKELY(field->kind == PBX_GROUP || pbx_is_set_item(field)))
    pbx_close_delimited(ctx, builder, field, open);
  else
    pbx_close_len(ctx, builder, open);
}

static inline bool pbx_open_is_empty(const pbx_builder *builder, pbx_open open) {
  return builder->out.size == open.body;
}

// Instead of closing it, takes back an open record and all that was written into it.
void pbx_cancel_open(pbx_builder *builder, pbx_open open);

// For a packed run, or the value of an Any.
static inline void pbx_close_or_cancel_empty(pbx_ctx *ctx, pbx_builder *builder, pbx_open open) {
  if (pbx_open_is_empty(builder, open))
    pbx_cancel_open(builder, open);
  else
    pbx_close_len(ctx, builder, open);
}

// Completes the lengths, once no record is open. Returns `out`, which then holds the message. More may be added, and
// finished again.
pbx_buffer *pbx_builder_finish(pbx_ctx *ctx, pbx_builder *builder);

#endif
