// Reads the arguments of a call.
#include "base/arena.h"
#include "base/source.h"
#include "base/suggest.h"
#include "message/validate.h"
#include "sqlite/call.h"
#include "sqlite/input.h"

static _Noreturn void fail_argument(pbx_ctx *ctx, const pbx_call *call, int index, const char *wanted) {
  const bool is_null = sqlite3_value_type(call->args[index]) == SQLITE_NULL;
  pbx_fail(ctx, "argument %d of %s() must be %s, not %s", index + 1, call->name, wanted, is_null ? "NULL" : "a number");
}

// For an empty BLOB SQLite gives NULL, as it does when it has no memory to expand a zeroblob.
static pbx_bytes blob_bytes(pbx_ctx *ctx, sqlite3_value *value) {
  const size_t size = (size_t)sqlite3_value_bytes(value);
  if (size == 0) return PBX_NO_BYTES;
  const uint8_t *data = sqlite3_value_blob(value);
  if (!data) pbx_fail_no_memory(ctx);
  return (pbx_bytes){data, size};
}

pbx_str pbx_arg_text(pbx_ctx *ctx, const pbx_call *call, int index) {
  sqlite3_value *value = call->args[index];
  const int type = sqlite3_value_type(value);
  if (type == SQLITE_BLOB) return pbx_as_str(blob_bytes(ctx, value));
  if (type == SQLITE_NULL) fail_argument(ctx, call, index, "TEXT");
  const char *text = (const char *)sqlite3_value_text(value);
  if (!text) pbx_fail_no_memory(ctx);
  return (pbx_str){text, (size_t)sqlite3_value_bytes(value)};
}

pbx_bytes pbx_arg_bytes(pbx_ctx *ctx, const pbx_call *call, int index) {
  const int type = sqlite3_value_type(call->args[index]);
  if (PBX_LIKELY(type == SQLITE_BLOB)) return blob_bytes(ctx, call->args[index]);
  if (type != SQLITE_TEXT) fail_argument(ctx, call, index, "a BLOB");
  return pbx_as_bytes(pbx_arg_text(ctx, call, index));
}

pbx_bytes pbx_arg_message(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type) {
  const pbx_bytes message = pbx_arg_bytes(ctx, call, index);
  pbx_name_input(ctx, message, type);
  return message;
}

static void check_message_argument(pbx_ctx *ctx, void *state) {
  const pbx_input *input = state;
  pbx_check_message(ctx, input->schema, pbx_bytes_value(input->bytes), 0);
}

pbx_bytes pbx_arg_checked_message(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type) {
  pbx_input input = {.bytes = pbx_arg_message(ctx, call, index, type), .schema = type};
  if (!pbx_attempt(ctx, check_message_argument, &input))
    pbx_fail(ctx, "argument %d of %s(): %s", index + 1, call->name, ctx->message);
  return input.bytes;
}

// ---- Types

typedef struct {
  const pbx_type *type;
  uint64_t generation; // of the connection's pool; `type` is stale in any other
} resolved_type;

static PBX_NOINLINE const pbx_type *resolve_type_argument(pbx_ctx *ctx, const pbx_call *call, int index) {
  const pbx_str name = pbx_arg_text(ctx, call, index);
  const pbx_type *type = pbx_pool_require_type(ctx, pbx_pool_for_call(ctx, call, name), name, PBX_WANT_MESSAGE).message;
  if (!call->keeps_auxdata) return type;
  resolved_type *resolved = sqlite3_malloc(sizeof *resolved);
  if (!resolved) pbx_fail_no_memory(ctx);
  *resolved = (resolved_type){type, pbx_pool_generation(call->connection->pool)};
  sqlite3_set_auxdata(call->context, index, resolved, sqlite3_free);
  return type;
}

const pbx_type *pbx_arg_type(pbx_ctx *ctx, const pbx_call *call, int index) {
  const resolved_type *resolved = call->keeps_auxdata ? sqlite3_get_auxdata(call->context, index) : NULL;
  if (PBX_LIKELY(resolved && resolved->generation == pbx_pool_generation(call->connection->pool)))
    return resolved->type;
  return resolve_type_argument(ctx, call, index);
}

// ---- Options

static unsigned option_flag(pbx_ctx *ctx, const pbx_call *call, pbx_str word, const pbx_option_word *known) {
  for (const pbx_option_word *option = known; option->word; option++)
    if (pbx_str_equal_ignoring_case(word, pbx_str_of(option->word))) return option->flag;

  pbx_suggestion nearest = {.wanted = word};
  const char *all = known->word;
  for (const pbx_option_word *option = known; option->word; option++) {
    pbx_suggest(&nearest, pbx_str_of(option->word));
    if (option > known) all = pbx_format(ctx, "%s, %s", all, option->word).data;
  }
  const char *advice = nearest.best.size ? pbx_did_you_mean(ctx, &nearest) : pbx_format(ctx, "; it has %s", all).data;
  pbx_fail(ctx, "%s() has no option \"%s\"%s", call->name, pbx_excerpt(ctx, word).data, advice);
}

unsigned pbx_arg_options(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_option_word *known) {
  if (!pbx_has_arg(call, index)) return 0;
  const pbx_str text = pbx_arg_text(ctx, call, index);
  unsigned flags = 0;
  for (size_t start = 0, end = 0; start < text.size; start = ++end) {
    while (end < text.size && text.data[end] != ',') end++;
    const pbx_str word = pbx_str_trim(pbx_str_between(text.data + start, text.data + end));
    if (word.size) flags |= option_flag(ctx, call, word, known);
  }
  return flags;
}
