// A function is not told who calls it. But a database cannot be the caller if no running statement touches a table, or
// if its definitions do not hold the function's name. Both tests look for words in SQL without parsing it, so they can
// err only towards refusing.
#include "sqlite/guard.h"

#include "sqlite/statement.h"

static bool guard_has_word(pbx_str sql, const char *word) {
  const pbx_str wanted = pbx_str_of(word);
  for (size_t start = 0, at = 0; at <= sql.size; at++) {
    if (at < sql.size && pbx_is_name_start(sql.data[at])) continue;
    if (pbx_str_equal_ignoring_case((pbx_str){sql.data + start, at - start}, wanted)) return true;
    start = at + 1;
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

static void guard_check_definitions(pbx_ctx *ctx, const pbx_call *call, const char *database) {
  const char *sql = pbx_format_sql(ctx, "SELECT name, sql FROM \"%w\".sqlite_master", database);
  sqlite3_stmt *definitions = pbx_prepare(ctx, call->connection->db, sql);
  while (pbx_next_row(ctx, definitions))
    if (guard_has_word(pbx_column_text(ctx, definitions, 1), call->name))
      pbx_fail(ctx, "unsafe use of %s(): the definition of %s.%s names it, so it runs only in a SELECT without FROM",
               call->name, database, pbx_column_text(ctx, definitions, 0).data);
}

void pbx_require_direct_call(pbx_ctx *ctx, const pbx_call *call) {
  if (!guard_tables_are_in_use(call->connection->db)) return;
  sqlite3_stmt *databases = pbx_prepare(ctx, call->connection->db, "PRAGMA database_list");
  while (pbx_next_row(ctx, databases)) {
    const char *database = pbx_column_text(ctx, databases, 1).data;
    if (strcmp(database, "temp") != 0) guard_check_definitions(ctx, call, database);
  }
}
