// Words the errors of the text parser: the place, the path of the field, and what was found.
#include "base/arena.h"
#include "schema/diagnostic.h"
#include "text/parser.h"

enum { TEXT_PATH_ENDS = 6 }; // of a longer path, so many steps are shown at each end

// The parser counts no elements as it goes, so this reads the level again up to the current field.
static size_t text_element_index(const pbx_text_parser *failed, const pbx_text_level *level) {
  pbx_text_parser parser = {
      .ctx = failed->ctx, .end = failed->end, .options = failed->options, .source = failed->source};
  size_t index = level->list_index;
  for (const char *at = level->start; at < level->field_start;) {
    const pbx_field *field;
    pbx_str name;
    size_t count = 0;
    at = pbx_text_read_field_name(&parser, at, level->type, &field, &name);
    at = pbx_text_skip_separator(&parser, pbx_text_skip_field(&parser, at, level->depth, &count));
    if (field == level->field) index += count;
  }
  return index;
}

// `inner` is the message that `level` is reading, if any. Without a field, that is the content of an Any.
static const char *text_path_step(const pbx_text_parser *parser, const pbx_text_level *level,
                                  const pbx_text_level *inner) {
  pbx_ctx *ctx = parser->ctx;
  const pbx_field *field = level->field;
  if (!field) return inner ? pbx_format(ctx, "(%s)", inner->type->full_name.data).data : NULL;
  const char *name = field->is_extension ? pbx_format(ctx, "(%s)", field->full_name.data).data : field->name.data;
  return field->is_repeated ? pbx_format(ctx, "%s[%zu]", name, text_element_index(parser, level)).data : name;
}

// "items[1].price: ", or nothing at the top.
static const char *text_path_prefix(const pbx_text_parser *parser) {
  const char *path = "";
  size_t count = 0;
  const pbx_text_level *inner = NULL;
  for (const pbx_text_level *level = parser->level; level; inner = level, level = level->outer) {
    if (count >= TEXT_PATH_ENDS && level->depth > TEXT_PATH_ENDS) continue;
    const bool is_gap = count >= TEXT_PATH_ENDS && level->depth == TEXT_PATH_ENDS;
    const char *step = is_gap ? "." : text_path_step(parser, level, inner);
    if (step) path = pbx_format(parser->ctx, "%s%s%s", step, count++ ? "." : ": ", path).data;
  }
  return path;
}

_Noreturn void pbx_text_fail(const pbx_text_parser *parser, const char *at, const char *format, ...) {
  va_list args;
  va_start(args, format);
  const pbx_str reason = pbx_vformat(parser->ctx, format, args);
  va_end(args);
  const size_t offset = (size_t)(at - parser->source->text.data);
  if (parser->options->is_in_proto_file)
    pbx_fail_in_proto(parser->ctx, parser->source, offset, "%s%s", text_path_prefix(parser), reason.data);
  pbx_fail_at(parser->ctx, parser->source, offset, "%s%s", text_path_prefix(parser), reason.data);
}

static const char *text_describe_token(const pbx_text_parser *parser, const char *at) {
  pbx_ctx *ctx = parser->ctx;
  if (at == parser->end) return parser->options->is_in_proto_file ? "the end of the value" : "the end of the text";
  if (pbx_text_is_quote(*at)) return "a string";
  uint32_t code_point;
  if (!pbx_utf8_decode((const uint8_t *)at, (const uint8_t *)parser->end, &code_point))
    return pbx_format(ctx, "the byte 0x%02X", (uint8_t)*at).data;
  if (code_point < ' ' || code_point > '~') return pbx_format(ctx, "the character U+%04X", (unsigned)code_point).data;

  pbx_str token = pbx_text_word(parser, at);
  pbx_number_literal number;
  if (pbx_starts_number(at, parser->end)) token = pbx_str_between(at, pbx_scan_number(at, parser->end, &number).end);
  token.size = pbx_max(token.size, 1);
  return pbx_format(ctx, "\"%s\"", pbx_excerpt(ctx, token).data).data;
}

_Noreturn void pbx_text_fail_expected(const pbx_text_parser *parser, const char *at, const char *wanted) {
  pbx_text_fail(parser, at, "expected %s, but found %s", wanted, text_describe_token(parser, at));
}

static const char *text_advice_in_body(const pbx_text_parser *parser, const char *at) {
  const char c = pbx_text_peek(parser, at);
  if (parser->options->is_in_proto_file) return "";
  if (c == '/') return "; comments start with #";
  const bool is_first = parser->level->depth == 0 && at == parser->level->start;
  if (!is_first || c != '{') return "";
  if (pbx_text_peek(parser, pbx_text_step(parser, at)) == '"')
    return "; this looks like JSON, which pb_from_json reads";
  return "; the outermost message has no braces";
}

_Noreturn void pbx_text_fail_in_body(const pbx_text_parser *parser, const char *at, char closer) {
  const char *alternative = closer ? pbx_format(parser->ctx, " or \"%c\"", closer).data : "";
  pbx_text_fail(parser, at, "expected a field name%s, but found %s%s", alternative, text_describe_token(parser, at),
                text_advice_in_body(parser, at));
}

_Noreturn void pbx_text_fail_too_deep(const pbx_text_parser *parser, const char *at) {
  pbx_text_fail(parser, at, "nesting is deeper than %d levels", PBX_MAX_DEPTH);
}
