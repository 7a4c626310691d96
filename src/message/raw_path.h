// Reads a value from a message that has no schema, by a path of field numbers such as 3[1].2.
#ifndef PBX_MESSAGE_RAW_PATH_H
#define PBX_MESSAGE_RAW_PATH_H

#include "message/get.h"

// `kind` is the scalar type to read the value as, or 0 to go by its wire type. The node is null if there is no such
// value. Fails on a bad path, and on damage in the levels that the path goes through.
pbx_node pbx_follow_raw_path(pbx_ctx *ctx, pbx_bytes message, pbx_str path, pbx_kind kind);

#endif
