#include "sqlite/statement.h"

const char *pbx_format_sql(pbx_ctx *ctx, const char *format, ...) {
  va_list args;
  va_start(args, format);
  char *sql = sqlite3_vmprintf(format, args);
  va_end(args);
  if (!sql) pbx_fail_no_memory(ctx);
  pbx_defer(ctx, sqlite3_free, sql);
  return sql;
}

static sqlite3_stmt *prepare_statement(pbx_ctx *ctx, sqlite3 *db, const char *sql, unsigned flags) {
  sqlite3_stmt *statement = NULL;
  const int code = sqlite3_prepare_v3(db, sql, -1, flags, &statement, NULL);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, db, code);
  return statement;
}

static void finalize_statement(void *statement) { sqlite3_finalize(statement); }

sqlite3_stmt *pbx_prepare(pbx_ctx *ctx, sqlite3 *db, const char *sql) { return pbx_prepare_with(ctx, db, sql, 0); }

sqlite3_stmt *pbx_prepare_with(pbx_ctx *ctx, sqlite3 *db, const char *sql, unsigned flags) {
  sqlite3_stmt *statement = prepare_statement(ctx, db, sql, flags);
  pbx_defer(ctx, finalize_statement, statement);
  return statement;
}

typedef struct {
  sqlite3_stmt *statement;
  pbx_statement_job *job;
  void *state;
} statement_use;

static void use_statement(pbx_ctx *ctx, void *state) {
  const statement_use *use = state;
  use->job(ctx, use->statement, use->state);
}

void pbx_with_statement(pbx_ctx *ctx, sqlite3 *db, const char *sql, pbx_statement_job *job, void *state) {
  statement_use use = {prepare_statement(ctx, db, sql, 0), job, state};
  const pbx_status status = pbx_try(ctx, use_statement, &use);
  sqlite3_finalize(use.statement);
  if (status != PBX_OK) pbx_fail_again(ctx);
}

static void run_to_the_end(pbx_ctx *ctx, sqlite3_stmt *statement, void *unused) {
  (void)unused;
  while (pbx_next_row(ctx, statement)) continue;
}

void pbx_execute(pbx_ctx *ctx, sqlite3 *db, const char *sql) { pbx_with_statement(ctx, db, sql, run_to_the_end, NULL); }

static void check_statement_code(pbx_ctx *ctx, sqlite3_stmt *statement, int code) {
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, sqlite3_db_handle(statement), code);
}

bool pbx_next_row(pbx_ctx *ctx, sqlite3_stmt *statement) {
  const int code = sqlite3_step(statement);
  if (code == SQLITE_ROW) return true;
  const int last_code = sqlite3_reset(statement); // a busy statement is still running until this
  check_statement_code(ctx, statement, code == SQLITE_DONE ? last_code : code);
  return false;
}

void pbx_bind_text(pbx_ctx *ctx, sqlite3_stmt *statement, int index, pbx_str text) {
  const char *data = text.size ? text.data : "";
  check_statement_code(ctx, statement,
                       sqlite3_bind_text64(statement, index, data, text.size, SQLITE_STATIC, SQLITE_UTF8));
}

void pbx_bind_blob(pbx_ctx *ctx, sqlite3_stmt *statement, int index, pbx_bytes bytes) {
  const uint8_t *data = bytes.size ? bytes.data : PBX_NO_BYTES.data;
  check_statement_code(ctx, statement, sqlite3_bind_blob64(statement, index, data, bytes.size, SQLITE_STATIC));
}

pbx_str pbx_column_text(pbx_ctx *ctx, sqlite3_stmt *statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return PBX_STR("");
  const char *text = (const char *)sqlite3_column_text(statement, column);
  if (!text && sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM) pbx_fail_no_memory(ctx);
  return text ? (pbx_str){text, (size_t)sqlite3_column_bytes(statement, column)} : PBX_STR("");
}
