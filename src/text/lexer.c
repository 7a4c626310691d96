// The tokens of the text format.
#include "text/parser.h"
#include "text/url.h"

static const char *text_end_of_line(const char *at, const char *end) {
  const char *line_feed = memchr(at, '\n', (size_t)(end - at));
  return line_feed ? line_feed : end;
}

// Returns `at` if no comment starts there.
static const char *text_skip_comment(const pbx_text_parser *parser, const char *at) {
  const char *const end = parser->end;
  if (!parser->options->is_in_proto_file) {
    if (*at != '#') return at;
    const char *line_end = text_end_of_line(at, end);
    const char *zero = memchr(at, '\0', (size_t)(line_end - at));
    return zero ? zero : line_end;
  }
  if (*at != '/' || end - at < 2) return at;
  if (at[1] == '/') return text_end_of_line(at, end);
  for (const char *star = at + 2; at[1] == '*' && end - star >= 2; star++)
    if (star[0] == '*' && star[1] == '/') return star + 2;
  return at;
}

const char *pbx_text_skip_space_slow(const pbx_text_parser *parser, const char *at) {
  for (;;) {
    while (at < parser->end && pbx_is_space(*at)) at++;
    if (at == parser->end || pbx_text_starts_token(*at)) return at;
    const char *after = text_skip_comment(parser, at);
    if (after == at) return at;
    at = after;
    pbx_tick(parser->ctx);
  }
}

pbx_str pbx_text_word(const pbx_text_parser *parser, const char *at) {
  const char *end = at;
  while (end < parser->end && pbx_is_name_part(*end)) end++;
  return pbx_str_between(at, end);
}

const char *pbx_text_read_strings(pbx_text_parser *parser, const char *at, pbx_buffer *out) {
  do {
    const pbx_string_dialect dialect =
        parser->options->is_in_proto_file ? PBX_PROTO_FILE_STRING : PBX_TEXT_FORMAT_STRING;
    const pbx_scan scan = pbx_scan_string(parser->ctx, at, parser->end, dialect, out);
    if (scan.problem) pbx_text_fail(parser, scan.end, "%s", scan.problem);
    at = pbx_text_skip_space(parser, scan.end);
  } while (pbx_text_is_quote(pbx_text_peek(parser, at)));
  return at;
}

const char *pbx_text_read_number(const pbx_text_parser *parser, const char *at, pbx_number_literal *number) {
  const pbx_scan scan = pbx_scan_number(at, parser->end, number);
  if (scan.problem) pbx_text_fail(parser, scan.end, "%s", scan.problem);
  return scan.end;
}

const char *pbx_text_read_bracketed(pbx_text_parser *parser, const char *at, pbx_str *name) {
  const char *const opening = at;
  parser->scratch.size = 0;
  for (at = pbx_text_step(parser, at); pbx_is_url_character(pbx_text_peek(parser, at)); at = pbx_text_step(parser, at))
    pbx_append_char(parser->ctx, &parser->scratch, *at);
  *name = pbx_buffer_str(&parser->scratch);
  if (name->size == 0) pbx_text_fail_expected(parser, at, "an extension's name or a type URL");
  if (pbx_text_peek(parser, at) != ']') pbx_text_fail_expected(parser, at, "\"]\"");
  if (!pbx_is_dotted_name(*name) && !pbx_is_type_url(*name))
    pbx_text_fail(parser, opening, "\"%s\" is neither a full name nor a type URL",
                  pbx_excerpt(parser->ctx, *name).data);
  return pbx_text_step(parser, at);
}

pbx_str pbx_text_header_type(pbx_str text) {
  const pbx_str key = PBX_STR("proto-message");
  const char *const end = text.data + text.size;
  for (const char *at = text.data; at < end; at += at < end) {
    const char *line_end = text_end_of_line(at, end);
    pbx_str line = pbx_str_trim(pbx_str_between(at, line_end));
    at = line_end;
    if (line.size == 0) continue;
    if (line.data[0] != '#') break;
    line = pbx_str_trim(pbx_str_from(line, 1));
    if (!pbx_str_starts_with(line, key)) continue;
    line = pbx_str_trim(pbx_str_from(line, key.size));
    if (!pbx_str_starts_with(line, PBX_STR(":"))) continue;
    line = pbx_str_trim(pbx_str_from(line, 1));
    size_t size = 0;
    while (size < line.size && pbx_is_url_character(line.data[size])) size++;
    return (pbx_str){line.data, size};
  }
  return (pbx_str){text.data, 0};
}
