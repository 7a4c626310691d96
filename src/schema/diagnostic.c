#include "schema/diagnostic.h"

#include "base/arena.h"

// In bytes. A longer line is cut on either side of the place.
enum { SHOWN_ON_EACH_SIDE = 80, LONGEST_SHOWN_REASON = 1000 };

static bool continues_character(char c) { return ((uint8_t)c & 0xC0) == 0x80; }
static bool ends_shown_line(char c) { return c == '\n' || c == '\r'; }

static pbx_str line_around(pbx_str text, size_t offset) {
  size_t start = offset;
  size_t end = offset;
  while (start > 0 && offset - start < SHOWN_ON_EACH_SIDE && !ends_shown_line(text.data[start - 1])) start--;
  while (start < offset && (continues_character(text.data[start]) || pbx_is_space(text.data[start]))) start++;
  while (end < text.size && end - offset < SHOWN_ON_EACH_SIDE && !ends_shown_line(text.data[end])) end++;
  while (end > offset && end < text.size && continues_character(text.data[end])) end--;
  return (pbx_str){text.data + start, end - start};
}

_Noreturn void pbx_fail_in_proto(pbx_ctx *ctx, const pbx_source *source, size_t offset, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);

  offset = pbx_min(offset, source->text.size);
  const pbx_str line = line_around(source->text, offset);
  if (line.size == 0) pbx_fail_at(ctx, source, offset, "%s", ctx->message);
  char shown[2 * SHOWN_ON_EACH_SIDE];
  int indent = 0;
  for (size_t i = 0; i < line.size; i++) {
    shown[i] = (char)((uint8_t)line.data[i] < ' ' ? ' ' : line.data[i]);
    indent += line.data + i < source->text.data + offset && !continues_character(line.data[i]);
  }
  pbx_fail_at(ctx, source, offset, "%.*s\n  %.*s\n  %*s^", LONGEST_SHOWN_REASON, ctx->message, (int)line.size, shown,
              indent, "");
}
