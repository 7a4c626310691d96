// Writes the .proto text that best explains the evidence, with comments on what was seen and on what it cannot cover.
#ifndef PBX_MESSAGE_INFER_H
#define PBX_MESSAGE_INFER_H

#include "base/buffer.h"
#include "message/evidence.h"

// Fails unless `name` is one or more identifiers with dots between them.
void pbx_check_inferred_name(pbx_ctx *ctx, pbx_str name);

// What comes before the last dot of `name` is the package. Sorts the fields of the evidence.
void pbx_write_inferred_schema(pbx_ctx *ctx, pbx_buffer *out, pbx_evidence *evidence, pbx_str name);

#endif
