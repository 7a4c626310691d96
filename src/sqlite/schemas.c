// Keeps the connection's pool in step with its databases.
#include "sqlite/schemas.h"

#include "compiler/compiler.h"
#include "schema/builtin.h"
#include "sqlite/statement.h"
#include "sqlite/uses.h"

void pbx_schemas_free(pbx_schemas *schemas) {
  while (schemas->stores) {
    pbx_store *store = schemas->stores;
    schemas->stores = store->next;
    pbx_store_free(store);
  }
  sqlite3_free(schemas);
}

void pbx_schemas_drop_probes(pbx_schemas *schemas) {
  for (pbx_store *store = schemas->stores; store; store = store->next) pbx_store_drop_probes(store);
}

size_t pbx_count_running(sqlite3 *db, bool writers_only) {
  size_t count = 0;
  for (sqlite3_stmt *statement = sqlite3_next_stmt(db, NULL); statement; statement = sqlite3_next_stmt(db, statement))
    count += sqlite3_stmt_busy(statement) && !(writers_only && sqlite3_stmt_readonly(statement));
  return count;
}

// ---- The files of all the databases, as one provider

static bool is_same_stored_file(pbx_ctx *ctx, pbx_store *a, pbx_store *b, pbx_str name) {
  const pbx_file *in_a = pbx_pool_find_file(ctx, pbx_pool_of_store(ctx, a), name);
  const pbx_file *in_b = pbx_pool_find_file(ctx, pbx_pool_of_store(ctx, b), name);
  return in_a && in_b && pbx_files_are_alike(ctx, in_a, in_b);
}

static bool read_from_stores(pbx_ctx *ctx, void *schemas, pbx_str name, pbx_file_source *file) {
  pbx_store *first = NULL;
  for (pbx_store *store = ((pbx_schemas *)schemas)->stores; store; store = store->next) {
    pbx_file_source found;
    // Copies of a standard file differ from release to release, and any of them will do.
    if (first && (store->stamp == first->stamp || pbx_builtin_named(name))) continue;
    if (!pbx_store_read(ctx, store, name, &found)) continue;
    if (!first) {
      first = store;
      *file = found;
    } else if (!pbx_bytes_equal(found.source, file->source) && !is_same_stored_file(ctx, first, store, name)) {
      pbx_fail(ctx, "databases %s and %s store different files named \"%.*s\"; detach one of them", first->name,
               store->name, PBX_SHOW(name));
    }
  }
  return first != NULL;
}

static void search_stores(pbx_ctx *ctx, void *schemas, pbx_query query, pbx_file_names *names) {
  for (pbx_store *store = ((pbx_schemas *)schemas)->stores; store; store = store->next)
    if (store->has_files) pbx_store_search(ctx, store, query, names);
}

static void reset_pools(pbx_connection *connection) {
  pbx_schemas *schemas = connection->schemas;
  bool has_files = false;
  for (pbx_store *store = schemas->stores; store; store = store->next) {
    has_files |= store->has_files;
    pbx_pool_free(store->pool);
    store->pool = NULL;
  }
  pbx_pool_reset_stored(connection->pool, has_files ? &(pbx_provider){read_from_stores, search_stores, schemas} : NULL);
  schemas->is_stale = false;
}

// ---- The list of databases

typedef struct {
  pbx_connection *connection;
  pbx_store **next; // the stores before this are those of the databases seen so far
} database_walk;

// VACUUM attaches the copy that it makes as vacuum_db, or with 16 hex digits in place of "db".
static bool is_vacuum_target(const char *name) {
  if (!pbx_str_starts_with(pbx_str_of(name), PBX_STR("vacuum_"))) return false;
  const char *rest = name + strlen("vacuum_");
  return strcmp(rest, "db") == 0 || (strlen(rest) == 16 && strspn(rest, "0123456789abcdef") == 16);
}

// Moves the database's store to its place in the list, or makes one there.
static void visit_database(pbx_ctx *ctx, database_walk *walk, const char *name) {
  if (is_vacuum_target(name)) return;
  pbx_store **link = walk->next;
  while (*link && strcmp((*link)->name, name) != 0) link = &(*link)->next;
  if (!*link) *link = pbx_store_new(ctx, walk->connection, name, &walk->connection->schemas->is_reading);
  pbx_store *store = *link;
  *link = store->next;
  store->next = *walk->next;
  *walk->next = store;
  walk->next = &store->next;
}

static void visit_listed_databases(pbx_ctx *ctx, sqlite3_stmt *rows, void *walk) {
  while (pbx_next_row(ctx, rows)) visit_database(ctx, walk, pbx_column_text(ctx, rows, 1).data);
}

// Leaves out `temp` until something has opened it.
static void visit_databases(pbx_ctx *ctx, database_walk *walk) {
  sqlite3 *db = walk->connection->db;
#if SQLITE_VERSION_NUMBER >= 3039000
  if (sqlite3_libversion_number() >= 3039000) {
    const char *name;
    for (int i = 0; (name = sqlite3_db_name(db, i)) != NULL; i++)
      if (i != 1 || sqlite3_db_filename(db, name)) visit_database(ctx, walk, name);
    return;
  }
#endif
  pbx_with_statement(ctx, db, "PRAGMA database_list", visit_listed_databases, walk);
}

static void refresh_stores(pbx_ctx *ctx, void *state) {
  pbx_connection *connection = state;
  pbx_schemas *schemas = connection->schemas;
  database_walk walk = {connection, &schemas->stores};
  visit_databases(ctx, &walk);
  while (*walk.next) {
    pbx_store *detached = *walk.next;
    *walk.next = detached->next;
    schemas->is_stale |= detached->has_files || detached->pool;
    pbx_store_free(detached);
  }
  for (pbx_store *store = schemas->stores; store; store = store->next)
    pbx_store_refresh(ctx, store, &schemas->is_stale);
}

// Naming pb_schemas connects it, unless a table of the user's has that name.
static void connect_schemas_table(sqlite3 *db) {
  sqlite3_stmt *statement = NULL;
  sqlite3_prepare_v2(db, "SELECT 1 FROM main.pb_schemas", -1, &statement, NULL);
  sqlite3_finalize(statement);
}

pbx_pool *pbx_current_pool(pbx_ctx *ctx, pbx_connection *connection) {
  pbx_schemas *schemas = connection->schemas;
  if (schemas->is_reading) pbx_fail(ctx, "the stored schemas cannot be used by what reads them");
  if (!connection->pool) connection->pool = pbx_pool_new(ctx, pbx_proto_frontend());
  if (!schemas->keeps_probes) connect_schemas_table(connection->db);
  const pbx_status status = pbx_try(ctx, refresh_stores, connection);
  if (!schemas->keeps_probes) pbx_schemas_drop_probes(schemas);
  if (schemas->is_stale) reset_pools(connection);
  if (status != PBX_OK) pbx_fail_again(ctx);
  return connection->pool;
}
