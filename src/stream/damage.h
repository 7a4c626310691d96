// Bad bytes in a stream or a wrapper, which the user may choose to read past.
//
// In this layer, a function that returns a pbx_status reports such damage with it, leaves the reason in ctx->message
// and stays usable. Everything else, such as a missing file or library, fails as usual and is never forgiven.
#ifndef PBX_STREAM_DAMAGE_H
#define PBX_STREAM_DAMAGE_H

#include "base/context.h"

// Returns PBX_ERROR. The arguments may include ctx->message.
PBX_COLD pbx_status pbx_damage(pbx_ctx *ctx, const char *format, ...) PBX_PRINTF(2, 3);

// What pbx_check_length would fail with, or PBX_OK.
pbx_status pbx_judge_length(pbx_ctx *ctx, uint64_t size, const char *what);

// Turns damage into a failure.
static inline void pbx_refuse_damage(pbx_ctx *ctx, pbx_status status) {
  if (status != PBX_OK) pbx_fail_as(ctx, status, "%s", ctx->message);
}

#endif
