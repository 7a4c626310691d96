// Passes over the value of a reserved or unknown field, checking only its syntax.
#include "text/parser.h"

static const char *text_skip_scalar(pbx_text_parser *parser, const char *at) {
  if (pbx_text_is_quote(pbx_text_peek(parser, at))) {
    parser->scratch.size = 0;
    return pbx_text_read_strings(parser, at, &parser->scratch);
  }
  if (pbx_text_peek(parser, at) == '-') at = pbx_text_step(parser, at);
  pbx_number_literal number;
  if (pbx_starts_number(at, parser->end)) return pbx_text_skip_space(parser, pbx_text_read_number(parser, at, &number));
  const pbx_str word = pbx_text_word(parser, at);
  if (word.size == 0) pbx_text_fail_expected(parser, at, "a value");
  return pbx_text_skip_space(parser, at + word.size);
}

// message = "{" { field } "}" | "<" { field } ">"
static const char *text_skip_message(pbx_text_parser *parser, const char *at, unsigned depth) {
  if (depth > PBX_MAX_DEPTH) pbx_text_fail_too_deep(parser, at);
  const char closer = pbx_text_closer_of(*at);
  for (at = pbx_text_step(parser, at); pbx_text_peek(parser, at) != closer;) {
    pbx_str name = pbx_text_word(parser, at);
    if (pbx_text_peek(parser, at) == '[')
      at = pbx_text_read_bracketed(parser, at, &name);
    else if (name.size && (pbx_is_name_start(*at) || parser->options->ignore_unknown))
      at = pbx_text_skip_space(parser, at + name.size);
    else
      pbx_text_fail_in_body(parser, at, closer);
    size_t count = 0;
    at = pbx_text_skip_separator(parser, pbx_text_skip_field(parser, at, depth, &count));
  }
  return pbx_text_step(parser, at);
}

// value = message | scalar | "[" [ value { "," value } ] "]"
static const char *text_skip_value(pbx_text_parser *parser, const char *at, unsigned depth, bool has_colon,
                                   size_t *count) {
  pbx_tick(parser->ctx);
  if (pbx_text_peek(parser, at) != '[') {
    ++*count;
    if (pbx_text_closer_of(pbx_text_peek(parser, at))) return text_skip_message(parser, at, depth + 1);
    if (!has_colon) pbx_text_fail_expected(parser, at, "\":\" or \"{\"");
    return text_skip_scalar(parser, at);
  }
  if (depth > PBX_MAX_DEPTH) pbx_text_fail_too_deep(parser, at);
  at = pbx_text_step(parser, at);
  if (pbx_text_peek(parser, at) == ']') return pbx_text_step(parser, at);
  do {
    const bool is_list_in_list = pbx_text_peek(parser, at) == '[';
    at = text_skip_value(parser, at, depth + is_list_in_list, has_colon, count);
  } while (pbx_text_continues_list(parser, &at));
  return at;
}

const char *pbx_text_skip_field(pbx_text_parser *parser, const char *at, unsigned depth, size_t *count) {
  const bool has_colon = pbx_text_peek(parser, at) == ':';
  return text_skip_value(parser, has_colon ? pbx_text_step(parser, at) : at, depth, has_colon, count);
}
