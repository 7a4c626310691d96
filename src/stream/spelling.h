// Bytes spelled as base64 or hex, in the forms that logs, shells and databases write.
#ifndef PBX_STREAM_SPELLING_H
#define PBX_STREAM_SPELLING_H

#include "base/buffer.h"
#include "stream/damage.h"

typedef enum { PBX_IN_BASE64, PBX_IN_HEX } pbx_alphabet;

// Appends padded base64, or hex in lower case.
void pbx_spell(pbx_ctx *ctx, pbx_alphabet alphabet, pbx_bytes bytes, pbx_buffer *out);

// Appends the bytes. White space, quotes and a byte order mark may stand around the text.
//
// base64 may have either alphabet, line breaks, and padding that is missing or, as gRPC-Web leaves it, in the middle.
// hex may have white space between bytes, and be written 0x0801, \x0801 or X'0801'.
pbx_status pbx_unspell(pbx_ctx *ctx, pbx_alphabet alphabet, pbx_str text, pbx_buffer *out);

#endif
