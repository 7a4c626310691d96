// Walks every match of a path, with one open fan-out for each wildcard or filter.
#include "message/get.h"

pbx_matches pbx_matches_of(pbx_ctx *ctx, const pbx_path *path, const pbx_node *root) {
  return (pbx_matches){.node = *root, .fanouts = pbx_alloc(ctx, path->fanout_count * sizeof(pbx_fanout)), .path = path};
}

static void open_fanout(pbx_ctx *ctx, pbx_fanout *fanout, const pbx_step *step, const pbx_node *holder) {
  const pbx_field *field = step->field;
  fanout->step = step;
  fanout->taken = 0;
  if (field->is_map)
    fanout->map = pbx_map_of(ctx, field, holder->value, holder->depth);
  else
    fanout->elements = pbx_elements_of(ctx, field, holder->value, holder->depth);
  fanout->element =
      pbx_value_node(field->is_map ? pbx_map_value(field) : field, holder->value, holder->depth + field->is_map);
  fanout->mark = pbx_mark_arena(ctx);
}

static bool advance_fanout(pbx_ctx *ctx, pbx_fanout *fanout) {
  const pbx_step *step = fanout->step;
  pbx_rewind(ctx, fanout->mark);
  do {
    if (!step->field->is_map) {
      if (!pbx_next_element(ctx, &fanout->elements, &fanout->element.value)) return false;
    } else {
      if (fanout->taken == fanout->map.count) return false;
      fanout->key = fanout->map.entries[fanout->taken].key;
      fanout->element.value = fanout->map.entries[fanout->taken].value;
    }
    fanout->index = fanout->taken++;
  } while (step->filter && !pbx_passes_filter(ctx, step->filter, &fanout->element));
  return true;
}

// True at the end of the path. Otherwise it has opened the next fan-out, if there is a message to hold it.
static bool descend_to_match(pbx_ctx *ctx, pbx_matches *matches, const pbx_step *steps) {
  pbx_node *node = &matches->node;
  const pbx_step *stop =
      matches->takes_first_passing ? pbx_follow(ctx, node, steps, NULL) : pbx_follow_to_fanout(ctx, node, steps);
  if (stop && node->state == PBX_NODE_VALUE) open_fanout(ctx, &matches->fanouts[matches->open_count++], stop, node);
  return !stop;
}

bool pbx_next_match(pbx_ctx *ctx, pbx_matches *matches) {
  if (!matches->is_started) {
    matches->is_started = true;
    if (descend_to_match(ctx, matches, matches->path->steps)) return true;
  }
  while (matches->open_count > 0) {
    pbx_fanout *fanout = &matches->fanouts[matches->open_count - 1];
    if (!advance_fanout(ctx, fanout)) {
      matches->open_count--;
      continue;
    }
    matches->node = fanout->element;
    if (descend_to_match(ctx, matches, fanout->step->next)) return true;
  }
  return false;
}
