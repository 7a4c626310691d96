// Allocation from the context's current arena. Nothing is freed by itself: an arena is rewound or freed whole.
#ifndef PBX_BASE_ARENA_H
#define PBX_BASE_ARENA_H

#include "base/context.h"

void *pbx_alloc_slow(pbx_ctx *ctx, size_t size);

// Not zeroed. Aligned to 8 bytes, and never NULL.
static inline void *pbx_alloc(pbx_ctx *ctx, size_t size) {
  pbx_arena *arena = ctx->arena;
  if (PBX_UNLIKELY(size >= (size_t)((uintptr_t)arena->end - (uintptr_t)arena->at))) return pbx_alloc_slow(ctx, size);
  void *memory = arena->at;
  arena->at += (size + 7) & ~(size_t)7;
  return memory;
}

void *pbx_alloc_zeroed(pbx_ctx *ctx, size_t count, size_t item_size);

#define PBX_NEW(ctx, type) ((type *)pbx_alloc_zeroed(ctx, 1, sizeof(type)))
#define PBX_NEW_ARRAY(ctx, type, count) ((type *)pbx_alloc_zeroed(ctx, count, sizeof(type)))

// Each result is followed by a zero byte, so its `data` is also a C string.
pbx_str pbx_copy_str(pbx_ctx *ctx, pbx_str text);
pbx_str pbx_format(pbx_ctx *ctx, const char *format, ...) PBX_PRINTF(2, 3);
pbx_str pbx_vformat(pbx_ctx *ctx, const char *format, va_list args) PBX_PRINTF(2, 0);

static inline pbx_bytes pbx_copy_bytes(pbx_ctx *ctx, pbx_bytes bytes) {
  return pbx_as_bytes(pbx_copy_str(ctx, pbx_as_str(bytes)));
}

// Makes `arena` the current one, for what must outlive the call, and returns the one to go back to.
static inline pbx_arena *pbx_use_arena(pbx_ctx *ctx, pbx_arena *arena) {
  pbx_arena *previous = ctx->arena;
  ctx->arena = arena;
  return previous;
}

// Leaves it empty and usable. The pbx_arena itself may lie in its own memory only if the caller passes a copy.
void pbx_arena_free(const pbx_host *host, pbx_arena *arena);

// A point in the current arena. All zeros is its start.
typedef struct {
  uint8_t *at, *end;
} pbx_mark;

static inline pbx_mark pbx_mark_arena(const pbx_ctx *ctx) { return (pbx_mark){ctx->arena->at, ctx->arena->end}; }

void pbx_rewind_slow(pbx_ctx *ctx, pbx_mark mark);

// Frees all that was allocated since `mark`.
static inline void pbx_rewind(pbx_ctx *ctx, pbx_mark mark) {
  if (PBX_UNLIKELY(ctx->arena->end != mark.end)) pbx_rewind_slow(ctx, mark);
  ctx->arena->at = mark.at;
}

// A list that grows in the current arena. All zeros is empty. Growing moves the items.
#define PBX_LIST(type)                                                                                                 \
  struct {                                                                                                             \
    type *items;                                                                                                       \
    size_t count, capacity;                                                                                            \
  }

void *pbx_grow_list(pbx_ctx *ctx, const void *items, size_t *capacity, size_t item_size);

// Appends the value that follows `list`, which is an lvalue without side effects. The value must not grow the list.
#define PBX_PUSH(ctx, list, ...)                                                                                       \
  do {                                                                                                                 \
    if ((list).count == (list).capacity)                                                                               \
      (list).items = pbx_grow_list(ctx, (list).items, &(list).capacity, sizeof *(list).items);                         \
    (list).items[(list).count] = (__VA_ARGS__);                                                                        \
    (list).count++;                                                                                                    \
  } while (0)

#endif
