// What pbext keeps for one database connection, and the boundary where SQLite calls into the core.
//
// SQLite's lock on the connection guards all of it. Each function and table that is registered holds a reference.
#ifndef PBX_SQLITE_CONNECTION_H
#define PBX_SQLITE_CONNECTION_H

#include "schema/pool.h"
#include "sqlite/api.h"
#include "stream/proto_load.h"

typedef struct pbx_connection {
  pbx_host host; // first, so that its callbacks can find the connection
  sqlite3 *db;
  size_t references;
  pbx_pool *pool;
  struct pbx_schemas *schemas; // see sqlite/schemas.h
  pbx_loaded_protos loaded_protos;
  struct pbx_binding *bindings;      // the user data of the functions
  struct pbx_path_cache *path_cache; // see sqlite/path_cache.h
  pbx_ctx ctx;                       // lent to one call at a time, so that it keeps its spare memory between rows
} pbx_connection;

// Starts with one reference. NULL when memory runs out.
pbx_connection *pbx_connection_new(sqlite3 *db);

static inline pbx_connection *pbx_connection_retain(pbx_connection *connection) {
  connection->references++;
  return connection;
}

// Takes void *, to serve as one of SQLite's destructors.
void pbx_connection_release(void *connection);

// The pool, up to date for the statement that is running. Ask once for a call or a scan: asking again may replace files
// that are not pinned.
pbx_pool *pbx_current_pool(pbx_ctx *ctx, pbx_connection *connection);

// Each runs `job` in a context that is reset afterwards, and may be re-entered.

// A failure becomes the error of a function or of a table's column.
void pbx_run_for_result(pbx_connection *connection, sqlite3_context *result, pbx_job *job, void *state);

// Returns SQLite's code, and on failure replaces `*message`, which may be a table's zErrMsg.
int pbx_run_for_code(pbx_connection *connection, char **message, pbx_job *job, void *state);

// The same in a context of the caller's, such as a cursor's, which is not reset.
int pbx_try_for_code(pbx_ctx *ctx, char **message, pbx_job *job, void *state);

// Fails with the connection's last error, after a call to SQLite has returned `code`.
PBX_COLD _Noreturn void pbx_fail_sqlite(pbx_ctx *ctx, sqlite3 *db, int code);

// Ends a function's call with NULL and no error.
PBX_COLD _Noreturn void pbx_decline(pbx_ctx *ctx);

#endif
