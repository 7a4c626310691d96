// Protoscope, a notation for the wire format itself:   1: 150   2: {"testing"}   3: {1: 5z}
//
// It can spell any bytes, valid or not, so a damaged record can be printed, repaired by hand and read back.
#ifndef PBX_PROTOSCOPE_PROTOSCOPE_H
#define PBX_PROTOSCOPE_PROTOSCOPE_H

#include "base/source.h"
#include "message/builder.h"

// Appends text that parses back to `bytes`, whatever they are. `type` may be NULL: it only chooses among spellings, and
// adds the names of fields as comments.
void pbx_print_protoscope(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_bytes bytes);

// Fails with "LINE:COLUMN: reason". The caller finishes the builder.
void pbx_parse_protoscope(pbx_ctx *ctx, pbx_builder *builder, const pbx_source *source);

#endif
