// pb_to_json and pb_from_json.
#include "sqlite/registry.h"
#include "json/parse.h"
#include "json/print.h"

// pb_to_json(blob, type [, options])
static void sql_to_json(pbx_ctx *ctx, const pbx_call *call) {
  static const pbx_option_word options[] = {
      {"defaults", PBX_JSON_DEFAULTS},
      {"proto_names", PBX_JSON_PROTO_NAMES},
      {"enum_numbers", PBX_JSON_ENUM_NUMBERS},
      {"int64_numbers", PBX_JSON_INT64_NUMBERS},
      {"pretty", PBX_JSON_PRETTY},
      {"hex_bytes", PBX_JSON_HEX_BYTES},
      {0},
  };
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  const unsigned flags = pbx_arg_options(ctx, call, 2, options);
  pbx_buffer json = {0};
  pbx_json_print_message(ctx, &json, type, pbx_bytes_value(pbx_arg_message(ctx, call, 0, type)), 0, flags);
  pbx_result_buffer(ctx, call->context, &json, PBX_AS_JSON);
}

// pb_from_json(json, type [, options])
static void sql_from_json(pbx_ctx *ctx, const pbx_call *call) {
  static const pbx_option_word options[] = {
      {"ignore_unknown", PBX_JSON_IGNORE_UNKNOWN},
      {"partial", PBX_JSON_PARTIAL},
      {"hex_bytes", PBX_JSON_HEX_BYTES},
      {0},
  };
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  const unsigned flags = pbx_arg_options(ctx, call, 2, options);
  pbx_builder builder = {0};
  pbx_json_parse_message(ctx, &builder, type, pbx_as_bytes(pbx_arg_text(ctx, call, 0)), 0, flags);
  pbx_result_buffer(ctx, call->context, pbx_builder_finish(ctx, &builder), PBX_AS_BLOB);
}

const pbx_function pbx_json_functions[] = {
    {"pb_to_json", 2, 3, 2, PBX_RETURNS_JSON, sql_to_json, NULL},
    {"pb_from_json", 2, 3, 2, PBX_PURE, sql_from_json, NULL},
    {0},
};
