// Prints messages in the text format: known fields in number order, then unknown ones by their numbers.
//
// Each function appends to `out`, and fails on bad bytes. `flags` are pbx_text_flag.
#ifndef PBX_TEXT_PRINT_H
#define PBX_TEXT_PRINT_H

#include "base/buffer.h"
#include "message/value.h"

typedef enum {
  PBX_TEXT_SINGLE_LINE = 1, // spaces between the fields, and nothing after the last
  PBX_TEXT_NO_UNKNOWN = 2,
  PBX_TEXT_AS_PROTOC = 4, // only ASCII, protoc's digits, and an Any as its two fields
} pbx_text_flag;

// The fields of `message`, which is at `depth`. They start in the first column.
void pbx_print_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_value message, unsigned depth,
                    unsigned flags);

// One value of a field that is not a message, as it would follow the colon.
void pbx_print_text_scalar(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value value, unsigned flags);

// Without a schema, as `protoc --decode_raw` does.
void pbx_print_raw_text(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes message);

#endif
