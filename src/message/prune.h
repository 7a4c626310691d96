// Copies a message without some of its records. What is left keeps its order. Records that a later one overrides are
// dropped, and the pieces of a sub-message are joined where the last one stood.
#ifndef PBX_MESSAGE_PRUNE_H
#define PBX_MESSAGE_PRUNE_H

#include "message/builder.h"
#include "message/path.h"

// Keeps what the paths select and the messages on the way to it. `routes` has each path's steps. Unknown fields go, at
// every depth, unless a raw step names them.
void pbx_build_kept(pbx_ctx *ctx, pbx_builder *out, const pbx_type *type, pbx_bytes message,
                    const pbx_step *const *routes, size_t route_count);

// Protobuf's merge of two valid messages. Unknown fields stay.
void pbx_build_merged(pbx_ctx *ctx, pbx_builder *out, const pbx_type *type, pbx_bytes first, pbx_bytes second);

#endif
