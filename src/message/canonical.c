#include "message/canonical.h"

#include "message/view.h"

// `depth` is that of the message that holds the field.
static void canonical_value(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_value value,
                            unsigned depth) {
  if (!field->message) {
    pbx_verify_string(ctx, field, value);
    pbx_build_value(ctx, builder, field, value);
    return;
  }
  const pbx_open open = pbx_open_message(ctx, builder, field);
  pbx_build_canonical(ctx, builder, field->message, value, depth + 1);
  pbx_close_message(ctx, builder, field, open);
}

// An entry always has both its parts, as Google's runtimes write it.
static void canonical_map(pbx_ctx *ctx, pbx_builder *builder, const pbx_slot *slot, unsigned depth) {
  const pbx_map map = pbx_map_of(ctx, slot->field, slot->value, depth);
  for (size_t i = 0; i < map.count; i++) {
    const pbx_open open = pbx_open_len(ctx, builder, slot->field->number);
    canonical_value(ctx, builder, pbx_map_key(slot->field), map.entries[i].key, depth + 1);
    canonical_value(ctx, builder, pbx_map_value(slot->field), map.entries[i].value, depth + 1);
    pbx_close_len(ctx, builder, open);
  }
}

static void canonical_list(pbx_ctx *ctx, pbx_builder *builder, const pbx_slot *slot, unsigned depth) {
  const pbx_field *field = slot->field;
  pbx_elements in = pbx_elements_of(ctx, field, slot->value, depth);
  pbx_value element;
  if (!field->is_packed) {
    while (pbx_next_element(ctx, &in, &element)) canonical_value(ctx, builder, field, element, depth);
    return;
  }
  const pbx_open open = pbx_open_len(ctx, builder, field->number);
  while (pbx_next_element(ctx, &in, &element)) pbx_build_packed(ctx, builder, field, element.bits);
  pbx_close_len(ctx, builder, open);
}

static void copy_unknown_fields(pbx_ctx *ctx, pbx_builder *builder, pbx_unknowns in) {
  for (pbx_record record; pbx_next_unknown(ctx, &in, &record);) {
    if (record.start)
      pbx_append_bytes(ctx, &builder->out, pbx_record_bytes(&record));
    else
      pbx_write_number(ctx, &builder->out, record.tag, record.bits);
  }
}

void pbx_build_canonical(pbx_ctx *ctx, pbx_builder *builder, const pbx_type *type, pbx_value message, unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_view view = pbx_view_of(ctx, type, message, depth);
  for (size_t i = 0; i < view.count; i++) {
    const pbx_slot *slot = &view.slots[i];
    if (slot->field->is_map)
      canonical_map(ctx, builder, slot, depth);
    else if (slot->field->is_repeated)
      canonical_list(ctx, builder, slot, depth);
    else
      canonical_value(ctx, builder, slot->field, slot->value, depth);
  }
  if (view.has_unknown) copy_unknown_fields(ctx, builder, pbx_unknowns_of(ctx, type, message, depth));
  pbx_rewind(ctx, mark);
}
