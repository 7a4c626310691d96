// The life of a `pb` table: create, connect, rename, drop.
#include "sqlite/vtab.h"

#include "sqlite/registry.h"
#include "sqlite/statement.h"
#include "sqlite/vtab_columns.h"
#include "sqlite/vtab_cursor.h"
#include "sqlite/vtab_shadow.h"

const char *pbx_declared_type_name(pbx_declared_type type) {
  // Any affinity would turn the large values of a 64-bit unsigned column, which are TEXT, into REAL or the rest into
  // TEXT.
  static const char *const names[] = {"", "INTEGER", "REAL", "TEXT", "BLOB", "COLLATE pb_uint64"};
  return names[type];
}

const char *pbx_hidden_column_name(pbx_hidden_column column) {
  static const char *const names[] = {"_argument", "_data",   "_key",    "_fullkey", "_rowid",
                                      "_file",     "_record", "_offset", "_error"};
  return names[column];
}

static void declare_vtab(pbx_ctx *ctx, const pbx_vtab *table) {
  static const char *const hidden_types[] = {"", "BLOB", "", "TEXT", "INTEGER", "TEXT", "INTEGER", "INTEGER", "TEXT"};
  const pbx_vtab_form form = table->arguments.form;
  pbx_buffer sql = {0};
  for (size_t i = 0; i < table->columns.count; i++) {
    const pbx_vtab_column *column = &table->columns.items[i];
    pbx_append_text(ctx, &sql,
                    pbx_format_sql(ctx, "%s\"%w\" %s", i ? ", " : "CREATE TABLE x(", column->name.data,
                                   pbx_declared_type_name(column->type)));
  }
  for (pbx_hidden_column hidden = pbx_first_hidden_column(table); hidden < PBX_HIDDEN_COUNT; hidden++)
    pbx_append_format(ctx, &sql, ", %s HIDDEN %s", pbx_hidden_column_name(hidden), hidden_types[hidden]);
  pbx_append(ctx, &sql, ")", sizeof ")");
  const int code = sqlite3_declare_vtab(table->db, pbx_buffer_str(&sql).data);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, table->db, code);
  sqlite3_vtab_config(table->db, form == PBX_VTAB_OVER_FILES ? SQLITE_VTAB_DIRECTONLY : SQLITE_VTAB_INNOCUOUS);
}

typedef struct {
  pbx_vtab *table;
  bool is_new;
  int count;
  const char *const *words; // the module, the database, the table, and then the arguments
} vtab_opening;

static void open_vtab(pbx_ctx *ctx, void *state) {
  const vtab_opening *opening = state;
  pbx_vtab *table = opening->table;
  pbx_use_arena(ctx, &table->arena);
  table->database = pbx_copy_str(ctx, pbx_str_of(opening->words[1]));
  table->name = pbx_copy_str(ctx, pbx_str_of(opening->words[2]));
  table->arguments = pbx_parse_vtab_arguments(ctx, opening->words + 3, (size_t)opening->count - 3);
  // Connecting checks this too, so that no database from elsewhere can name a file.
  if (table->arguments.form == PBX_VTAB_OVER_FILES && !pbx_vtab_is_temporary(table))
    pbx_fail(ctx, "a pb table over files must be in the temp schema: CREATE VIRTUAL TABLE temp.%s", table->name.data);
  if (opening->is_new) {
    pbx_choose_vtab_columns(ctx, table);
    if (table->arguments.form == PBX_VTAB_OVER_TABLE) table->source_column = pbx_choose_source_column(ctx, table);
  } else {
    pbx_load_vtab_shadow(ctx, table);
  }
  declare_vtab(ctx, table);
  if (opening->is_new) pbx_create_vtab_shadow(ctx, table);
}

static int vtab_disconnect(sqlite3_vtab *base) {
  pbx_vtab *table = (pbx_vtab *)base;
  pbx_free_idle_cursor(table);
  pbx_arena_free(&table->module->connection->host, &table->arena);
  sqlite3_free(base->zErrMsg);
  sqlite3_free(table);
  return SQLITE_OK;
}

static int vtab_open(pbx_vtab_module *module, vtab_opening opening, sqlite3_vtab **opened, char **error) {
  opening.table = sqlite3_malloc(sizeof *opening.table);
  if (!opening.table) return SQLITE_NOMEM;
  *opening.table = (pbx_vtab){.module = module, .db = module->connection->db};
  const int code = pbx_run_for_code(module->connection, error, open_vtab, &opening);
  if (code == SQLITE_OK)
    *opened = &opening.table->base;
  else
    vtab_disconnect(&opening.table->base);
  return code;
}

static int vtab_create(sqlite3 *db, void *module, int count, const char *const *words, sqlite3_vtab **opened,
                       char **error) {
  (void)db;
  return vtab_open(module, (vtab_opening){NULL, true, count, words}, opened, error);
}

static int vtab_connect(sqlite3 *db, void *module, int count, const char *const *words, sqlite3_vtab **opened,
                        char **error) {
  (void)db;
  return vtab_open(module, (vtab_opening){NULL, false, count, words}, opened, error);
}

typedef struct {
  const pbx_vtab *table;
  const char *new_name; // NULL to drop it
} vtab_change;

static void change_vtab_shadow(pbx_ctx *ctx, void *state) {
  const vtab_change *change = state;
  if (change->new_name)
    pbx_rename_vtab_shadow(ctx, change->table, change->new_name);
  else
    pbx_drop_vtab_shadow(ctx, change->table);
}

// SQLite connects again after a rename.
static int vtab_rename(sqlite3_vtab *base, const char *new_name) {
  vtab_change change = {(const pbx_vtab *)base, new_name};
  return pbx_run_for_code(change.table->module->connection, &base->zErrMsg, change_vtab_shadow, &change);
}

static int vtab_destroy(sqlite3_vtab *base) {
  vtab_change change = {(const pbx_vtab *)base, NULL};
  const int code = pbx_run_for_code(change.table->module->connection, &base->zErrMsg, change_vtab_shadow, &change);
  return code == SQLITE_OK ? vtab_disconnect(base) : code;
}

static int vtab_is_shadow(const char *suffix) { return sqlite3_stricmp(suffix, "columns") == 0; }

static void release_vtab_module(void *module) {
  pbx_connection_release(((pbx_vtab_module *)module)->connection);
  sqlite3_free(module);
}

int pbx_create_vtab_module(pbx_connection *connection) {
  static const sqlite3_module methods = {
      .iVersion = 3,
      .xCreate = vtab_create,
      .xConnect = vtab_connect,
      .xBestIndex = pbx_vtab_best_index,
      .xDisconnect = vtab_disconnect,
      .xDestroy = vtab_destroy,
      .xOpen = pbx_vtab_open_cursor,
      .xClose = pbx_vtab_close_cursor,
      .xFilter = pbx_vtab_filter,
      .xNext = pbx_vtab_next,
      .xEof = pbx_vtab_eof,
      .xColumn = pbx_vtab_cell,
      .xRowid = pbx_vtab_rowid,
      .xRename = vtab_rename,
      .xShadowName = vtab_is_shadow,
  };
  pbx_vtab_module *module = sqlite3_malloc(sizeof *module);
  if (!module) return SQLITE_NOMEM;
  *module = (pbx_vtab_module){.connection = pbx_connection_retain(connection)};
  return sqlite3_create_module_v2(connection->db, "pb", &methods, module, release_vtab_module);
}
