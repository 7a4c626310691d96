// pb_diff(blob, type, other): a row for each leaf that differs.
#include "message/diff.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"

typedef enum { DIFF_FULLKEY, DIFF_BEFORE, DIFF_AFTER, DIFF_COLUMN_COUNT } diff_column;

static void start_diff(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  const pbx_bytes before = pbx_arg_checked_message(ctx, call, 0, type);
  *(pbx_diff *)scan = pbx_diff_of(type, before, pbx_arg_checked_message(ctx, call, 2, type));
}

static bool next_diff_row(pbx_ctx *ctx, void *scan) { return pbx_next_difference(ctx, scan); }

static void give_diff_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  const pbx_diff *diff = scan;
  if (column == DIFF_FULLKEY)
    pbx_result_text(ctx, result, pbx_buffer_str(&diff->path));
  else
    pbx_result_node(ctx, result, &diff->sides[column == DIFF_AFTER]);
}

const pbx_table pbx_diff_table = {
    .name = "pb_diff",
    .columns = "fullkey, before, after",
    .arguments = "_blob HIDDEN, _type HIDDEN, _other HIDDEN",
    .column_count = DIFF_COLUMN_COUNT,
    .fewest = 3,
    .most = 3,
    .null_prefix = 3,
    .scan_size = sizeof(pbx_diff),
    .start = start_diff,
    .next = next_diff_row,
    .column = give_diff_column,
};
