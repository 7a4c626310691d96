// Keeps a database from elsewhere from calling a function that reads files or changes the schemas.
//
// SQLITE_DIRECTONLY stops views and triggers. It does not stop a CHECK constraint, generated column or index that
// SQLite has read before the function was registered.
#ifndef PBX_SQLITE_GUARD_H
#define PBX_SQLITE_GUARD_H

#include "sqlite/call.h"

// Fails unless the call can only have come from the application's own SQL.
void pbx_require_direct_call(pbx_ctx *ctx, const pbx_call *call);

#endif
