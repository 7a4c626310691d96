// What the path functions of a connection remember: compiled paths, and the scan of the latest message.
#ifndef PBX_SQLITE_PATH_CACHE_H
#define PBX_SQLITE_PATH_CACHE_H

#include "message/find.h"
#include "message/path.h"
#include "sqlite/call.h"

// Good until the call ends. NULL is an error.
const pbx_path *pbx_arg_path(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type);

// Lets the calls on one row share its scan. If that may pay, returns indexes and points `message` at the copy that they
// describe; otherwise returns NULL. Needs a path from pbx_arg_path first. Both are good until the call ends.
pbx_level_indexes *pbx_share_scan(pbx_ctx *ctx, pbx_connection *connection, pbx_bytes *message);

void pbx_path_cache_free(pbx_connection *connection);

#endif
