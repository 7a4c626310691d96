// pb_schemas, the table through which the main database's stored schemas are read and changed.
//
// A change takes many statements of our own, which must succeed or fail as one, and SAVEPOINT is not allowed inside a
// running statement. There are two ways round that:
// - A statement that commits by itself only collects its rows. They are applied together when SQLite calls xSync,
//   where a failure rolls all back.
// - In a transaction, SQLite gives no such chance at the end of a statement. So each row is applied at once, inside a
//   nested INSERT into this same table, the carrier, whose failure undoes all that ran within it.
#include "base/utf8.h"
#include "sqlite/registry.h"
#include "sqlite/statement.h"
#include "sqlite/store_change.h"

enum { SCHEMAS_NAME, SCHEMAS_SOURCE, SCHEMAS_FORCE };

typedef struct {
  sqlite3_vtab base;
  pbx_connection *connection;
  PBX_LIST(pbx_schema_edit) edits; // not applied yet
  pbx_arena edits_arena;
  bool is_carrying;
} schemas_table;

typedef struct {
  sqlite3_vtab_cursor base;
  sqlite3_stmt *rows;  // NULL after the last one
  sqlite3_value *name; // while a scan starts: the one that it wants, or NULL
} schemas_cursor;

static int run_schemas_job(sqlite3_vtab *vtab, pbx_job *job, void *state) {
  return pbx_run_for_code(((schemas_table *)vtab)->connection, &vtab->zErrMsg, job, state);
}

static int forget_schema_edits(sqlite3_vtab *vtab) {
  schemas_table *table = (schemas_table *)vtab;
  pbx_arena_free(&table->connection->host, &table->edits_arena);
  memset(&table->edits, 0, sizeof table->edits);
  return SQLITE_OK;
}

static int schemas_table_connect(sqlite3 *db, void *connection, int count, const char *const *words,
                                 sqlite3_vtab **vtab, char **error) {
  (void)count, (void)words, (void)error;
  const int code = sqlite3_declare_vtab(db, "CREATE TABLE x(name TEXT, source, force HIDDEN)");
  if (code != SQLITE_OK) return code;
  sqlite3_vtab_config(db, SQLITE_VTAB_DIRECTONLY);
  schemas_table *table = sqlite3_malloc(sizeof *table);
  if (!table) return SQLITE_NOMEM;
  *table = (schemas_table){.connection = pbx_connection_retain(connection)};
  table->connection->schemas->keeps_probes = true;
  *vtab = &table->base;
  return SQLITE_OK;
}

// sqlite3_close calls this before it looks for statements that are not finalized.
static int schemas_table_disconnect(sqlite3_vtab *vtab) {
  pbx_connection *connection = ((schemas_table *)vtab)->connection;
  connection->schemas->keeps_probes = false;
  pbx_schemas_drop_probes(connection->schemas);
  forget_schema_edits(vtab);
  sqlite3_free(vtab);
  pbx_connection_release(connection);
  return SQLITE_OK;
}

// ---- Reading

static int schemas_table_plan(sqlite3_vtab *vtab, sqlite3_index_info *plan) {
  (void)vtab;
  plan->estimatedCost = 1000;
  for (int i = 0; i < plan->nConstraint; i++) {
    const struct sqlite3_index_constraint *constraint = &plan->aConstraint[i];
    if (!constraint->usable || constraint->iColumn != SCHEMAS_NAME || constraint->op != SQLITE_INDEX_CONSTRAINT_EQ ||
        sqlite3_stricmp(sqlite3_vtab_collation(plan, i), "BINARY") != 0)
      continue;
    plan->aConstraintUsage[i].argvIndex = 1;
    plan->estimatedCost = 1;
    break;
  }
  return SQLITE_OK;
}

static int schemas_cursor_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **opened) {
  (void)vtab;
  schemas_cursor *cursor = sqlite3_malloc(sizeof *cursor);
  if (!cursor) return SQLITE_NOMEM;
  *cursor = (schemas_cursor){0};
  *opened = &cursor->base;
  return SQLITE_OK;
}

static void end_schemas_scan(schemas_cursor *cursor) {
  sqlite3_finalize(cursor->rows);
  cursor->rows = NULL;
}

static int schemas_cursor_close(sqlite3_vtab_cursor *cursor) {
  end_schemas_scan((schemas_cursor *)cursor);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

static void advance_schemas_scan(pbx_ctx *ctx, void *state) {
  schemas_cursor *cursor = state;
  if (!pbx_next_row(ctx, cursor->rows)) end_schemas_scan(cursor);
}

// A file comes after its imports, which suits an UPDATE, or a copy into another database. A DELETE goes by rowid, so
// that is made to sort the other way.
static void start_schemas_scan(pbx_ctx *ctx, void *state) {
  schemas_cursor *cursor = state;
  pbx_connection *connection = ((const schemas_table *)cursor->base.pVtab)->connection;
  pbx_current_pool(ctx, connection);
  if (!connection->schemas->stores->has_files) return;
  const char *sql = pbx_format_sql(ctx, "SELECT name, source, 0, rowid - (depth << 32) FROM main.pb_schemas_data %s",
                                   cursor->name ? "WHERE name = ?" : "ORDER BY depth, name");
  int code = sqlite3_prepare_v2(connection->db, sql, -1, &cursor->rows, NULL);
  if (code == SQLITE_OK && cursor->name) code = sqlite3_bind_value(cursor->rows, 1, cursor->name);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, connection->db, code);
  advance_schemas_scan(ctx, cursor);
}

static int schemas_cursor_filter(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int count,
                                 sqlite3_value **args) {
  (void)plan, (void)plan_text;
  schemas_cursor *cursor = (schemas_cursor *)base;
  end_schemas_scan(cursor);
  cursor->name = count ? args[0] : NULL;
  return run_schemas_job(base->pVtab, start_schemas_scan, cursor);
}

static int schemas_cursor_next(sqlite3_vtab_cursor *cursor) {
  return run_schemas_job(cursor->pVtab, advance_schemas_scan, cursor);
}
static int schemas_cursor_eof(sqlite3_vtab_cursor *cursor) { return !((const schemas_cursor *)cursor)->rows; }

static int schemas_cursor_column(sqlite3_vtab_cursor *cursor, sqlite3_context *result, int column) {
  sqlite3_result_value(result, sqlite3_column_value(((const schemas_cursor *)cursor)->rows, column));
  return SQLITE_OK;
}

static int schemas_cursor_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) {
  *rowid = sqlite3_column_int64(((const schemas_cursor *)cursor)->rows, SCHEMAS_FORCE + 1);
  return SQLITE_OK;
}

// ---- Writing

typedef struct {
  schemas_table *table;
  sqlite3_value *rowid;    // NULL for an INSERT
  sqlite3_value **columns; // NULL for a DELETE
  pbx_schema_edit edit;
} schemas_write;

static void read_name_of_row(pbx_ctx *ctx, sqlite3_stmt *row, void *state) {
  schemas_write *write = state;
  sqlite3_bind_int64(row, 1, sqlite3_value_int64(write->rowid) & UINT32_MAX);
  if (pbx_next_row(ctx, row)) write->edit.old_name = pbx_copy_str(ctx, pbx_column_text(ctx, row, 0));
}

static void read_written_columns(pbx_ctx *ctx, schemas_write *write) {
  const pbx_call row = {write->table->connection, "pb_schemas", write->columns, SCHEMAS_FORCE + 1, NULL, false};
  const int source_type = sqlite3_value_type(write->columns[SCHEMAS_SOURCE]);
  if (source_type != SQLITE_TEXT && source_type != SQLITE_BLOB)
    pbx_fail(ctx, "pb_schemas: source must be .proto text or a descriptor set, not %s",
             source_type == SQLITE_NULL ? "NULL (readfile() gives that for a missing file)" : "a number");
  pbx_schema_edit *edit = &write->edit;
  edit->source = pbx_copy_bytes(ctx, pbx_arg_bytes(ctx, &row, SCHEMAS_SOURCE));
  edit->is_text =
      source_type == SQLITE_TEXT && pbx_utf8_is_valid(edit->source) && !memchr(edit->source.data, 0, edit->source.size);
  edit->is_forced = sqlite3_value_int64(write->columns[SCHEMAS_FORCE]) != 0;
  if (!write->rowid && !pbx_has_arg(&row, SCHEMAS_NAME)) return;
  edit->name = pbx_has_arg(&row, SCHEMAS_NAME) ? pbx_copy_str(ctx, pbx_arg_text(ctx, &row, SCHEMAS_NAME)) : PBX_STR("");
  if (edit->name.size == 0) pbx_fail(ctx, "pb_schemas: the name is empty");
}

static void apply_collected_edits(pbx_ctx *ctx, void *state) {
  const schemas_table *table = state;
  pbx_apply_schema_edits(ctx, table->connection, table->edits.items, table->edits.count, table->is_carrying ? 2 : 1);
}

static void collect_schema_edit(pbx_ctx *ctx, void *state) {
  schemas_write *write = state;
  schemas_table *table = write->table;
  sqlite3 *db = table->connection->db;
  write->edit.on_conflict = sqlite3_vtab_on_conflict(db);
  pbx_arena *previous = pbx_use_arena(ctx, &table->edits_arena);
  if (write->rowid)
    pbx_with_statement(ctx, db, "SELECT name FROM main.pb_schemas_data WHERE rowid = ?", read_name_of_row, write);
  if (write->rowid && !write->edit.old_name.data) return;
  if (write->columns) read_written_columns(ctx, write);
  PBX_PUSH(ctx, table->edits, write->edit);
  pbx_use_arena(ctx, previous);
}

// SQLite gives a statement a journal of its own only if it may write several rows, as one with a SELECT may.
static void run_carrier(pbx_ctx *ctx, void *state) {
  pbx_execute(ctx, ((const schemas_table *)state)->connection->db, "INSERT INTO main.pb_schemas(source) SELECT NULL");
}

static int schemas_table_update(sqlite3_vtab *vtab, int count, sqlite3_value **values, sqlite3_int64 *rowid) {
  schemas_table *table = (schemas_table *)vtab;
  sqlite3 *db = table->connection->db;
  *rowid = sqlite3_last_insert_rowid(db);
  if (table->is_carrying) return run_schemas_job(vtab, apply_collected_edits, table);
  schemas_write write = {.table = table,
                         .rowid = sqlite3_value_type(values[0]) == SQLITE_NULL ? NULL : values[0],
                         .columns = count > 1 ? values + 2 : NULL};
  int code = run_schemas_job(vtab, collect_schema_edit, &write);
  if (code == SQLITE_OK && sqlite3_get_autocommit(db) && pbx_count_running(db, true) == 1) return SQLITE_OK;
  table->is_carrying = true;
  if (code == SQLITE_OK) code = run_schemas_job(vtab, run_carrier, table);
  table->is_carrying = false;
  forget_schema_edits(vtab);
  return code;
}

static int schemas_table_sync(sqlite3_vtab *vtab) {
  schemas_table *table = (schemas_table *)vtab;
  sqlite3 *db = table->connection->db;
  if (table->edits.count == 0) {
    // Undoing one statement leaves in memory the definitions that it made, until SQLite next reads the database. That
    // must happen while no other connection can write.
    return sqlite3_exec(db, "SELECT 1 FROM main.sqlite_master LIMIT 0", NULL, NULL, NULL);
  }
  const sqlite3_int64 last_rowid = sqlite3_last_insert_rowid(db);
  const int code = run_schemas_job(vtab, apply_collected_edits, table);
  sqlite3_set_last_insert_rowid(db, last_rowid);
  forget_schema_edits(vtab);
  return code;
}

int pbx_create_schemas_table(pbx_connection *connection) {
  static const sqlite3_module module = {
      .xConnect = schemas_table_connect,
      .xBestIndex = schemas_table_plan,
      .xDisconnect = schemas_table_disconnect,
      .xOpen = schemas_cursor_open,
      .xClose = schemas_cursor_close,
      .xFilter = schemas_cursor_filter,
      .xNext = schemas_cursor_next,
      .xEof = schemas_cursor_eof,
      .xColumn = schemas_cursor_column,
      .xRowid = schemas_cursor_rowid,
      .xUpdate = schemas_table_update,
      .xBegin = forget_schema_edits,
      .xSync = schemas_table_sync,
      .xRollback = forget_schema_edits,
  };
  return sqlite3_create_module_v2(connection->db, "pb_schemas", &module, pbx_connection_retain(connection),
                                  pbx_connection_release);
}
