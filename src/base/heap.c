#include "base/heap.h"

// A few freed blocks are kept, so that a query does not allocate for each row.
enum { HEAP_MOST_SPARES = 4, HEAP_LARGEST_SPARE = 128 << 10 };

struct pbx_heap_block {
  struct pbx_heap_block *next, *previous;
  size_t size; // of `memory`, in bytes
  uint64_t memory[];
};

void *pbx_heap_allocation(void *memory) { return (uint8_t *)memory - offsetof(struct pbx_heap_block, memory); }

size_t pbx_heap_size(const void *memory) {
  const struct pbx_heap_block *block = pbx_heap_allocation((void *)memory);
  return block->size;
}

static void link_heap_block(pbx_ctx *ctx, struct pbx_heap_block *block) {
  block->previous = NULL;
  block->next = ctx->blocks;
  if (block->next) block->next->previous = block;
  ctx->blocks = block;
}

void pbx_heap_disown(pbx_ctx *ctx, void *memory) {
  const struct pbx_heap_block *block = pbx_heap_allocation(memory);
  if (block->next) block->next->previous = block->previous;
  *(block->previous ? &block->previous->next : &ctx->blocks) = block->next;
}

static struct pbx_heap_block *take_spare_heap_block(pbx_ctx *ctx) {
  struct pbx_heap_block *block = ctx->spare_blocks;
  if (!block) return NULL;
  ctx->spare_blocks = block->next;
  ctx->spare_count--;
  return block;
}

void *pbx_heap_resize(pbx_ctx *ctx, void *memory, size_t size) {
  if (size > SIZE_MAX / 2) pbx_fail_no_memory(ctx);
  if (memory) pbx_heap_disown(ctx, memory);
  struct pbx_heap_block *block = memory ? pbx_heap_allocation(memory) : take_spare_heap_block(ctx);
  if (memory || !block || block->size < size) {
    struct pbx_heap_block *resized = ctx->host->resize(block, sizeof *block + size);
    if (!resized) {
      if (block) link_heap_block(ctx, block);
      pbx_fail_no_memory(ctx);
    }
    block = resized;
    block->size = size;
  }
  link_heap_block(ctx, block);
  return block->memory;
}

void pbx_heap_free(pbx_ctx *ctx, void *memory) {
  if (!memory) return;
  pbx_heap_disown(ctx, memory);
  struct pbx_heap_block *block = pbx_heap_allocation(memory);
  if (block->size > HEAP_LARGEST_SPARE || ctx->spare_count == HEAP_MOST_SPARES) {
    ctx->host->release(block);
    return;
  }
  block->next = ctx->spare_blocks;
  ctx->spare_blocks = block;
  ctx->spare_count++;
}

void pbx_heap_free_all(pbx_ctx *ctx) {
  while (ctx->blocks) pbx_heap_free(ctx, ctx->blocks->memory);
}

void pbx_heap_free_spares(pbx_ctx *ctx) {
  while (ctx->spare_blocks) ctx->host->release(take_spare_heap_block(ctx));
}
