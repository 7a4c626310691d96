// Text that a person or another program wrote: its encoding, and errors that name a place in it.
#ifndef PBX_BASE_SOURCE_H
#define PBX_BASE_SOURCE_H

#include "base/context.h"

typedef struct {
  pbx_str name; // empty for text that is not a file
  pbx_str text;
} pbx_source;

// Both count from 1. A column is a character, and a line ends in LF.
typedef struct {
  size_t line, column;
} pbx_position;

// Drops a UTF-8 byte order mark, and converts UTF-16 that has one into the arena. Other bytes pass unchecked, except
// that UTF-16 without a mark and UTF-32 fail with a message that names them.
pbx_str pbx_decode_text(pbx_ctx *ctx, pbx_str name, pbx_bytes saved);

// Lines that end in CR alone would make a comment swallow the rest of the text. In a text without LF, this turns each
// CR into one.
pbx_str pbx_with_line_feeds(pbx_ctx *ctx, pbx_str text);

// Both of the above, for unnamed text with "#" comments. Since a comment or a string may hold a CR, they count as line
// ends only if there are several, and a comment to be harmed.
pbx_source pbx_decode_commented_text(pbx_ctx *ctx, pbx_bytes saved);

pbx_position pbx_locate(pbx_str text, size_t offset);

// Fails with "name:LINE:COLUMN: reason", or "LINE:COLUMN: reason". The arguments may include ctx->message.
PBX_COLD _Noreturn void pbx_fail_at(pbx_ctx *ctx, const pbx_source *source, size_t offset, const char *format, ...)
    PBX_PRINTF(4, 5);

// The start of `text`, short enough to quote in a message.
pbx_str pbx_excerpt(pbx_ctx *ctx, pbx_str text);

#endif
