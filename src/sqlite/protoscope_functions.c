// pb_to_protoscope and pb_from_protoscope.
#include "protoscope/protoscope.h"
#include "sqlite/registry.h"

// pb_to_protoscope(blob [, type])
static void sql_to_protoscope(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = call->count > 1 ? pbx_arg_type(ctx, call, 1) : NULL;
  pbx_buffer out = {0};
  pbx_print_protoscope(ctx, &out, type, pbx_arg_bytes(ctx, call, 0));
  pbx_result_buffer(ctx, call->context, &out, PBX_AS_TEXT);
}

// pb_from_protoscope(text)
static void sql_from_protoscope(pbx_ctx *ctx, const pbx_call *call) {
  pbx_source source = {.name = PBX_STR("")};
  source.text = pbx_decode_text(ctx, source.name, pbx_as_bytes(pbx_arg_text(ctx, call, 0)));
  pbx_builder builder = {0};
  pbx_parse_protoscope(ctx, &builder, &source);
  pbx_result_buffer(ctx, call->context, pbx_builder_finish(ctx, &builder), PBX_AS_BLOB);
}

const pbx_function pbx_protoscope_functions[] = {
    {"pb_to_protoscope", 1, 2, 2, PBX_PURE, sql_to_protoscope, NULL},
    {"pb_from_protoscope", 1, 1, 1, PBX_PURE, sql_from_protoscope, NULL},
    {0},
};
