// The schemas that a statement sees: the connection's own, those that its databases store, and the built-in ones.
//
// All of them are in the connection's pool. But an index, a generated column or a CHECK must give the same answers in
// every connection, whatever else that has registered or attached. A function is not told who calls it, so a call that
// looks like one in such a definition gets a pool with only what that database stores.
#ifndef PBX_SQLITE_SCHEMAS_H
#define PBX_SQLITE_SCHEMAS_H

#include "sqlite/call.h"
#include "sqlite/store.h"

typedef struct pbx_schemas {
  pbx_store *stores; // the main database's comes first
  bool is_stale;     // the pools may hold files that are no longer stored
  bool is_reading;
  bool keeps_probes; // pb_schemas is connected, and will finalize them when the connection closes
} pbx_schemas;

void pbx_schemas_free(pbx_schemas *schemas);
void pbx_schemas_drop_probes(pbx_schemas *schemas);

// Has only what this database stores, and the built-in files.
pbx_pool *pbx_pool_of_store(pbx_ctx *ctx, pbx_store *store);

// Brings the schemas up to date, and gives the pool in which a virtual table of `database` is to find the type `name`.
pbx_pool *pbx_pool_for_database(pbx_ctx *ctx, pbx_connection *connection, const char *database, pbx_str name);

// How many statements have started and not ended.
size_t pbx_count_running(sqlite3 *db, bool writers_only);

#endif
