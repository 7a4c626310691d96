// pb_extract, pb_has and pb_count.
#include "sqlite/path_cache.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"

typedef struct {
  const pbx_path *path;
  pbx_node root;
} path_query;

static path_query path_query_of(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  const pbx_path *path = pbx_arg_path(ctx, call, 2, type);
  return (path_query){path, pbx_root_node(type, pbx_arg_message(ctx, call, 0, type))};
}

// pb_extract(blob, type, path)
static void sql_extract(pbx_ctx *ctx, const pbx_call *call) {
  const path_query query = path_query_of(ctx, call);
  pbx_result_path(ctx, call->context, query.path, &query.root, NULL);
}

PBX_INLINE bool try_extract_plain(sqlite3_context *context, sqlite3_value *blob) {
  pbx_bytes message;
  const pbx_kept_path *kept = pbx_kept_plain_call(context, blob, &message);
  if (!kept) return false;
  pbx_level_indexes *indexes = pbx_scan_of(kept->connection, &message);
  return pbx_try_result_plain(context, kept->path, message, 0, indexes);
}

// Reading one field costs about as much as setting up a context, so the usual case goes without one.
static void enter_extract(sqlite3_context *context, int count, sqlite3_value **args) {
  if (!try_extract_plain(context, args[0])) pbx_dispatch(context, count, args);
}

int pbx_create_extract(pbx_connection *connection) {
  static const pbx_function extract = {"pb_extract", 3, 3, 3, PBX_RETURNS_JSON, sql_extract, NULL};
  return pbx_create_shortcut(connection, &extract, enter_extract);
}

// pb_has(blob, type, path)
static void sql_has(pbx_ctx *ctx, const pbx_call *call) {
  const path_query query = path_query_of(ctx, call);
  bool is_present = false;
  for (pbx_matches matches = pbx_matches_of(ctx, query.path, &query.root); pbx_next_match(ctx, &matches);) {
    const pbx_node *node = &matches.node;
    is_present |= node->state == PBX_NODE_LIST ? pbx_count_elements(ctx, node) > 0 : node->state == PBX_NODE_VALUE;
  }
  sqlite3_result_int(call->context, is_present);
}

// For a path without wildcards or filters. A Struct or a list that a Value holds counts its members.
static size_t count_single_match(pbx_ctx *ctx, pbx_node node) {
  if (node.state != PBX_NODE_VALUE) return 0;
  const pbx_type *type = node.type;
  if (type && type->well_known == PBX_VALUE) {
    const pbx_field *member = pbx_find_member(ctx, type->oneofs, node.value, node.depth++, &node.value);
    type = member ? member->message : NULL;
  }
  if (!type || (type->well_known != PBX_STRUCT && type->well_known != PBX_LIST_VALUE)) return 1;
  const pbx_node members = pbx_slot_node(&(pbx_slot){&type->fields[0], node.value}, node.depth);
  return pbx_count_elements(ctx, &members);
}

// pb_count(blob, type, path)
static void sql_count(pbx_ctx *ctx, const pbx_call *call) {
  const path_query query = path_query_of(ctx, call);
  size_t count = 0;
  for (pbx_matches matches = pbx_matches_of(ctx, query.path, &query.root); pbx_next_match(ctx, &matches);) {
    if (matches.node.state == PBX_NODE_LIST)
      count += pbx_count_elements(ctx, &matches.node);
    else
      count += query.path->fanout_count ? !pbx_node_is_null(&matches.node) : count_single_match(ctx, matches.node);
  }
  sqlite3_result_int64(call->context, (int64_t)count);
}

const pbx_function pbx_path_functions[] = {
    {"pb_has", 3, 3, 3, PBX_PURE, sql_has, NULL},
    {"pb_count", 3, 3, 3, PBX_PURE, sql_count, NULL},
    {0},
};
