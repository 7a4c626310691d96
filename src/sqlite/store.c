// Reads a database's stored schemas, and notices when they or its definitions change.
//
// SQLite's counters miss either rollbacks or a connection's own writes. So the last row of pb_schemas_data holds a
// stamp, which is read for each statement that names a type.
#include "sqlite/store.h"

#include "compiler/compiler.h"
#include "sqlite/statement.h"

pbx_store *pbx_store_new(pbx_ctx *ctx, pbx_connection *connection, const char *name, bool *is_reading) {
  const size_t name_size = strlen(name) + 1;
  pbx_store *store = sqlite3_malloc64(sizeof *store + name_size);
  if (!store) pbx_fail_no_memory(ctx);
  memset(store, 0, sizeof *store);
  store->connection = connection;
  store->is_reading = is_reading;
  memcpy(store->name, name, name_size);
  return store;
}

void pbx_store_drop_probes(pbx_store *store) {
  sqlite3_finalize(store->definitions_probe);
  sqlite3_finalize(store->stamp_probe);
  store->definitions_probe = store->stamp_probe = NULL;
  store->has_definitions = false;
}

void pbx_store_free(pbx_store *store) {
  pbx_store_drop_probes(store);
  pbx_pool_free(store->pool);
  pbx_arena_free(&store->connection->host, &store->definitions_arena);
  pbx_arena_free(&store->connection->host, &store->directory.arena);
  sqlite3_free(store);
}

// Runs a job that reads the database. A probe that it leaves running would hold a lock.
static void read_store(pbx_ctx *ctx, pbx_store *store, pbx_job *job, void *state) {
  *store->is_reading = true;
  const pbx_status status = pbx_try(ctx, job, state);
  *store->is_reading = false;
  sqlite3_reset(store->stamp_probe);
  sqlite3_reset(store->definitions_probe);
  if (status != PBX_OK) pbx_fail_again(ctx);
}

static void check_store_format(pbx_ctx *ctx, const pbx_store *store, sqlite3_stmt *row, int column) {
  const sqlite3_int64 format = sqlite3_column_int64(row, column);
  if (format > PBX_STORE_FORMAT)
    pbx_fail(ctx,
             "the schemas in database %s are stored in format version %lld, and pbext %s reads only version %d; use a "
             "later release",
             store->name, (long long)format, PBX_VERSION, PBX_STORE_FORMAT);
  if (format != PBX_STORE_FORMAT)
    pbx_fail(ctx, "%s.pb_schemas_data is damaged: a row has no format version", store->name);
}

// ---- Noticing changes

// `sql` has a %w for the database.
static bool step_probe(pbx_ctx *ctx, const pbx_store *store, sqlite3_stmt **probe, const char *sql) {
  sqlite3 *db = store->connection->db;
  const int code = *probe ? SQLITE_OK
                          : sqlite3_prepare_v3(db, pbx_format_sql(ctx, sql, store->name), -1, SQLITE_PREPARE_PERSISTENT,
                                               probe, NULL);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, db, code);
  return pbx_next_row(ctx, *probe);
}

// SQLite prepares the probe again after any change to the definitions. Only an index that is being built shows before
// that, as the last row.
static uint64_t probe_definitions(pbx_ctx *ctx, pbx_store *store) {
  const bool has_row =
      step_probe(ctx, store, &store->definitions_probe,
                 "SELECT CASE type WHEN 'index' THEN sql END FROM \"%w\".sqlite_master ORDER BY rowid DESC LIMIT 1");
  const pbx_str last_index = has_row ? pbx_column_text(ctx, store->definitions_probe, 0) : PBX_STR("");
  return pbx_hash(pbx_as_bytes(last_index),
                  (uint64_t)sqlite3_stmt_status(store->definitions_probe, SQLITE_STMTSTATUS_REPREPARE, 0));
}

static void read_definitions(pbx_ctx *ctx, sqlite3_stmt *rows, void *state) {
  pbx_store *store = state;
  pbx_arena *previous = pbx_use_arena(ctx, &store->definitions_arena);
  while (pbx_next_row(ctx, rows)) {
    pbx_definition *definition = PBX_NEW(ctx, pbx_definition);
    pbx_str *const columns[] = {&definition->kind, &definition->name, &definition->table, &definition->sql};
    for (size_t i = 0; i < PBX_COUNT(columns); i++) *columns[i] = pbx_copy_str(ctx, pbx_column_text(ctx, rows, (int)i));
    if (pbx_str_is(definition->kind, "table") &&
        pbx_str_equal_ignoring_case(definition->name, PBX_STR("pb_schemas_data")))
      store->has_table = strcmp(store->name, "temp") != 0;
    pbx_find_schema_uses(ctx, definition, &store->uses);
  }
  pbx_use_arena(ctx, previous);
}

static void refresh_definitions(pbx_ctx *ctx, pbx_store *store) {
  const uint64_t mark = probe_definitions(ctx, store);
  if (store->has_definitions && mark == store->definitions_mark) return;
  store->has_definitions = store->has_table = false;
  store->uses = (pbx_schema_uses){0};
  pbx_arena_free(ctx->host, &store->definitions_arena);
  const bool is_empty = !sqlite3_stmt_busy(store->definitions_probe);
  const char *sql = "SELECT type, name, tbl_name, sql FROM \"%w\".sqlite_master WHERE instr(lower(sql), 'pb')";
  if (!is_empty)
    pbx_with_statement(ctx, store->connection->db, pbx_format_sql(ctx, sql, store->name), read_definitions, store);
  store->definitions_mark = mark;
  store->has_definitions = true;
}

typedef struct {
  pbx_store *store;
  bool *has_changed;
} store_refresh;

static void refresh_store_job(pbx_ctx *ctx, void *state) {
  const store_refresh *refresh = state;
  pbx_store *store = refresh->store;
  refresh_definitions(ctx, store);
  const bool has_files =
      store->has_table && step_probe(ctx, store, &store->stamp_probe,
                                     "SELECT format, stamp FROM \"%w\".pb_schemas_data ORDER BY rowid DESC LIMIT 1");
  if (has_files) check_store_format(ctx, store, store->stamp_probe, 0);
  const uint64_t stamp = has_files ? (uint64_t)sqlite3_column_int64(store->stamp_probe, 1) : 0;
  *refresh->has_changed |= has_files != store->has_files || stamp != store->stamp;
  store->has_files = has_files;
  store->stamp = stamp;
}

void pbx_store_refresh(pbx_ctx *ctx, pbx_store *store, bool *has_changed) {
  read_store(ctx, store, refresh_store_job, &(store_refresh){store, has_changed});
}

// ---- The directory

static void read_directory_rows(pbx_ctx *ctx, sqlite3_stmt *rows, void *state) {
  pbx_store *store = state;
  while (pbx_next_row(ctx, rows)) {
    check_store_format(ctx, store, rows, 0);
    const pbx_file_summary file = {pbx_column_text(ctx, rows, 1), pbx_column_text(ctx, rows, 2),
                                   pbx_column_text(ctx, rows, 3), pbx_column_text(ctx, rows, 4),
                                   pbx_column_text(ctx, rows, 5)};
    pbx_directory_add(ctx, &store->directory, &file);
  }
}

static void read_directory_job(pbx_ctx *ctx, void *state) {
  pbx_store *store = state;
  const char *sql = pbx_format_sql(
      ctx, "SELECT format, name, package, imports, symbols, extendees FROM \"%w\".pb_schemas_data", store->name);
  pbx_with_statement(ctx, store->connection->db, sql, read_directory_rows, store);
}

const pbx_directory *pbx_store_directory(pbx_ctx *ctx, pbx_store *store) {
  if (store->has_directory && store->directory_stamp == store->stamp) return &store->directory;
  store->has_directory = false;
  pbx_arena_free(ctx->host, &store->directory.arena);
  store->directory = (pbx_directory){0};
  if (store->has_files) read_store(ctx, store, read_directory_job, store);
  store->directory_stamp = store->stamp;
  store->has_directory = true;
  return &store->directory;
}

void pbx_store_search(pbx_ctx *ctx, void *store, pbx_query query, pbx_file_names *names) {
  pbx_directory_search(ctx, pbx_store_directory(ctx, store), query, &(pbx_hash_table){0}, names);
}

// ---- Sources

typedef struct {
  const pbx_store *store;
  pbx_str name;
  pbx_bytes source;
} source_request;

static void read_source_row(pbx_ctx *ctx, sqlite3_stmt *row, void *state) {
  source_request *request = state;
  pbx_bind_text(ctx, row, 1, request->name);
  if (!pbx_next_row(ctx, row)) return;
  const bool is_blob = sqlite3_column_type(row, 0) == SQLITE_BLOB; // read as text, it would be converted from UTF-16
  const pbx_bytes source = is_blob ? (pbx_bytes){sqlite3_column_blob(row, 0), (size_t)sqlite3_column_bytes(row, 0)}
                                   : pbx_as_bytes(pbx_column_text(ctx, row, 0));
  if (!source.data && source.size) pbx_fail_no_memory(ctx);
  request->source = pbx_copy_bytes(ctx, source.data ? source : PBX_NO_BYTES);
}

static void read_source_job(pbx_ctx *ctx, void *state) {
  const pbx_store *store = ((const source_request *)state)->store;
  const char *sql = pbx_format_sql(ctx, "SELECT source FROM \"%w\".pb_schemas_data WHERE name = ?", store->name);
  pbx_with_statement(ctx, store->connection->db, sql, read_source_row, state);
}

pbx_bytes pbx_store_source(pbx_ctx *ctx, pbx_store *store, pbx_str name) {
  source_request request = {.store = store, .name = name};
  if (pbx_hash_get(&pbx_store_directory(ctx, store)->by_file, name)) read_store(ctx, store, read_source_job, &request);
  return request.source;
}

pbx_file_source pbx_stored_file(pbx_ctx *ctx, pbx_str name, pbx_bytes source) {
  const pbx_file_sources files = pbx_sources_of(ctx, name, source);
  if (files.count != 1 || !pbx_str_equal(files.items[0].name, name))
    pbx_fail(ctx, "pb_schemas_data is damaged: the row of \"%.*s\" holds another file", PBX_SHOW(name));
  return files.items[0];
}

bool pbx_store_read(pbx_ctx *ctx, void *store, pbx_str name, pbx_file_source *file) {
  const pbx_bytes source = pbx_store_source(ctx, store, name);
  if (source.data) *file = pbx_stored_file(ctx, name, source);
  return source.data != NULL;
}
