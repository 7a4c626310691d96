// Compares two messages of one type by what they mean, and stops at each leaf that differs.
//
// A leaf is a scalar, a well-known type that reads as one, an unknown field, or an empty message that one side lacks.
// Lists are compared by position and maps by key. Each move rewinds the arena to where the comparison left it.
#ifndef PBX_MESSAGE_DIFF_H
#define PBX_MESSAGE_DIFF_H

#include "message/get.h"

typedef struct {
  pbx_node sides[2]; // the leaf, before and after
  pbx_buffer path;

  struct pbx_diff_level *level;
  bool is_started;
} pbx_diff;

// Both messages must be valid.
pbx_diff pbx_diff_of(const pbx_type *type, pbx_bytes before, pbx_bytes after);
bool pbx_next_difference(pbx_ctx *ctx, pbx_diff *diff);

#endif
