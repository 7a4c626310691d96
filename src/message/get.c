// Follows steps that have one match at most.
#include "message/get.h"

static const pbx_field member_name_field = {.kind = PBX_STRING, .has_presence = true};
static const pbx_field raw_number_field = {.kind = PBX_INT64, .has_presence = true};
static const pbx_field raw_bytes_field = {.kind = PBX_BYTES, .has_presence = true};

pbx_node pbx_raw_node(const pbx_record *record, unsigned depth) {
  const pbx_field *field = pbx_record_has_body(record) ? &raw_bytes_field : &raw_number_field;
  return pbx_value_node(field, pbx_record_value(field, record), depth);
}

// Each of these takes a node that is a value, and returns false if the step leads nowhere.

static bool follow_cast(pbx_ctx *ctx, pbx_node *node, const pbx_type *type) {
  if (node->type) {
    const pbx_entry any = pbx_entry_of(ctx, node->type, node->value, node->depth++);
    if (!pbx_str_equal(pbx_str_after_last(pbx_value_str(any.key), '/'), type->full_name)) return false;
    node->value = any.value;
  }
  *node = (pbx_node){PBX_NODE_VALUE, node->depth, NULL, type, node->value};
  return true;
}

static bool follow_oneof(pbx_ctx *ctx, pbx_node *node, const pbx_step *step) {
  pbx_value value;
  const pbx_field *member = pbx_find_member(ctx, step->oneof, node->value, node->depth, &value);
  if (!member) return false;
  if (step->kind == PBX_STEP_ONEOF_VALUE)
    *node = pbx_value_node(member, value, node->depth);
  else
    *node = pbx_value_node(&member_name_field, pbx_bytes_value(pbx_as_bytes(member->name)), node->depth);
  return true;
}

static uint64_t scan_raw_records(pbx_ctx *ctx, const pbx_node *node, uint32_t number, uint64_t wanted,
                                 pbx_node *found) {
  uint64_t count = 0;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, node->value, node->depth); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    if (pbx_tag_number(record.tag) != number || count++ != wanted) continue;
    *found = pbx_raw_node(&record, node->depth);
  }
  return count;
}

static bool follow_raw(pbx_ctx *ctx, pbx_node *node, const pbx_step *step) {
  if (node->field == &raw_number_field) return false;
  const pbx_node holder = *node;
  uint64_t position = (uint64_t)step->index;
  if (step->index < 0) position += scan_raw_records(ctx, &holder, step->number, UINT64_MAX, node);
  return position < scan_raw_records(ctx, &holder, step->number, position, node);
}

// The first match is that of a walk over this one step.
static bool follow_filter(pbx_ctx *ctx, pbx_node *node, const pbx_step *step) {
  pbx_step alone = *step;
  alone.next = NULL;
  const pbx_path path = {.steps = &alone, .fanout_count = 1};
  pbx_matches matches = pbx_matches_of(ctx, &path, node);
  if (!pbx_next_match(ctx, &matches)) return false;
  *node = matches.node;
  for (pbx_value rest; !step->field->is_map && pbx_next_element(ctx, &matches.fanouts->elements, &rest);) continue;
  return true;
}

static PBX_NOINLINE bool follow_other_step(pbx_ctx *ctx, pbx_node *node, const pbx_step *step) {
  const pbx_field *field = step->field;
  pbx_value value;
  switch (step->kind) {
  case PBX_STEP_FIELD: *node = pbx_slot_node(&(pbx_slot){field, node->value}, node->depth); return true;
  case PBX_STEP_INDEX:
    if (!pbx_find_element(ctx, field, step->index, node->value, node->depth, &value)) return false;
    *node = pbx_value_node(field, value, node->depth);
    return true;
  case PBX_STEP_KEY:
    if (!pbx_find_key(ctx, field, step->key, node->value, node->depth, &value)) return false;
    *node = pbx_value_node(pbx_map_value(field), value, node->depth + 1);
    return true;
  case PBX_STEP_FILTER: return follow_filter(ctx, node, step);
  case PBX_STEP_CAST: return follow_cast(ctx, node, step->type);
  case PBX_STEP_ONEOF_NAME:
  case PBX_STEP_ONEOF_VALUE: return follow_oneof(ctx, node, step);
  case PBX_STEP_RAW: return follow_raw(ctx, node, step);
  default: return false;
  }
}

PBX_INLINE bool find_singular(pbx_ctx *ctx, const pbx_node *holder, const pbx_field *field, pbx_level_indexes *indexes,
                              pbx_value *value) {
  if (!holder->value.piece_count && holder->value.size <= PBX_LONGEST_QUICK_SCAN && !field->is_extension) {
    const pbx_finding finding = pbx_look_up(indexes, pbx_value_bytes(holder->value), holder->depth, field, value);
    if (finding != PBX_IS_UNSETTLED) return finding == PBX_IS_FOUND && !pbx_is_implicit_zero(field, *value);
  }
  return pbx_find_field(ctx, field, holder->value, holder->depth, value);
}

PBX_INLINE const pbx_step *follow_steps(pbx_ctx *ctx, pbx_node *node, const pbx_step *step, pbx_level_indexes *indexes,
                                        pbx_step_kind other_stop) {
  while (step && step->kind != PBX_STEP_EVERY && step->kind != other_stop) {
    const pbx_field *field = step->field;
    if (PBX_UNLIKELY(node->state != PBX_NODE_VALUE)) {
      // Bytes without presence are there when they are empty, and can be cast.
      const bool is_empty_bytes = step->kind == PBX_STEP_CAST && !pbx_node_is_null(node);
      node->state = is_empty_bytes ? PBX_NODE_VALUE : PBX_NODE_NOTHING;
      if (!is_empty_bytes) step = step->next;
      continue;
    }
    pbx_value value;
    if (PBX_UNLIKELY(step->kind != PBX_STEP_FIELD || field->is_repeated)) {
      if (!follow_other_step(ctx, node, step)) node->state = PBX_NODE_NOTHING;
    } else if (find_singular(ctx, node, field, indexes, &value)) {
      *node = pbx_value_node(field, value, node->depth);
    } else if (step->otherwise) {
      step = step->otherwise;
      continue;
    } else {
      *node = (pbx_node){PBX_NODE_UNSET, node->depth + 1, field, field->message, pbx_default_value(field)};
    }
    step = step->next;
  }
  return step;
}

const pbx_step *pbx_follow(pbx_ctx *ctx, pbx_node *node, const pbx_step *steps, pbx_level_indexes *indexes) {
  return follow_steps(ctx, node, steps, indexes, PBX_STEP_EVERY);
}

const pbx_step *pbx_follow_to_fanout(pbx_ctx *ctx, pbx_node *node, const pbx_step *steps) {
  return follow_steps(ctx, node, steps, NULL, PBX_STEP_FILTER);
}

// ---- Filters

static bool is_null_json_value(pbx_ctx *ctx, const pbx_node *node) {
  if (!node->type || node->type->well_known != PBX_VALUE) return false;
  pbx_value value;
  const pbx_field *member = pbx_find_member(ctx, node->type->oneofs, node->value, node->depth, &value);
  return !member || member->kind == PBX_ENUM;
}

static bool equals_literal(pbx_ctx *ctx, const pbx_filter *filter, const pbx_node *node) {
  if (node->type) {
    const pbx_entry time = pbx_entry_of(ctx, node->type, node->value, node->depth);
    return time.key.bits == filter->literal.bits && (int32_t)time.value.bits == filter->nanos;
  }
  if (node->field->kind == PBX_DOUBLE) return pbx_value_double(node->value) == pbx_value_double(filter->literal);
  if (node->field->kind == PBX_FLOAT) return pbx_value_float(node->value) == pbx_value_float(filter->literal);
  return pbx_compare_values(node->field->kind, node->value, filter->literal) == 0;
}

bool pbx_passes_filter(pbx_ctx *ctx, const pbx_filter *filter, const pbx_node *element) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_node node = *element;
  pbx_follow(ctx, &node, filter->steps, NULL);
  bool passes = filter->is_null;
  if (!pbx_node_is_null(&node))
    passes = filter->is_null ? is_null_json_value(ctx, &node) : equals_literal(ctx, filter, &node);
  pbx_rewind(ctx, mark);
  return passes;
}

size_t pbx_count_elements(pbx_ctx *ctx, const pbx_node *list) {
  const pbx_field *field = list->field;
  if (field->is_map) return pbx_map_of(ctx, field, list->value, list->depth - 1).count;
  size_t count = 0;
  pbx_value element;
  for (pbx_elements in = pbx_elements_of(ctx, field, list->value, list->depth - 1);
       pbx_next_element(ctx, &in, &element);)
    count++;
  return count;
}
