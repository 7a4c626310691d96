// The one encoding of a message: fields merged and in number order, packed as declared, map keys sorted, zeros without
// presence dropped, and unknown fields last.
#ifndef PBX_MESSAGE_CANONICAL_H
#define PBX_MESSAGE_CANONICAL_H

#include "message/builder.h"

// Writes the fields of `message`, which is at `depth`. Fails where pbx_check_message would.
void pbx_build_canonical(pbx_ctx *ctx, pbx_builder *builder, const pbx_type *type, pbx_value message, unsigned depth);

#endif
