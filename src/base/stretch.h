// Large arrays of the current arena that grow without leaving their earlier copies behind in it.
#ifndef PBX_BASE_STRETCH_H
#define PBX_BASE_STRETCH_H

#include "base/context.h"

// As realloc. `memory` is NULL, or what this function returned last for the array; it is of no use afterwards. The
// array is freed by a rewind to before the first call. That call costs a few kilobytes more than `size`.
void *pbx_stretch(pbx_ctx *ctx, void *memory, size_t size);

#endif
