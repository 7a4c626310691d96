// Writes the rows of pb_schemas_data, in format version 1.
#include "sqlite/statement.h"
#include "sqlite/store.h"

// The quoted name makes .dump say IF NOT EXISTS. With ON CONFLICT REPLACE, a dump may then hold the table twice.
static const char store_table_sql[] = "CREATE TABLE main.\"pb_schemas_data\"(\n"
                                      "  name TEXT NOT NULL PRIMARY KEY ON CONFLICT REPLACE,\n"
                                      "  format INTEGER NOT NULL,\n"
                                      "  stamp INTEGER NOT NULL,\n"
                                      "  depth INTEGER NOT NULL,\n"
                                      "  package TEXT NOT NULL,\n"
                                      "  imports TEXT NOT NULL,\n"
                                      "  symbols TEXT NOT NULL,\n"
                                      "  extendees TEXT NOT NULL,\n"
                                      "  source NOT NULL\n"
                                      ")";

// The triggers refuse every write, with or without pbext, so they are dropped for our own.
static void set_store_triggers(pbx_ctx *ctx, sqlite3 *db, bool is_on) {
  static const char *const verbs[] = {"insert", "update", "delete"};
  const char *const refusal = "SELECT RAISE(ABORT, 'change stored schemas through pb_schemas, with pbext loaded');";
  for (size_t i = 0; i < PBX_COUNT(verbs); i++) {
    const char *name = pbx_format_sql(ctx, "main.pb_schemas_refuse_%s", verbs[i]);
    const char *sql =
        is_on ? "CREATE TRIGGER %s BEFORE %s ON pb_schemas_data BEGIN %s END" : "DROP TRIGGER IF EXISTS %s";
    pbx_execute(ctx, db, pbx_format_sql(ctx, sql, name, verbs[i], refusal));
  }
}

// The length of the longest chain of imports below `file`. `depths` has those of its imports, and gets this one.
static int64_t note_import_depth(pbx_ctx *ctx, pbx_hash_table *depths, const pbx_file *file) {
  int64_t *depth = PBX_NEW(ctx, int64_t);
  for (size_t i = 0; i < file->def->import_count; i++) {
    const int64_t *below = pbx_hash_get(depths, file->def->imports[i].element.name);
    if (below && *below >= *depth) *depth = *below + 1;
  }
  pbx_hash_put(ctx, depths, file->name, depth);
  return *depth;
}

// A file's share of the stamp, which is their sum. So the same files always have the same stamp.
static uint64_t stamp_of_source(pbx_str name, pbx_bytes source) {
  return source.data ? pbx_hash(source, pbx_hash(pbx_as_bytes(name), 0)) : 0;
}

static void write_store_row(pbx_ctx *ctx, pbx_store *store, sqlite3_stmt *write, const pbx_row_change *change,
                            const pbx_file *file) {
  const pbx_file_summary summary = pbx_summarize_file(ctx, file);
  pbx_bind_text(ctx, write, 3, summary.package);
  pbx_bind_text(ctx, write, 4, summary.imports);
  pbx_bind_text(ctx, write, 5, summary.symbols);
  pbx_bind_text(ctx, write, 6, summary.extendees);
  if (change->is_text)
    pbx_bind_text(ctx, write, 7, pbx_as_str(change->after));
  else
    pbx_bind_blob(ctx, write, 7, change->after);
  pbx_directory_add(ctx, &store->directory, &summary);
}

// A row keeps its rowid, by which an UPDATE of pb_schemas may still have to find it.
static void write_store_rows(pbx_ctx *ctx, pbx_store *store, const pbx_hash_table *changes, pbx_file_list files) {
  sqlite3 *db = store->connection->db;
  const char *write_sql =
      "REPLACE INTO main.pb_schemas_data(rowid, name, format, stamp, depth, package, imports, symbols, extendees,"
      " source) VALUES ((SELECT rowid FROM main.pb_schemas_data WHERE name = ?1), ?1, ?8, 0, ?2, ?3, ?4, ?5, ?6, ?7)";
  sqlite3_stmt *write = pbx_prepare(ctx, db, write_sql);
  sqlite3_bind_int(write, 8, PBX_STORE_FORMAT);
  sqlite3_stmt *set_depth =
      pbx_prepare(ctx, db, "UPDATE main.pb_schemas_data SET depth = ?2 WHERE name = ?1 AND depth != ?2");
  pbx_hash_table depths = {0};
  for (size_t i = 0; i < files.count; i++) {
    const pbx_file *file = files.items[i];
    const pbx_row_change *change = pbx_hash_get(changes, file->name);
    sqlite3_stmt *statement = change ? write : set_depth;
    pbx_bind_text(ctx, statement, 1, file->name);
    sqlite3_bind_int64(statement, 2, note_import_depth(ctx, &depths, file));
    if (change) write_store_row(ctx, store, write, change, file);
    pbx_next_row(ctx, statement);
  }
}

void pbx_store_write(pbx_ctx *ctx, pbx_store *store, const pbx_row_change *changes, size_t count, pbx_file_list files) {
  sqlite3 *db = store->connection->db;
  if (!store->has_table) pbx_execute(ctx, db, store_table_sql);
  set_store_triggers(ctx, db, false);

  // The directory follows the change, unless that fails or too much of it is gone.
  const bool keeps_directory = store->has_directory && store->directory_stamp == store->stamp;
  store->has_directory = false;
  uint64_t stamp = store->stamp;
  pbx_hash_table written = {0};
  for (const pbx_row_change *change = changes; change < changes + count; change++) {
    stamp += stamp_of_source(change->name, change->after) - stamp_of_source(change->name, change->before);
    pbx_directory_remove(&store->directory, change->name);
    if (change->after.data)
      pbx_hash_put(ctx, &written, change->name, change);
    else
      pbx_execute(ctx, db, pbx_format_sql(ctx, "DELETE FROM main.pb_schemas_data WHERE name = %Q", change->name.data));
  }
  write_store_rows(ctx, store, &written, files);
  pbx_execute(
      ctx, db,
      pbx_format_sql(
          ctx,
          "UPDATE main.pb_schemas_data SET stamp = %lld WHERE rowid = (SELECT max(rowid) FROM main.pb_schemas_data)",
          (sqlite3_int64)stamp));
  set_store_triggers(ctx, db, true);
  store->has_directory = keeps_directory && store->directory.files.count <= 2 * store->directory.by_file.count;
  store->directory_stamp = stamp;
}
