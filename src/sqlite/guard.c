// A function is not told who calls it. But a database cannot be the caller if no running statement touches a table, or
// if its definitions do not hold the function's name. Both tests look for words in SQL without parsing it, so they can
// err only towards refusing.
#include "sqlite/guard.h"

#include "base/arena.h"

static bool guard_has_word(pbx_str sql, const char *word) {
  for (const char *at = sql.data, *end = at + sql.size; at < end; at++) {
    if (!pbx_is_name_start(*at)) continue;
    const char *start = at;
    while (at < end && pbx_is_name_start(*at)) at++;
    if (pbx_str_equal_ignoring_case(pbx_str_between(start, at), pbx_str_of(word))) return true;
    if (at == end) break;
  }
  return false;
}

static bool guard_may_touch_tables(sqlite3_stmt *statement) {
  const char *text = sqlite3_sql(statement);
  if (!text || !sqlite3_stmt_readonly(statement)) return true;
  const pbx_str sql = pbx_str_of(text);
  return !guard_has_word(sql, "select") || guard_has_word(sql, "from") || guard_has_word(sql, "in") ||
         guard_has_word(sql, "pragma");
}

static bool guard_tables_are_in_use(sqlite3 *db) {
  for (sqlite3_stmt *statement = sqlite3_next_stmt(db, NULL); statement; statement = sqlite3_next_stmt(db, statement))
    if (sqlite3_stmt_busy(statement) && guard_may_touch_tables(statement)) return true;
  return false;
}

static void guard_finalize(void *statement) { sqlite3_finalize(statement); }

static sqlite3_stmt *guard_prepare(pbx_ctx *ctx, sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement;
  const int code = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, db, code);
  pbx_defer(ctx, guard_finalize, statement);
  return statement;
}

static bool guard_next_row(pbx_ctx *ctx, sqlite3_stmt *statement) {
  const int code = sqlite3_step(statement);
  if (code != SQLITE_ROW && code != SQLITE_DONE) pbx_fail_sqlite(ctx, sqlite3_db_handle(statement), code);
  return code == SQLITE_ROW;
}

static const char *guard_column(pbx_ctx *ctx, sqlite3_stmt *statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return "";
  const char *text = (const char *)sqlite3_column_text(statement, column);
  if (!text) pbx_fail_no_memory(ctx);
  return text;
}

static void guard_check_definitions(pbx_ctx *ctx, const pbx_call *call, const char *database) {
  char *sql = sqlite3_mprintf("SELECT name, sql FROM \"%w\".sqlite_master", database);
  if (!sql) pbx_fail_no_memory(ctx);
  pbx_defer(ctx, sqlite3_free, sql);
  sqlite3_stmt *definitions = guard_prepare(ctx, call->connection->db, sql);
  while (guard_next_row(ctx, definitions))
    if (guard_has_word(pbx_str_of(guard_column(ctx, definitions, 1)), call->name))
      pbx_fail(ctx, "unsafe use of %s(): the definition of %s.%s names it, so it runs only in a SELECT without FROM",
               call->name, database, guard_column(ctx, definitions, 0));
}

void pbx_require_direct_call(pbx_ctx *ctx, const pbx_call *call) {
  if (!guard_tables_are_in_use(call->connection->db)) return;
  sqlite3_stmt *databases = guard_prepare(ctx, call->connection->db, "PRAGMA database_list");
  while (guard_next_row(ctx, databases)) {
    const char *database = guard_column(ctx, databases, 1);
    if (strcmp(database, "temp") != 0) guard_check_definitions(ctx, call, database);
  }
}
