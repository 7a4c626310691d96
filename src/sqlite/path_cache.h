// Paths that are arguments of SQL functions: compiled once for a connection, and found again without a search for each
// row of a statement.
#ifndef PBX_SQLITE_PATH_CACHE_H
#define PBX_SQLITE_PATH_CACHE_H

#include "message/path.h"
#include "sqlite/call.h"

// Good until the call ends. NULL is an error.
const pbx_path *pbx_arg_path(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type);

void pbx_path_cache_free(pbx_connection *connection);

#endif
