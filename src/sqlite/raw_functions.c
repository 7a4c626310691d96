// For bytes without a schema: pb_extract_raw, pb_infer_schema and pb_guess_type.
#include "base/source.h"
#include "base/suggest.h"
#include "message/guess.h"
#include "message/infer.h"
#include "message/raw_path.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"

// ---- pb_extract_raw(blob, path [, as])

static pbx_kind scalar_kind_argument(pbx_ctx *ctx, const pbx_call *call, int index) {
  const pbx_str name = pbx_arg_text(ctx, call, index);
  const pbx_kind named = pbx_scalar_kind_named(name);
  if (named) return named;
  pbx_suggestion nearest = {.wanted = name};
  for (pbx_kind kind = PBX_DOUBLE; kind <= PBX_SINT64; kind++)
    if (kind != PBX_ENUM && !pbx_kind_is_message(kind)) pbx_suggest(&nearest, pbx_str_of(pbx_kind_name(kind)));
  pbx_fail(ctx, "\"%s\" is not a scalar type%s", pbx_excerpt(ctx, name).data,
           nearest.best.size ? pbx_did_you_mean(ctx, &nearest) : ", such as string, bytes, int64, sint64 or double");
}

static void sql_extract_raw(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_kind kind = call->count > 2 ? scalar_kind_argument(ctx, call, 2) : 0;
  const pbx_node node = pbx_follow_raw_path(ctx, pbx_arg_message(ctx, call, 0, NULL), pbx_arg_text(ctx, call, 1), kind);
  pbx_result_node(ctx, call->context, &node);
}

// ---- pb_infer_schema(blob [, name])

typedef struct {
  const pbx_host *host;
  pbx_arena arena; // of all that follows
  pbx_evidence evidence;
  pbx_str name;
  bool is_in_step; // and so has failed, if the final call sees it
} inference;

static void sql_infer_schema_step(pbx_ctx *ctx, const pbx_call *call) {
  inference *group = sqlite3_aggregate_context(call->context, sizeof *group);
  if (!group) pbx_fail_no_memory(ctx);
  group->host = ctx->host;
  group->is_in_step = true;
  pbx_arena *scratch = pbx_use_arena(ctx, &group->arena);
  if (!group->name.size && pbx_has_arg(call, 1)) {
    group->name = pbx_copy_str(ctx, pbx_arg_text(ctx, call, 1));
    pbx_check_inferred_name(ctx, group->name);
  }
  if (pbx_has_arg(call, 0)) pbx_gather_evidence(ctx, &group->evidence, pbx_arg_bytes(ctx, call, 0));
  pbx_use_arena(ctx, scratch);
  group->is_in_step = false;
}

static void free_inference(void *state) {
  inference *group = state;
  pbx_arena_free(group->host, &group->arena);
}

static void sql_infer_schema_final(pbx_ctx *ctx, const pbx_call *call) {
  inference *group = sqlite3_aggregate_context(call->context, 0);
  if (group)
    pbx_defer(ctx, free_inference, group);
  else
    group = PBX_NEW(ctx, inference);
  if (group->is_in_step) return;
  pbx_buffer out = {0};
  pbx_write_inferred_schema(ctx, &out, &group->evidence, group->name.size ? group->name : PBX_STR("Inferred"));
  pbx_result_buffer(ctx, call->context, &out, PBX_AS_TEXT);
}

const pbx_function pbx_raw_functions[] = {
    {"pb_extract_raw", 2, 3, 3, PBX_PURE, sql_extract_raw, NULL},
    {"pb_infer_schema", 1, 2, 0, PBX_PURE, sql_infer_schema_step, sql_infer_schema_final},
    {0},
};

// ---- pb_guess_type(blob)

typedef enum { GUESS_TYPE, GUESS_SCORE, GUESS_COLUMN_COUNT } guess_column;

typedef struct {
  pbx_guesses guesses;
  size_t taken;
} guess_scan;

static void start_guesses(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  ((guess_scan *)scan)->guesses = pbx_guess_types(ctx, call->connection->pool, pbx_arg_bytes(ctx, call, 0));
}

static bool next_guess(pbx_ctx *ctx, void *state) {
  (void)ctx;
  guess_scan *scan = state;
  return scan->taken++ < scan->guesses.count;
}

static void give_guess_column(pbx_ctx *ctx, void *state, int column, sqlite3_context *result) {
  const guess_scan *scan = state;
  const pbx_guess *guess = &scan->guesses.items[scan->taken - 1];
  if (column == GUESS_TYPE)
    pbx_result_text(ctx, result, guess->type->full_name);
  else
    sqlite3_result_double(result, guess->score);
}

const pbx_table pbx_guess_type_table = {
    .name = "pb_guess_type",
    .columns = "type, score",
    .arguments = "_blob HIDDEN",
    .column_count = GUESS_COLUMN_COUNT,
    .fewest = 1,
    .most = 1,
    .null_prefix = 1,
    .scan_size = sizeof(guess_scan),
    .start = start_guesses,
    .next = next_guess,
    .column = give_guess_column,
};
