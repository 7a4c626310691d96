// Prints a place in a message in the text format, for the ending @text: a list or a map as [a, b].
#ifndef PBX_TEXT_PRINT_NODE_H
#define PBX_TEXT_PRINT_NODE_H

#include "message/get.h"

// `node` is not null.
pbx_buffer pbx_text_of_node(pbx_ctx *ctx, const pbx_node *node);

#endif
