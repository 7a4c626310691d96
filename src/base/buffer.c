#include "base/buffer.h"

#include "base/arena.h"
#include "base/heap.h"

enum { BUFFER_FIRST_SIZE = 2048, BUFFER_DOUBLES_UNTIL = 8 << 20 };

// Callers reserve for the worst case, so only what has been written counts against the limit.
void pbx_buffer_grow(pbx_ctx *ctx, pbx_buffer *buffer, size_t extra) {
  if (buffer->size > BUFFER_DOUBLES_UNTIL / 8) pbx_check_length(ctx, buffer->size, "the result");
  if (extra >= SIZE_MAX - buffer->size) pbx_fail_no_memory(ctx);
  const size_t step = buffer->capacity < BUFFER_DOUBLES_UNTIL ? buffer->capacity : buffer->capacity / 2;
  const size_t wanted = pbx_max(buffer->size + extra + 1, pbx_max(buffer->capacity + step, BUFFER_FIRST_SIZE));
  buffer->data = pbx_heap_resize(ctx, buffer->data, wanted);
  buffer->capacity = pbx_heap_size(buffer->data);
}

void pbx_buffer_free(pbx_ctx *ctx, pbx_buffer *buffer) {
  pbx_heap_free(ctx, buffer->data);
  *buffer = (pbx_buffer){0};
}

void pbx_append_format(pbx_ctx *ctx, pbx_buffer *buffer, const char *format, ...) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  va_list args;
  va_start(args, format);
  const pbx_str text = pbx_vformat(ctx, format, args);
  va_end(args);
  pbx_append_str(ctx, buffer, text);
  pbx_rewind(ctx, mark);
}

pbx_str pbx_buffer_to_arena(pbx_ctx *ctx, pbx_buffer *buffer) {
  const pbx_str copy = pbx_copy_str(ctx, pbx_buffer_str(buffer));
  pbx_buffer_free(ctx, buffer);
  return copy;
}
