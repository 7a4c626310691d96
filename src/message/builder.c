#include "message/builder.h"

#include "base/sort.h"

enum { BUILDER_LONGEST_MOVE = 2048 }; // so a body that moves at once holds no late length

typedef struct {
  size_t body; // an offset in `out`, just after the one byte that was reserved
  size_t size;
} late_length;

static late_length *late_lengths_of(const pbx_builder *builder, size_t *count) {
  *count = builder->late_lengths.size / sizeof(late_length);
  return (late_length *)(void *)builder->late_lengths.data;
}

void pbx_close_long_len(pbx_ctx *ctx, pbx_builder *builder, size_t body, size_t owed) {
  const late_length length = {body, builder->out.size - body + builder->owed - owed};
  const size_t extra = pbx_varint_size(length.size) - 1;
  if (length.size > BUILDER_LONGEST_MOVE) {
    pbx_append(ctx, &builder->late_lengths, &length, sizeof length);
    builder->owed += extra;
    return;
  }
  pbx_reserve(ctx, &builder->out, extra);
  memmove(builder->out.data + body + extra, builder->out.data + body, length.size);
  pbx_put_varint(builder->out.data + body - 1, length.size);
  builder->out.size += extra;
}

pbx_open pbx_open_delimited(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field) {
  const size_t start = builder->out.size;
  if (field->kind == PBX_GROUP) {
    pbx_write_varint(ctx, &builder->out, field->tag);
  } else {
    pbx_write_varint(ctx, &builder->out, pbx_tag(PBX_SET_ITEM, PBX_WIRE_SGROUP));
    pbx_write_number(ctx, &builder->out, pbx_tag(PBX_SET_ITEM_NUMBER, PBX_WIRE_VARINT), field->number);
    pbx_open_len(ctx, builder, PBX_SET_ITEM_MESSAGE);
  }
  return (pbx_open){start, builder->out.size, builder->owed};
}

void pbx_close_delimited(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_open open) {
  if (field->kind != PBX_GROUP) pbx_close_len(ctx, builder, open);
  pbx_write_varint(ctx, &builder->out,
                   pbx_tag(field->kind == PBX_GROUP ? field->number : PBX_SET_ITEM, PBX_WIRE_EGROUP));
}

void pbx_cancel_open(pbx_builder *builder, pbx_open open) {
  size_t count;
  const late_length *lengths = late_lengths_of(builder, &count);
  while (count > 0 && lengths[count - 1].body > open.start) count--;
  builder->late_lengths.size = count * sizeof *lengths;
  builder->out.size = open.start;
  builder->owed = open.owed;
}

void pbx_build_value(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_value value) {
  if (pbx_kind_is_numeric(field->kind)) {
    pbx_build_number(ctx, builder, field, value.bits);
  } else if (value.piece_count == 0 && field->kind != PBX_GROUP && !pbx_is_set_item(field)) {
    pbx_write_len(ctx, &builder->out, field->number, pbx_value_bytes(value));
  } else {
    const pbx_open open = pbx_open_message(ctx, builder, field);
    if (value.piece_count == 0) pbx_append_bytes(ctx, &builder->out, pbx_value_bytes(value));
    for (size_t i = 0; i < value.piece_count; i++) pbx_append_bytes(ctx, &builder->out, value.pieces[i]);
    pbx_close_message(ctx, builder, field, open);
  }
}

static int compare_late_lengths(const void *a, const void *b) {
  return PBX_COMPARE(((const late_length *)a)->body, ((const late_length *)b)->body);
}

// From the back, each stretch between two late lengths moves by what the lengths before it add.
pbx_buffer *pbx_builder_finish(pbx_ctx *ctx, pbx_builder *builder) {
  if (builder->owed == 0) return &builder->out;
  size_t count;
  late_length *lengths = late_lengths_of(builder, &count);
  pbx_sort(ctx, lengths, count, sizeof *lengths, compare_late_lengths);
  pbx_reserve(ctx, &builder->out, builder->owed);
  uint8_t *data = builder->out.data;
  size_t end = builder->out.size;
  builder->out.size += builder->owed;
  while (count-- > 0) {
    const late_length length = lengths[count];
    memmove(data + length.body + builder->owed, data + length.body, end - length.body);
    builder->owed -= pbx_varint_size(length.size) - 1;
    end = length.body - 1;
    pbx_put_varint(data + end + builder->owed, length.size);
  }
  pbx_buffer_free(ctx, &builder->late_lengths);
  return &builder->out;
}
