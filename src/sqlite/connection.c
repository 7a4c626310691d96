#include "sqlite/connection.h"

#include "base/arena.h"
#include "sqlite/path_cache.h"
#include "sqlite/schemas.h"

// ---- The host

static void *host_resize(void *block, size_t size) { return sqlite3_realloc64(block, size); }
static void host_release(void *block) { sqlite3_free(block); }

// sqlite3_is_interrupted is newer than the oldest SQLite that we support, but the tokenizer has always looked at the
// flag. An empty statement runs nothing and calls no hook.
static bool host_is_interrupted(const pbx_host *host) {
  sqlite3_stmt *none = NULL;
  return sqlite3_prepare_v2(((const pbx_connection *)host)->db, " ", -1, &none, NULL) == SQLITE_INTERRUPT;
}

static size_t host_max_length(const pbx_host *host) {
  return (size_t)sqlite3_limit(((const pbx_connection *)host)->db, SQLITE_LIMIT_LENGTH, -1);
}

// ---- Lifetime

pbx_connection *pbx_connection_new(sqlite3 *db) {
  pbx_connection *connection = sqlite3_malloc(sizeof *connection);
  pbx_schemas *schemas = connection ? sqlite3_malloc(sizeof *schemas) : NULL;
  if (!schemas) {
    sqlite3_free(connection);
    return NULL;
  }
  *schemas = (pbx_schemas){0};
  memset(connection, 0, offsetof(pbx_connection, ctx));
  connection->schemas = schemas;
  connection->host = (pbx_host){host_resize, host_release, host_is_interrupted, host_max_length};
  connection->db = db;
  connection->references = 1;
  pbx_ctx_init(&connection->ctx, &connection->host);
  return connection;
}

void pbx_connection_release(void *connection) {
  pbx_connection *self = connection;
  if (--self->references > 0) return;
  pbx_path_cache_free(self);
  pbx_ctx_destroy(&self->ctx);
  pbx_schemas_free(self->schemas);
  if (self->pool) pbx_pool_free(self->pool);
  pbx_arena_free(&self->host, &self->loaded_protos.arena);
  sqlite3_free(self->bindings);
  sqlite3_free(self);
}

// ---- The boundary

static int sqlite_code_of(const pbx_ctx *ctx, pbx_status status) {
  if (status == PBX_HOST_FAILED) return ctx->host_code;
  static const int codes[] = {[PBX_OK] = SQLITE_OK,
                              [PBX_ERROR] = SQLITE_ERROR,
                              [PBX_TOO_BIG] = SQLITE_TOOBIG,
                              [PBX_NO_MEMORY] = SQLITE_NOMEM,
                              [PBX_INTERRUPTED] = SQLITE_INTERRUPT};
  return codes[status];
}

_Noreturn void pbx_fail_sqlite(pbx_ctx *ctx, sqlite3 *db, int code) {
  pbx_status status = PBX_ERROR;
  while (status < PBX_HOST_FAILED && sqlite_code_of(ctx, status) != (code & 0xFF)) status++;
  ctx->host_code = code;
  pbx_fail_as(ctx, status, "%s", sqlite3_errcode(db) == (code & 0xFF) ? sqlite3_errmsg(db) : sqlite3_errstr(code));
}

_Noreturn void pbx_decline(pbx_ctx *ctx) {
  ctx->host_code = SQLITE_OK;
  pbx_fail_as(ctx, PBX_HOST_FAILED, "the call was declined");
}

PBX_INLINE void try_for_result(pbx_ctx *ctx, sqlite3_context *result, pbx_job *job, void *state) {
  const pbx_status status = pbx_try(ctx, job, state);
  if (PBX_LIKELY(status == PBX_OK) || sqlite_code_of(ctx, status) == SQLITE_OK) return;
  if (status == PBX_NO_MEMORY) {
    sqlite3_result_error_nomem(result);
    return;
  }
  sqlite3_result_error(result, ctx->message, -1);
  if (status != PBX_ERROR) sqlite3_result_error_code(result, sqlite_code_of(ctx, status));
}

int pbx_try_for_code(pbx_ctx *ctx, char **message, pbx_job *job, void *state) {
  const pbx_status status = pbx_try(ctx, job, state);
  if (PBX_LIKELY(status == PBX_OK)) return SQLITE_OK;
  sqlite3_free(*message);
  *message = status == PBX_NO_MEMORY ? NULL : sqlite3_mprintf("%s", ctx->message);
  return *message ? sqlite_code_of(ctx, status) : SQLITE_NOMEM;
}

static PBX_NOINLINE void run_nested_for_result(pbx_connection *connection, sqlite3_context *result, pbx_job *job,
                                               void *state) {
  pbx_ctx ctx;
  pbx_ctx_init(&ctx, &connection->host);
  try_for_result(&ctx, result, job, state);
  pbx_ctx_destroy(&ctx);
}

void pbx_run_for_result(pbx_connection *connection, sqlite3_context *result, pbx_job *job, void *state) {
  if (PBX_UNLIKELY(connection->ctx.jump)) {
    run_nested_for_result(connection, result, job, state);
    return;
  }
  try_for_result(&connection->ctx, result, job, state);
  pbx_ctx_reset(&connection->ctx);
}

int pbx_run_for_code(pbx_connection *connection, char **message, pbx_job *job, void *state) {
  pbx_ctx ctx;
  pbx_ctx_init(&ctx, &connection->host);
  const int code = pbx_try_for_code(&ctx, message, job, state);
  pbx_ctx_destroy(&ctx);
  return code;
}
