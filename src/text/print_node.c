#include "text/print_node.h"

#include "text/print.h"

static void append_element_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value value,
                                unsigned depth) {
  if (!field->message) {
    pbx_print_text_scalar(ctx, out, field, value, 0);
    return;
  }
  pbx_append_text(ctx, out, "{ ");
  pbx_print_text(ctx, out, field->message, value, depth, PBX_TEXT_SINGLE_LINE);
  pbx_append_text(ctx, out, " }");
}

static void append_map_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_node *node) {
  const pbx_map map = pbx_map_of(ctx, node->field, node->value, node->depth - 1);
  for (size_t i = 0; i < map.count; i++) {
    pbx_append_text(ctx, out, i ? ", { key: " : "{ key: ");
    append_element_text(ctx, out, pbx_map_key(node->field), map.entries[i].key, node->depth + 1);
    pbx_append_text(ctx, out, " value: ");
    append_element_text(ctx, out, pbx_map_value(node->field), map.entries[i].value, node->depth + 1);
    pbx_append_text(ctx, out, " }");
  }
}

static void append_list_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_node *node) {
  pbx_value element;
  pbx_elements in = pbx_elements_of(ctx, node->field, node->value, node->depth - 1);
  for (bool is_first = true; pbx_next_element(ctx, &in, &element); is_first = false) {
    if (!is_first) pbx_append_text(ctx, out, ", ");
    append_element_text(ctx, out, node->field, element, node->depth);
  }
}

pbx_buffer pbx_text_of_node(pbx_ctx *ctx, const pbx_node *node) {
  pbx_buffer out = {0};
  if (node->state == PBX_NODE_LIST) {
    pbx_append_char(ctx, &out, '[');
    (node->field->is_map ? append_map_text : append_list_text)(ctx, &out, node);
    pbx_append_char(ctx, &out, ']');
  } else if (node->type) {
    pbx_print_text(ctx, &out, node->type, node->value, node->depth, 0);
  } else {
    pbx_print_text_scalar(ctx, &out, node->field, node->value, 0);
  }
  return out;
}
