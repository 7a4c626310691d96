// Gives a failure inside a BLOB its place, and a hint when the bytes look like something other than a message.
#ifndef PBX_SQLITE_INPUT_H
#define PBX_SQLITE_INPUT_H

#include "schema/schema.h"

void pbx_explain_input(pbx_ctx *ctx, const pbx_input *input, size_t offset);

// Holds until the context is reset. `type` may be NULL.
static inline void pbx_name_input(pbx_ctx *ctx, pbx_bytes message, const pbx_type *type) {
  pbx_add_input(ctx, (pbx_input){message, type, pbx_explain_input});
}

#endif
