// Bytes that grow at the end. All zeros is an empty buffer.
//
// The memory is a heap block of the context, so use one context for a buffer's whole life. Growing far past the host's
// limit on length fails.
#ifndef PBX_BASE_BUFFER_H
#define PBX_BASE_BUFFER_H

#include "base/context.h"

typedef struct {
  uint8_t *data;
  size_t size, capacity;
} pbx_buffer;

void pbx_buffer_grow(pbx_ctx *ctx, pbx_buffer *buffer, size_t extra);
void pbx_buffer_free(pbx_ctx *ctx, pbx_buffer *buffer);

// Makes room for `extra` bytes and returns where they go. pbx_commit then says where the writing ended.
static inline uint8_t *pbx_reserve(pbx_ctx *ctx, pbx_buffer *buffer, size_t extra) {
  if (PBX_UNLIKELY(extra >= buffer->capacity - buffer->size)) pbx_buffer_grow(ctx, buffer, extra);
  return buffer->data + buffer->size;
}

static inline void pbx_commit(pbx_buffer *buffer, const void *end) {
  buffer->size = (size_t)((const uint8_t *)end - buffer->data);
}

// `data` must not lie in the buffer.
static inline void pbx_append(pbx_ctx *ctx, pbx_buffer *buffer, const void *data, size_t size) {
  if (size == 0) return;
  memcpy(pbx_reserve(ctx, buffer, size), data, size);
  buffer->size += size;
}

static inline void pbx_append_bytes(pbx_ctx *ctx, pbx_buffer *buffer, pbx_bytes bytes) {
  pbx_append(ctx, buffer, bytes.data, bytes.size);
}

static inline void pbx_append_str(pbx_ctx *ctx, pbx_buffer *buffer, pbx_str text) {
  pbx_append(ctx, buffer, text.data, text.size);
}

static inline void pbx_append_text(pbx_ctx *ctx, pbx_buffer *buffer, const char *text) {
  pbx_append(ctx, buffer, text, strlen(text));
}

static inline void pbx_append_char(pbx_ctx *ctx, pbx_buffer *buffer, char c) {
  *pbx_reserve(ctx, buffer, 1) = (uint8_t)c;
  buffer->size++;
}

void pbx_append_format(pbx_ctx *ctx, pbx_buffer *buffer, const char *format, ...) PBX_PRINTF(3, 4);

// Good until the buffer grows. The pointer is never NULL.
static inline pbx_bytes pbx_buffer_bytes(const pbx_buffer *buffer) {
  return buffer->data ? (pbx_bytes){buffer->data, buffer->size} : PBX_NO_BYTES;
}

static inline pbx_str pbx_buffer_str(const pbx_buffer *buffer) { return pbx_as_str(pbx_buffer_bytes(buffer)); }

// Frees the buffer and returns its content as a copy in the arena, followed by a zero byte.
pbx_str pbx_buffer_to_arena(pbx_ctx *ctx, pbx_buffer *buffer);

#endif
