#include "json/indent.h"

static void json_append_line_break(pbx_ctx *ctx, pbx_buffer *out, size_t level) {
  uint8_t *to = pbx_reserve(ctx, out, 1 + 2 * level);
  *to = '\n';
  memset(to + 1, ' ', 2 * level);
  out->size += 1 + 2 * level;
}

static bool json_is_opener(uint8_t c) { return c == '{' || c == '['; }
static bool json_is_closer(uint8_t c) { return c == '}' || c == ']'; }

// A string, a bare word or number, an empty array or object, or one mark of punctuation.
static const uint8_t *json_token_end(const uint8_t *at, const uint8_t *end) {
  if (*at == '"') {
    for (at++; *at != '"'; at++) at += *at == '\\';
    return at + 1;
  }
  if (json_is_opener(*at)) return at + 1 + json_is_closer(at[1]);
  if (json_is_closer(*at) || *at == ',' || *at == ':') return at + 1;
  while (at < end && *at != ',' && !json_is_closer(*at)) at++;
  return at;
}

void pbx_json_indent(pbx_ctx *ctx, pbx_buffer *out, size_t start) {
  pbx_buffer compact = *out;
  *out = (pbx_buffer){0};
  pbx_append(ctx, out, compact.data, start);
  const uint8_t *const end = compact.data + compact.size;
  size_t level = 0;
  for (const uint8_t *at = compact.data + start; at < end;) {
    const pbx_bytes token = pbx_bytes_between(at, json_token_end(at, end));
    if (json_is_closer(*at)) json_append_line_break(ctx, out, --level);
    pbx_append_bytes(ctx, out, token);
    if (json_is_opener(*at) && token.size == 1) json_append_line_break(ctx, out, ++level);
    if (*at == ',') json_append_line_break(ctx, out, level);
    if (*at == ':') pbx_append_char(ctx, out, ' ');
    at += token.size;
    pbx_tick(ctx);
  }
  pbx_buffer_free(ctx, &compact);
}
