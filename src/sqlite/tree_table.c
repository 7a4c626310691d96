// pb_tree(blob [, type]): a row for each record on the wire, at every depth.
#include "message/tree.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"

typedef enum {
  TREE_ID,
  TREE_PARENT,
  TREE_FULLKEY,
  TREE_KEY,
  TREE_NUMBER,
  TREE_WIRE_TYPE,
  TREE_TYPE,
  TREE_TYPE_NAME,
  TREE_VALUE,
  TREE_OFFSET,
  TREE_LENGTH,
  TREE_COLUMN_COUNT,
} tree_column;

typedef struct {
  pbx_bytes message;
  pbx_tree tree;
} tree_scan;

static void start_tree(pbx_ctx *ctx, const pbx_call *call, void *state) {
  tree_scan *scan = state;
  const pbx_type *type = call->count > 1 ? pbx_arg_type(ctx, call, 1) : NULL;
  scan->message = pbx_arg_message(ctx, call, 0, type);
  scan->tree = pbx_tree_of(ctx, type, scan->message);
}

static bool next_tree_row(pbx_ctx *ctx, void *state) { return pbx_next_in_tree(ctx, &((tree_scan *)state)->tree); }

static void result_tree_fullkey(pbx_ctx *ctx, const pbx_tree *tree, sqlite3_context *result) {
  pbx_buffer fullkey = {0};
  pbx_spell_tree_path(ctx, &fullkey, tree);
  pbx_result_buffer(ctx, result, &fullkey, PBX_AS_TEXT);
}

static void result_tree_value(pbx_ctx *ctx, const pbx_tree *tree, sqlite3_context *result) {
  const pbx_node node = pbx_tree_node(ctx, tree);
  pbx_result_node(ctx, result, &node);
}

static void give_tree_column(pbx_ctx *ctx, void *state, int column, sqlite3_context *result) {
  const tree_scan *scan = state;
  const pbx_tree_level *level = scan->tree.level;
  const pbx_surveyed *item = &level->item;
  const pbx_field *field = item->field;
  if (!field && (column == TREE_KEY || column == TREE_TYPE || column == TREE_TYPE_NAME)) return;
  if (!level->outer && column == TREE_PARENT) return;
  switch (column) {
  case TREE_ID: sqlite3_result_int64(result, (int64_t)level->id); break;
  case TREE_PARENT: sqlite3_result_int64(result, (int64_t)level->outer->id); break;
  case TREE_FULLKEY: result_tree_fullkey(ctx, &scan->tree, result); break;
  case TREE_KEY: pbx_result_field_key(ctx, result, field); break;
  case TREE_NUMBER: sqlite3_result_int64(result, field ? field->number : pbx_tag_number(item->wire_tag)); break;
  case TREE_WIRE_TYPE:
    sqlite3_result_text(result, pbx_wire_type_name(pbx_tag_wire_type(item->wire_tag)), -1, SQLITE_STATIC);
    break;
  case TREE_TYPE: pbx_result_kind(result, field); break;
  case TREE_TYPE_NAME: pbx_result_type_name(ctx, result, field); break;
  case TREE_VALUE: result_tree_value(ctx, &scan->tree, result); break;
  case TREE_OFFSET: sqlite3_result_int64(result, item->record.start - scan->message.data); break;
  default: sqlite3_result_int64(result, item->record.end - item->record.start); break;
  }
}

const pbx_table pbx_tree_table = {
    .name = "pb_tree",
    .columns = "id, parent, fullkey, key, number, wire_type, type, type_name, value, offset, length",
    .arguments = "_blob HIDDEN, _type HIDDEN",
    .column_count = TREE_COLUMN_COUNT,
    .fewest = 1,
    .most = 2,
    .null_prefix = 2,
    .scan_size = sizeof(tree_scan),
    .start = start_tree,
    .next = next_tree_row,
    .column = give_tree_column,
};
