// Quotes and escapes text as a JSON string.
#include "json/string.h"

#include "base/base64.h"
#include "base/utf8.h"

enum {
  JSON_LONGEST_ESCAPE = 6,  // \u001f
  JSON_QUOTE_STRETCH = 1024 // bytes of text for each reservation, which has to assume the worst
};

static uint8_t *json_write_escape(uint8_t *to, uint8_t c) {
  static const uint8_t letters[] = {
      ['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f', ['\r'] = 'r', ['"'] = '"', ['\\'] = '\\'};
  *to++ = '\\';
  if (letters[c]) {
    *to++ = letters[c];
    return to;
  }
  *to++ = 'u';
  *to++ = '0';
  *to++ = '0';
  return (uint8_t *)pbx_hex_encode((char *)to, &c, 1);
}

// `text` is valid UTF-8, though it may be cut within a character.
static uint8_t *json_write_escaped(uint8_t *to, pbx_bytes text) {
  const uint8_t *at = text.data;
  const uint8_t *const end = at + text.size;
  while (at < end) {
    if (end - at >= PBX_JSON_BLOCK) {
      const size_t count = pbx_json_count_unescaped(at);
      memcpy(to, at, PBX_JSON_BLOCK);
      at += count;
      to += count;
      if (count == PBX_JSON_BLOCK) continue;
    }
    const uint8_t c = *at++;
    if (pbx_json_needs_escape(c))
      to = json_write_escape(to, c);
    else
      *to++ = c;
  }
  return to;
}

static void json_append_escaped(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes text) {
  for (size_t done = 0; done < text.size; done += JSON_QUOTE_STRETCH) {
    const pbx_bytes stretch = {text.data + done, pbx_min(text.size - done, JSON_QUOTE_STRETCH)};
    pbx_commit(out, json_write_escaped(pbx_reserve(ctx, out, stretch.size * JSON_LONGEST_ESCAPE), stretch));
    pbx_tick(ctx);
  }
}

bool pbx_json_quote(pbx_ctx *ctx, pbx_buffer *out, pbx_str text) {
  bool is_valid = true;
  pbx_append_char(ctx, out, '"');
  for (;;) {
    const size_t valid = pbx_utf8_valid_prefix(pbx_as_bytes(text));
    json_append_escaped(ctx, out, (pbx_bytes){(const uint8_t *)text.data, valid});
    if (valid == text.size) break;
    pbx_append_text(ctx, out, "\xEF\xBF\xBD");
    text = pbx_str_from(text, valid + 1);
    is_valid = false;
    pbx_tick(ctx);
  }
  pbx_append_char(ctx, out, '"');
  return is_valid;
}
