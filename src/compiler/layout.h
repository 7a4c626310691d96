// Lays out the statements and blocks of .proto text, with each comment where a parser attaches it to the same element.
#ifndef PBX_COMPILER_LAYOUT_H
#define PBX_COMPILER_LAYOUT_H

#include "base/buffer.h"
#include "schema/descriptor.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_buffer *out;
  size_t depth;
  size_t block_start; // the size of `out` when the last block was opened
  bool wants_gap;     // a blank line before the next statement
} pbx_layout;

// The text of a statement goes to `out` between its beginning and its end. Each `comments` may be NULL.
void pbx_begin_statement(pbx_layout *layout, const pbx_comments *comments);
void pbx_end_statement(pbx_layout *layout, const pbx_comments *comments);

// Ends a statement with "{" in place of ";".
void pbx_open_block(pbx_layout *layout, const pbx_comments *comments);
void pbx_close_block(pbx_layout *layout);

// Sets what comes next apart, unless it is the first of its block.
void pbx_leave_gap(pbx_layout *layout);

#endif
