// Runs SQL of our own on the user's connection, from inside one of the user's statements. SQLite's errors unwind.
#ifndef PBX_SQLITE_STATEMENT_H
#define PBX_SQLITE_STATEMENT_H

#include "sqlite/connection.h"

// As sqlite3_mprintf, and freed when the context is reset: "%w" is for a name, and %Q for a string.
const char *pbx_format_sql(pbx_ctx *ctx, const char *format, ...);

// The statement is finalized when the context is reset.
sqlite3_stmt *pbx_prepare(pbx_ctx *ctx, sqlite3 *db, const char *sql);
sqlite3_stmt *pbx_prepare_with(pbx_ctx *ctx, sqlite3 *db, const char *sql, unsigned flags); // SQLITE_PREPARE_*

typedef void pbx_statement_job(pbx_ctx *ctx, sqlite3_stmt *statement, void *state);

// The statement is finalized as soon as `job` ends or fails.
void pbx_with_statement(pbx_ctx *ctx, sqlite3 *db, const char *sql, pbx_statement_job *job, void *state);

// Runs one statement to its end.
void pbx_execute(pbx_ctx *ctx, sqlite3 *db, const char *sql);

// False, and the statement is reset, when there is no further row.
bool pbx_next_row(pbx_ctx *ctx, sqlite3_stmt *statement);

// The statement borrows the bytes.
void pbx_bind_text(pbx_ctx *ctx, sqlite3_stmt *statement, int index, pbx_str text);
void pbx_bind_blob(pbx_ctx *ctx, sqlite3_stmt *statement, int index, pbx_bytes bytes);

// Followed by a zero byte, and good until the statement moves. NULL is empty.
pbx_str pbx_column_text(pbx_ctx *ctx, sqlite3_stmt *statement, int column);

#endif
