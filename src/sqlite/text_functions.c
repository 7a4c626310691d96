// pb_to_text and pb_from_text.
#include "schema/pool.h"
#include "sqlite/registry.h"
#include "text/parse.h"
#include "text/print.h"

// pb_to_text(blob [, type [, options]])
static void sql_to_text(pbx_ctx *ctx, const pbx_call *call) {
  static const pbx_option_word words[] = {
      {"single_line", PBX_TEXT_SINGLE_LINE},
      {"no_unknown", PBX_TEXT_NO_UNKNOWN},
      {"protoc", PBX_TEXT_AS_PROTOC},
      {0},
  };
  const pbx_type *type = call->count > 1 ? pbx_arg_type(ctx, call, 1) : NULL;
  const unsigned flags = pbx_arg_options(ctx, call, 2, words);
  const pbx_bytes message = pbx_arg_message(ctx, call, 0, type);
  pbx_buffer out = {0};
  if (type)
    pbx_print_text(ctx, &out, type, pbx_bytes_value(message), 0, flags);
  else
    pbx_print_raw_text(ctx, &out, message);
  pbx_result_buffer(ctx, call->context, &out, PBX_AS_TEXT);
}

static const pbx_type *type_in_text_header(pbx_ctx *ctx, const pbx_call *call, pbx_str text) {
  const pbx_str name = pbx_text_header_type(text);
  if (name.size == 0)
    pbx_fail(ctx, "%s() needs a type: as its second argument, or in a first line \"# proto-message: NAME\"",
             call->name);
  return pbx_pool_require_type(ctx, pbx_pool_for_call(ctx, call, name), name, PBX_WANT_MESSAGE).message;
}

// pb_from_text(text [, type [, options]])
static void sql_from_text(pbx_ctx *ctx, const pbx_call *call) {
  enum { IGNORE_UNKNOWN = 1, PARTIAL = 2 };
  static const pbx_option_word words[] = {{"ignore_unknown", IGNORE_UNKNOWN}, {"partial", PARTIAL}, {0}};
  const unsigned flags = pbx_arg_options(ctx, call, 2, words);
  const pbx_text_parse_options options = {.ignore_unknown = flags & IGNORE_UNKNOWN, .partial = flags & PARTIAL};
  const pbx_source source = pbx_decode_commented_text(ctx, pbx_as_bytes(pbx_arg_text(ctx, call, 0)));
  const pbx_type *type = call->count > 1 ? pbx_arg_type(ctx, call, 1) : type_in_text_header(ctx, call, source.text);
  pbx_buffer out = {0};
  pbx_parse_text(ctx, &out, &source, source.text, type, &options);
  pbx_result_buffer(ctx, call->context, &out, PBX_AS_BLOB);
}

const pbx_function pbx_text_functions[] = {
    {"pb_to_text", 1, 3, 2, PBX_PURE, sql_to_text, NULL},
    {"pb_from_text", 1, 3, 2, PBX_PURE, sql_from_text, NULL},
    {0},
};
