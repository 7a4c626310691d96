// Lays compact JSON out over several lines, so that the printer itself need not think of layout.
#ifndef PBX_JSON_INDENT_H
#define PBX_JSON_INDENT_H

#include "base/buffer.h"

// Rewrites the valid JSON without white space that `out` holds from `start` on: an item to a line, two spaces a level.
void pbx_json_indent(pbx_ctx *ctx, pbx_buffer *out, size_t start);

#endif
