// Parses protobuf's JSON mapping straight into the wire format.
//
// `json` is one strict RFC 8259 value, in any encoding that pbx_decode_text takes. Errors read
// "LINE:COLUMN: items[1].price: reason". `flags` are pbx_json_flag. The caller finishes the builder.
#ifndef PBX_JSON_PARSE_H
#define PBX_JSON_PARSE_H

#include "message/builder.h"
#include "json/options.h"

// Writes the fields of a message that will be at `depth`, with no tag or length around them.
void pbx_json_parse_message(pbx_ctx *ctx, pbx_builder *builder, const pbx_type *type, pbx_bytes json, unsigned depth,
                            unsigned flags);

// Writes the records of one field of a message at `depth`: from an array if it is repeated, and from an object if it is
// a map. Nothing is written for `null`, an empty array or a zero without presence.
void pbx_json_parse_field(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_bytes json, unsigned depth,
                          unsigned flags);

#endif
