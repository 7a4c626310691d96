// pb_valid, pb_error, pb_canonical and pb_version.
#include "message/canonical.h"
#include "message/validate.h"
#include "sqlite/input.h"
#include "sqlite/registry.h"

typedef struct {
  const pbx_type *type;
  pbx_bytes message;
} validation;

static validation validation_of(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = call->count > 1 ? pbx_arg_type(ctx, call, 1) : NULL;
  return (validation){type, pbx_arg_bytes(ctx, call, 0)};
}

static void run_validation(pbx_ctx *ctx, void *state) {
  const validation *job = state;
  pbx_validate(ctx, job->type, job->message);
}

// pb_valid(blob [, type])
static void sql_valid(pbx_ctx *ctx, const pbx_call *call) {
  validation job = validation_of(ctx, call);
  sqlite3_result_int(call->context, pbx_attempt(ctx, run_validation, &job));
}

// pb_error(blob [, type])
static void sql_error(pbx_ctx *ctx, const pbx_call *call) {
  validation job = validation_of(ctx, call);
  pbx_name_input(ctx, job.message, job.type);
  if (!pbx_attempt(ctx, run_validation, &job)) pbx_result_text(ctx, call->context, pbx_str_of(ctx->message));
}

// pb_canonical(blob, type)
static void sql_canonical(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  pbx_builder builder = {0};
  pbx_build_canonical(ctx, &builder, type, pbx_bytes_value(pbx_arg_message(ctx, call, 0, type)), 0);
  pbx_result_buffer(ctx, call->context, pbx_builder_finish(ctx, &builder), PBX_AS_BLOB);
}

// pb_version()
static void sql_version(pbx_ctx *ctx, const pbx_call *call) {
  pbx_result_text(ctx, call->context, PBX_STR(PBX_VERSION));
}

const pbx_function pbx_message_functions[] = {
    {"pb_valid", 1, 2, 2, PBX_PURE, sql_valid, NULL},
    {"pb_error", 1, 2, 2, PBX_PURE, sql_error, NULL},
    {"pb_canonical", 2, 2, 2, PBX_PURE, sql_canonical, NULL},
    {"pb_version", 0, 0, 0, PBX_PURE, sql_version, NULL},
    {0},
};
