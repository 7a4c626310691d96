// Prints messages in protobuf's JSON mapping, straight from their bytes.
//
// Each function appends one JSON value to `out`. It fails on damaged bytes, and on a value that JSON has no form for,
// such as a Timestamp after the year 9999. `flags` are pbx_json_flag.
#ifndef PBX_JSON_PRINT_H
#define PBX_JSON_PRINT_H

#include "base/buffer.h"
#include "message/value.h"
#include "json/options.h"

// `message` is at `depth`.
void pbx_json_print_message(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_value message, unsigned depth,
                            unsigned flags);

// A singular field's value, one element, or one value of a map (give pbx_map_value), held by a message at `depth`.
void pbx_json_print_value(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value value, unsigned depth,
                          unsigned flags);

// All of a repeated field as an array, or of a map as an object. Takes what pbx_elements_of takes.
void pbx_json_print_repeated(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value records, unsigned depth,
                             unsigned flags);

#endif
