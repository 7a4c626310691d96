// pb_each(blob, type [, path]): a row for each match of a path, or for each present field of the one message it names.
#include "sqlite/path_cache.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"

typedef enum { EACH_KEY, EACH_VALUE, EACH_TYPE, EACH_TYPE_NAME, EACH_FULLKEY, EACH_COLUMN_COUNT } each_column;

typedef struct {
  pbx_matches matches;
  bool lists_fields; // of `matches.node`
  pbx_view view;
  size_t slots_taken;
  pbx_node node; // the row
} each_scan;

static bool has_elements(pbx_ctx *ctx, const pbx_node *node) {
  if (node->state == PBX_NODE_LIST) return true;
  if (node->state != PBX_NODE_VALUE || !node->type || node->type->well_known < PBX_STRUCT) return false;
  if (node->type->well_known != PBX_VALUE) return true;
  pbx_value value;
  const pbx_field *member = pbx_find_member(ctx, node->type->oneofs, node->value, node->depth, &value);
  return member && member->message;
}

static void start_each(pbx_ctx *ctx, const pbx_call *call, void *state) {
  each_scan *scan = state;
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  const pbx_str text = call->count > 2 ? pbx_arg_text(ctx, call, 2) : PBX_STR("$");
  const pbx_path *path = pbx_cached_path(ctx, call->connection, type, text, pbx_path_compile_to_elements);
  const pbx_node root = pbx_root_node(type, pbx_arg_message(ctx, call, 0, type));

  // Whether a Value has elements depends on the data.
  const bool may_be_scalar = path->target.type && path->target.type->well_known == PBX_VALUE;
  const pbx_path *plain = may_be_scalar ? pbx_cached_path(ctx, call->connection, type, text, pbx_path_compile) : path;
  scan->matches = pbx_matches_of(ctx, path, &root);
  if (plain->fanout_count > 0) return;
  pbx_matches single = pbx_matches_of(ctx, plain, &root);
  pbx_next_match(ctx, &single);
  if (has_elements(ctx, &single.node)) return;
  scan->lists_fields = single.node.state == PBX_NODE_VALUE && single.node.type && !may_be_scalar && !plain->ending;
  scan->matches = scan->lists_fields ? single : pbx_matches_of(ctx, plain, &root);
  if (scan->lists_fields) scan->view = pbx_view_of(ctx, single.node.type, single.node.value, single.node.depth);
}

static bool next_each(pbx_ctx *ctx, void *state) {
  each_scan *scan = state;
  if (scan->lists_fields) {
    if (scan->slots_taken == scan->view.count) return false;
    scan->node = pbx_slot_node(&scan->view.slots[scan->slots_taken++], scan->matches.node.depth);
    return true;
  }
  while (pbx_next_match(ctx, &scan->matches)) {
    scan->node = scan->matches.node;
    if (!pbx_node_is_null(&scan->node) || scan->matches.path->gives_default) return true;
  }
  return false;
}

static void result_each_key(pbx_ctx *ctx, const each_scan *scan, sqlite3_context *result) {
  const pbx_field *field = scan->node.field;
  const size_t fanout_count = scan->matches.path->fanout_count;
  if (scan->lists_fields)
    pbx_result_field_key(ctx, result, field);
  else if (fanout_count > 0)
    pbx_result_fanout_key(ctx, result, &scan->matches.fanouts[fanout_count - 1]);
}

static void result_each_fullkey(pbx_ctx *ctx, const each_scan *scan, sqlite3_context *result) {
  pbx_buffer fullkey = {0};
  pbx_append_char(ctx, &fullkey, '$');
  pbx_spell_match(ctx, &fullkey, &scan->matches);
  if (scan->lists_fields) {
    fullkey.size -= scan->matches.path->ending_text.size;
    pbx_spell_field(ctx, &fullkey, scan->node.field);
  }
  pbx_result_buffer(ctx, result, &fullkey, PBX_AS_TEXT);
}

static void give_each_column(pbx_ctx *ctx, void *state, int column, sqlite3_context *result) {
  const each_scan *scan = state;
  const pbx_node *node = &scan->node;
  const pbx_shape *shape = &scan->matches.path->target;
  const pbx_field whole = {.kind = shape->type ? PBX_MESSAGE : PBX_STRING, .message = shape->type};
  const pbx_field *field = node->state == PBX_NODE_NOTHING ? shape->field : node->field;
  if (column == EACH_KEY)
    result_each_key(ctx, scan, result);
  else if (column == EACH_FULLKEY)
    result_each_fullkey(ctx, scan, result);
  else if (column == EACH_TYPE)
    pbx_result_kind(result, field ? field : &whole);
  else if (column == EACH_TYPE_NAME)
    pbx_result_type_name(ctx, result, field ? field : &whole);
  else if (scan->lists_fields)
    pbx_result_node(ctx, result, node);
  else
    pbx_result_match(ctx, result, scan->matches.path, node);
}

const pbx_table pbx_each_table = {
    .name = "pb_each",
    .columns = "key, value, type, type_name, fullkey",
    .arguments = "_blob HIDDEN, _type HIDDEN, _path HIDDEN",
    .column_count = EACH_COLUMN_COUNT,
    .fewest = 2,
    .most = 3,
    .null_prefix = 3,
    .scan_size = sizeof(each_scan),
    .start = start_each,
    .next = next_each,
    .column = give_each_column,
};
