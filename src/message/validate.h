// Checks a message at every depth. Each function fails on the first fault. None looks inside an Any's value.
#ifndef PBX_MESSAGE_VALIDATE_H
#define PBX_MESSAGE_VALIDATE_H

#include "message/value.h"

// The wire format, UTF-8 and required fields. Without a type, only the records of the top level and its groups.
void pbx_validate(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message);

// The wire format and UTF-8 of one value, held by a message at `depth`.
void pbx_check_value(pbx_ctx *ctx, const pbx_field *field, pbx_value value, unsigned depth);

// The same for a message that is itself at `depth`.
void pbx_check_message(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth);

#endif
