#include "base/source.h"

#include "base/arena.h"
#include "base/utf8.h"

enum { LONGEST_EXCERPT = 120 };

// Lines are counted only here, so input without errors never pays for them.
pbx_position pbx_locate(pbx_str text, size_t offset) {
  pbx_position where = {1, 1};
  for (size_t at = 0; at < pbx_min(offset, text.size); at++) {
    if (text.data[at] == '\n')
      where = (pbx_position){where.line + 1, 1};
    else if (((uint8_t)text.data[at] & 0xC0) != 0x80)
      where.column++;
  }
  return where;
}

_Noreturn void pbx_fail_at(pbx_ctx *ctx, const pbx_source *source, size_t offset, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  const pbx_position where = pbx_locate(source->text, offset);
  if (source->name.size == 0) pbx_fail(ctx, "%zu:%zu: %s", where.line, where.column, ctx->message);
  pbx_fail(ctx, "%.*s:%zu:%zu: %s", PBX_SHOW(source->name), where.line, where.column, ctx->message);
}

pbx_str pbx_excerpt(pbx_ctx *ctx, pbx_str text) {
  if (text.size <= LONGEST_EXCERPT) return pbx_copy_str(ctx, text);
  size_t size = LONGEST_EXCERPT;
  while (size > 0 && ((uint8_t)text.data[size] & 0xC0) == 0x80) size--;
  return pbx_format(ctx, "%.*s...", (int)size, text.data);
}

static uint32_t utf16_unit(const uint8_t *at, bool is_big_endian) {
  return (uint32_t)at[!is_big_endian] << 8 | at[is_big_endian];
}

static pbx_str decode_utf16(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  const bool is_big_endian = saved.data[0] == 0xFE;
  uint8_t *const start = pbx_alloc(ctx, saved.size / 2 * 3);
  uint8_t *to = start;
  const char *fault = saved.size % 2 ? "the UTF-16 text ends in the middle of a character" : NULL;
  for (size_t at = 2; at + 2 <= saved.size; at += 2) {
    uint32_t code_point = utf16_unit(saved.data + at, is_big_endian);
    const uint32_t next = at + 4 <= saved.size ? utf16_unit(saved.data + at + 2, is_big_endian) : 0;
    if (pbx_is_high_surrogate(code_point) && pbx_is_low_surrogate(next)) {
      code_point = pbx_join_surrogates(code_point, next);
      at += 2;
    } else if (pbx_is_high_surrogate(code_point) || pbx_is_low_surrogate(code_point)) {
      fault = "the UTF-16 text has half of a surrogate pair";
      break;
    }
    to = pbx_utf8_encode(to, code_point);
  }
  const pbx_source decoded = {name, pbx_as_str(pbx_bytes_between(start, to))};
  if (fault) pbx_fail_at(ctx, &decoded, decoded.text.size, "%s", fault);
  return decoded.text;
}

pbx_str pbx_decode_text(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  const pbx_source source = {name, pbx_as_str(saved)};
  const uint8_t *data = saved.data;
  if (saved.size < 2 || (data[0] && data[1] && data[0] < 0xEF)) return source.text;
  if (pbx_str_starts_with(source.text, PBX_STR("\xEF\xBB\xBF"))) return pbx_str_from(source.text, 3);
  if (pbx_str_starts_with(source.text, PBX_STR("\xFF\xFE\0\0")) ||
      pbx_str_starts_with(source.text, PBX_STR("\0\0\xFE\xFF")))
    pbx_fail_at(ctx, &source, 0, "the text is UTF-32; save it as UTF-8");
  if ((data[0] == 0xFF && data[1] == 0xFE) || (data[0] == 0xFE && data[1] == 0xFF))
    return decode_utf16(ctx, name, saved);
  if (saved.size >= 4 && !data[0] == !data[2] && !data[1] == !data[3] && !data[0] != !data[1])
    pbx_fail_at(ctx, &source, 0, "the text looks like UTF-16 without a byte order mark; save it as UTF-8");
  return source.text;
}

pbx_str pbx_with_line_feeds(pbx_ctx *ctx, pbx_str text) {
  if (memchr(text.data, '\n', text.size) || !memchr(text.data, '\r', text.size)) return text;
  char *copy = pbx_alloc(ctx, text.size);
  for (size_t i = 0; i < text.size; i++) copy[i] = (char)(text.data[i] == '\r' ? '\n' : text.data[i]);
  return (pbx_str){copy, text.size};
}

pbx_source pbx_decode_commented_text(pbx_ctx *ctx, pbx_bytes saved) {
  pbx_source source = {.name = PBX_STR("")};
  const pbx_str text = source.text = pbx_decode_text(ctx, source.name, saved);
  if (memchr(text.data, '\n', text.size) || !memchr(text.data, '#', text.size)) return source;
  const char *first = memchr(text.data, '\r', text.size);
  if (first && memchr(first + 1, '\r', text.size - (size_t)(first + 1 - text.data)))
    source.text = pbx_with_line_feeds(ctx, text);
  return source;
}
