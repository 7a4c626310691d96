#include "base/arena.h"

#include "base/stretch.h"

#include <stdio.h>

enum {
  ARENA_FIRST_BLOCK = 4 << 10,
  ARENA_LARGEST_STEP = 1 << 20,
  ARENA_LARGEST_SPARE = 256 << 10,
};

struct pbx_arena_block {
  struct pbx_arena_block *older;
  size_t size; // of `memory`, in bytes; a multiple of 8
  uint64_t memory[];
};

static uint8_t *arena_block_end(struct pbx_arena_block *block) { return (uint8_t *)block->memory + block->size; }

static struct pbx_arena_block *resize_arena_block(pbx_ctx *ctx, struct pbx_arena_block *block, size_t size) {
  block = ctx->host->resize(block, sizeof *block + size);
  if (!block) pbx_fail_no_memory(ctx);
  block->size = size;
  return block;
}

static void push_arena_block(pbx_arena *arena, struct pbx_arena_block *block, size_t used) {
  block->older = arena->newest;
  arena->newest = block;
  arena->at = (uint8_t *)block->memory + used;
  arena->end = arena_block_end(block);
}

static size_t aligned_arena_size(pbx_ctx *ctx, size_t size) {
  if (size > SIZE_MAX / 2) pbx_fail_no_memory(ctx);
  return (size + 7) & ~(size_t)7;
}

static struct pbx_arena_block *take_arena_block(pbx_ctx *ctx, pbx_arena *arena, size_t needed) {
  struct pbx_arena_block *block = arena->spare;
  if (block && block->size >= needed) {
    arena->spare = NULL;
    return block;
  }
  const size_t step = arena->newest ? pbx_min(arena->newest->size, ARENA_LARGEST_STEP / 2) * 2 : ARENA_FIRST_BLOCK;
  return resize_arena_block(ctx, NULL, pbx_max(needed, step));
}

void *pbx_alloc_slow(pbx_ctx *ctx, size_t size) {
  const size_t needed = aligned_arena_size(ctx, size);
  struct pbx_arena_block *block = take_arena_block(ctx, ctx->arena, needed);
  push_arena_block(ctx->arena, block, needed);
  return block->memory;
}

// The array has a block to itself, under a small one, its lid. So no mark points into it, and only the lid links to it.
typedef union {
  struct pbx_arena_block *lid;
  uint64_t alignment;
} stretch_header;

void *pbx_stretch(pbx_ctx *ctx, void *memory, size_t size) {
  const size_t needed = sizeof(stretch_header) + aligned_arena_size(ctx, size);
  stretch_header header;
  if (memory) {
    memcpy(&header, (uint8_t *)memory - sizeof header, sizeof header);
    header.lid->older = resize_arena_block(ctx, header.lid->older, needed);
  } else {
    push_arena_block(ctx->arena, resize_arena_block(ctx, NULL, needed), needed);
    header.lid = resize_arena_block(ctx, NULL, ARENA_FIRST_BLOCK);
    push_arena_block(ctx->arena, header.lid, 0);
  }
  return (uint8_t *)memcpy(header.lid->older->memory, &header, sizeof header) + sizeof header;
}

void *pbx_alloc_zeroed(pbx_ctx *ctx, size_t count, size_t item_size) {
  if (count > 1 && count > SIZE_MAX / item_size) pbx_fail_no_memory(ctx);
  return memset(pbx_alloc(ctx, count * item_size), 0, count * item_size);
}

// Of the blocks that it drops, the largest of a modest size becomes the spare.
void pbx_rewind_slow(pbx_ctx *ctx, pbx_mark mark) {
  pbx_arena *arena = ctx->arena;
  while (arena->newest && arena_block_end(arena->newest) != mark.end) {
    struct pbx_arena_block *dropped = arena->newest;
    arena->newest = dropped->older;
    if (dropped->size <= ARENA_LARGEST_SPARE && (!arena->spare || arena->spare->size < dropped->size)) {
      struct pbx_arena_block *smaller = arena->spare;
      arena->spare = dropped;
      dropped = smaller;
    }
    if (dropped) ctx->host->release(dropped);
  }
  arena->end = mark.end;
}

void pbx_arena_free(const pbx_host *host, pbx_arena *arena) {
  while (arena->newest) {
    struct pbx_arena_block *block = arena->newest;
    arena->newest = block->older;
    host->release(block);
  }
  host->release(arena->spare);
  *arena = (pbx_arena){0};
}

void *pbx_grow_list(pbx_ctx *ctx, const void *items, size_t *capacity, size_t item_size) {
  const size_t old_size = *capacity * item_size;
  const size_t grown = *capacity ? *capacity * 2 : 4;
  void *moved = pbx_alloc(ctx, grown * item_size);
  if (old_size) memcpy(moved, items, old_size);
  *capacity = grown;
  return moved;
}

pbx_str pbx_copy_str(pbx_ctx *ctx, pbx_str text) {
  char *copy = pbx_alloc(ctx, text.size + 1);
  if (text.size) memcpy(copy, text.data, text.size);
  copy[text.size] = '\0';
  return (pbx_str){copy, text.size};
}

pbx_str pbx_vformat(pbx_ctx *ctx, const char *format, va_list args) {
  va_list trial;
  va_copy(trial, args);
  const int size = vsnprintf(NULL, 0, format, trial);
  va_end(trial);
  if (size < 0) pbx_fail_no_memory(ctx);
  char *text = pbx_alloc(ctx, (size_t)size + 1);
  (void)vsnprintf(text, (size_t)size + 1, format, args);
  return (pbx_str){text, (size_t)size};
}

pbx_str pbx_format(pbx_ctx *ctx, const char *format, ...) {
  va_list args;
  va_start(args, format);
  const pbx_str text = pbx_vformat(ctx, format, args);
  va_end(args);
  return text;
}
