#include "sqlite/table.h"

#include "base/arena.h"

typedef struct {
  pbx_connection *connection;
  const pbx_table *table;
} table_binding;

typedef struct {
  sqlite3_vtab base;
  table_binding bound;
} function_table;

typedef struct {
  sqlite3_vtab_cursor base;
  const pbx_table *table;
  pbx_call call;
  sqlite3_value *args[PBX_MOST_TABLE_ARGUMENTS]; // copies
  pbx_pool *pinned;
  void *scan;
  bool has_seen_schemas; // once is enough for a statement, which may start a scan for each row of another table
  bool has_row;
  sqlite3_int64 rowid;
  pbx_ctx ctx;
} function_cursor;

static int function_table_connect(sqlite3 *db, void *binding, int count, const char *const *words, sqlite3_vtab **vtab,
                                  char **error) {
  (void)count, (void)words, (void)error;
  const table_binding *bound = binding;
  const pbx_table *table = bound->table;
  char *declaration =
      sqlite3_mprintf("CREATE TABLE x(%s%s%s)", table->columns, table->arguments ? ", " : "", table->arguments);
  const int code = declaration ? sqlite3_declare_vtab(db, declaration) : SQLITE_NOMEM;
  sqlite3_free(declaration);
  if (code != SQLITE_OK) return code;
  sqlite3_vtab_config(db, table->flags & PBX_DIRECT_ONLY ? SQLITE_VTAB_DIRECTONLY : SQLITE_VTAB_INNOCUOUS);
  function_table *self = sqlite3_malloc(sizeof *self);
  if (!self) return SQLITE_NOMEM;
  *self = (function_table){.bound = *bound};
  *vtab = &self->base;
  return SQLITE_OK;
}

static int function_table_disconnect(sqlite3_vtab *vtab) {
  sqlite3_free(vtab);
  return SQLITE_OK;
}

// Arguments come as equalities on the hidden columns. A plan is refused if it cannot supply one that was given.
static int function_table_plan(sqlite3_vtab *vtab, sqlite3_index_info *plan) {
  const pbx_table *table = ((const function_table *)vtab)->bound.table;
  int supplied = 0;
  for (int argument = 0; argument < table->most && supplied == argument; argument++) {
    bool is_given = false;
    for (int i = 0; i < plan->nConstraint && supplied == argument; i++) {
      const struct sqlite3_index_constraint *constraint = &plan->aConstraint[i];
      if (constraint->iColumn != table->column_count + argument || constraint->op != SQLITE_INDEX_CONSTRAINT_EQ)
        continue;
      is_given = true;
      if (!constraint->usable) continue;
      plan->aConstraintUsage[i].argvIndex = ++supplied;
      plan->aConstraintUsage[i].omit = 1;
    }
    if (is_given && supplied == argument) return SQLITE_CONSTRAINT;
  }
  plan->estimatedCost = supplied < table->fewest ? 1e12 : supplied ? 10 : 1000;
  plan->estimatedRows = supplied ? 10 : 1000;
  return SQLITE_OK;
}

static int function_cursor_open(sqlite3_vtab *vtab, sqlite3_vtab_cursor **opened) {
  const table_binding *bound = &((const function_table *)vtab)->bound;
  function_cursor *cursor = sqlite3_malloc(sizeof *cursor);
  if (!cursor) return SQLITE_NOMEM;
  memset(cursor, 0, offsetof(function_cursor, ctx));
  cursor->table = bound->table;
  cursor->call = (pbx_call){bound->connection, bound->table->name, cursor->args, 0, NULL, false};
  pbx_ctx_init(&cursor->ctx, &bound->connection->host);
  *opened = &cursor->base;
  return SQLITE_OK;
}

static void end_function_scan(function_cursor *cursor) {
  pbx_ctx_reset(&cursor->ctx);
  while (cursor->call.count > 0) sqlite3_value_free(cursor->args[--cursor->call.count]);
  if (cursor->pinned) pbx_pool_unpin(cursor->pinned);
  cursor->pinned = NULL;
  cursor->has_row = false;
  cursor->rowid = 0;
}

static int function_cursor_close(sqlite3_vtab_cursor *base) {
  function_cursor *cursor = (function_cursor *)base;
  end_function_scan(cursor);
  pbx_ctx_destroy(&cursor->ctx);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

static void advance_function_scan(pbx_ctx *ctx, void *state) {
  function_cursor *cursor = state;
  cursor->has_row = false;
  cursor->rowid++;
  cursor->has_row = cursor->table->next(ctx, cursor->scan);
}

static void start_function_scan(pbx_ctx *ctx, void *state) {
  function_cursor *cursor = state;
  const pbx_table *table = cursor->table;
  if (cursor->call.count < table->fewest)
    pbx_fail(ctx, "%s() needs at least %d argument%s", table->name, table->fewest, table->fewest == 1 ? "" : "s");
  for (int i = 0; i < table->null_prefix && i < cursor->call.count; i++)
    if (!pbx_has_arg(&cursor->call, i)) return;
  pbx_connection *connection = cursor->call.connection;
  cursor->pinned = cursor->has_seen_schemas ? connection->pool : pbx_current_pool(ctx, connection);
  cursor->has_seen_schemas = true;
  pbx_pool_pin(cursor->pinned);
  cursor->scan = pbx_alloc_zeroed(ctx, 1, table->scan_size);
  table->start(ctx, &cursor->call, cursor->scan);
  advance_function_scan(ctx, cursor);
}

static int function_cursor_filter(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int count,
                                  sqlite3_value **args) {
  (void)plan, (void)plan_text;
  function_cursor *cursor = (function_cursor *)base;
  end_function_scan(cursor);
  for (int i = 0; i < count; i++) {
    cursor->args[i] = sqlite3_value_dup(args[i]);
    if (!cursor->args[i]) return SQLITE_NOMEM;
    cursor->call.count++;
  }
  return pbx_try_for_code(&cursor->ctx, &base->pVtab->zErrMsg, start_function_scan, cursor);
}

static int function_cursor_next(sqlite3_vtab_cursor *base) {
  return pbx_try_for_code(&((function_cursor *)base)->ctx, &base->pVtab->zErrMsg, advance_function_scan, base);
}

static int function_cursor_eof(sqlite3_vtab_cursor *base) { return !((const function_cursor *)base)->has_row; }

typedef struct {
  const function_cursor *cursor;
  int column;
  sqlite3_context *result;
} function_cell;

static void give_function_cell(pbx_ctx *ctx, void *state) {
  const function_cell *cell = state;
  const function_cursor *cursor = cell->cursor;
  ctx->input_count = cursor->ctx.input_count;
  memcpy(ctx->inputs, cursor->ctx.inputs, sizeof ctx->inputs);
  cursor->table->column(ctx, cursor->scan, cell->column, cell->result);
}

static int function_cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
  const function_cursor *cursor = (const function_cursor *)base;
  const int argument = column - cursor->table->column_count;
  function_cell cell = {cursor, column, result};
  if (argument < 0)
    pbx_run_for_result(cursor->call.connection, result, give_function_cell, &cell);
  else if (argument < cursor->call.count)
    sqlite3_result_value(result, cursor->args[argument]);
  return SQLITE_OK;
}

static int function_cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = ((const function_cursor *)base)->rowid;
  return SQLITE_OK;
}

static void release_table_binding(void *binding) {
  pbx_connection_release(((table_binding *)binding)->connection);
  sqlite3_free(binding);
}

int pbx_create_table(pbx_connection *connection, const pbx_table *table) {
  static const sqlite3_module module = {
      .xConnect = function_table_connect,
      .xBestIndex = function_table_plan,
      .xDisconnect = function_table_disconnect,
      .xOpen = function_cursor_open,
      .xClose = function_cursor_close,
      .xFilter = function_cursor_filter,
      .xNext = function_cursor_next,
      .xEof = function_cursor_eof,
      .xColumn = function_cursor_column,
      .xRowid = function_cursor_rowid,
  };
  table_binding *binding = sqlite3_malloc(sizeof *binding);
  if (!binding) return SQLITE_NOMEM;
  *binding = (table_binding){pbx_connection_retain(connection), table};
  return sqlite3_create_module_v2(connection->db, table->name, &module, binding, release_table_binding);
}
