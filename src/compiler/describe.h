// Prints a file or a type as .proto text. A file's text compiles again to the same descriptor.
#ifndef PBX_COMPILER_DESCRIBE_H
#define PBX_COMPILER_DESCRIBE_H

#include "base/buffer.h"
#include "schema/pool.h"

void pbx_describe_file(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file);

// The declaration as it stands in its file, with all that is nested in it.
void pbx_describe_type(pbx_ctx *ctx, pbx_buffer *out, pbx_named_type type);

// Those of a group are kept with its type. NULL if there are none.
const pbx_comments *pbx_field_comments(const pbx_field *field);

#endif
