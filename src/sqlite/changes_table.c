// pb_schema_changes(name, source): tries a new version of a file in a change that is never kept, and compares the two.
#include "compiler/compiler.h"
#include "schema/compare.h"
#include "sqlite/registry.h"

typedef struct {
  const pbx_file *before;
  pbx_file_sources sources;
  pbx_schema_changes changes;
  size_t taken;
} changes_scan;

static bool compare_with_new_version(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  changes_scan *scan = argument;
  const pbx_origin origin = scan->before->origin == PBX_ORIGIN_STORED ? PBX_ORIGIN_STORED : PBX_ORIGIN_CONNECTION;
  bool has_new_version = false;
  for (size_t i = 0; i < scan->sources.count; i++) {
    has_new_version |= pbx_str_equal(scan->sources.items[i].name, scan->before->name);
    pbx_pool_add(ctx, pool, &scan->sources.items[i], origin);
  }
  if (!has_new_version) pbx_fail(ctx, "the descriptor set has no file named \"%s\"", scan->before->name.data);
  pbx_pool_link(ctx, pool);
  scan->changes = pbx_compare_files(ctx, scan->before, pbx_pool_require_file(ctx, pool, scan->before->name));
  return false;
}

static void start_changes(pbx_ctx *ctx, const pbx_call *call, void *state) {
  changes_scan *scan = state;
  pbx_pool *pool = call->connection->pool;
  scan->before = pbx_pool_require_file(ctx, pool, pbx_arg_text(ctx, call, 0));
  scan->sources = pbx_sources_of(ctx, scan->before->name, pbx_arg_bytes(ctx, call, 1));
  pbx_pool_change(ctx, pool, compare_with_new_version, scan);
}

static bool next_change(pbx_ctx *ctx, void *state) {
  (void)ctx;
  changes_scan *scan = state;
  return scan->taken++ < scan->changes.count;
}

static void give_change_column(pbx_ctx *ctx, void *state, int column, sqlite3_context *result) {
  const changes_scan *scan = state;
  const pbx_schema_change *change = &scan->changes.items[scan->taken - 1];
  const pbx_str columns[] = {change->element, pbx_str_of(pbx_verdict_name(change->verdict)), change->detail};
  pbx_result_text(ctx, result, columns[column]);
}

const pbx_table pbx_schema_changes_table = {
    .name = "pb_schema_changes",
    .columns = "element TEXT, verdict TEXT, detail TEXT",
    .arguments = "name HIDDEN, source HIDDEN",
    .column_count = 3,
    .fewest = 2,
    .most = 2,
    .null_prefix = 2,
    .scan_size = sizeof(changes_scan),
    .start = start_changes,
    .next = next_change,
    .column = give_change_column,
};
