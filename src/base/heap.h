// Blocks that can be resized and freed one by one. The context owns them: a reset frees those that are left, and
// rewinding the arena does not touch them.
#ifndef PBX_BASE_HEAP_H
#define PBX_BASE_HEAP_H

#include "base/context.h"

// As realloc, but a new block may be larger than was asked for. Aligned to 8 bytes.
void *pbx_heap_resize(pbx_ctx *ctx, void *memory, size_t size);
size_t pbx_heap_size(const void *memory);
void pbx_heap_free(pbx_ctx *ctx, void *memory);

// Takes a block from the context. Its new owner frees it by giving pbx_heap_allocation(memory) to the host.
void pbx_heap_disown(pbx_ctx *ctx, void *memory);
void *pbx_heap_allocation(void *memory);

void pbx_heap_free_all(pbx_ctx *ctx);
void pbx_heap_free_spares(pbx_ctx *ctx);

#endif
