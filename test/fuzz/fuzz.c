// libFuzzer's entry points, and the connection on which the targets run their SQL.
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

enum {
  MAX_STATEMENTS = 256,
  MAX_VALUE_SIZE = 16 << 20, // a compression bomb ends in an error here, well below libFuzzer's memory limit
};

typedef enum { OUTCOME_ERROR, OUTCOME_FALSE, OUTCOME_TRUE } outcome;

// libFuzzer's entry points have no argument to carry this in.
static struct {
  sqlite3 *db;
  struct {
    const char *sql;
    sqlite3_stmt *statement;
  } prepared[MAX_STATEMENTS];
  size_t prepared_count;
} session;

static sqlite3_stmt *prepare(const char *sql, const char **rest) {
  sqlite3_stmt *statement = NULL;
  if (sqlite3_prepare_v2(session.db, sql, -1, &statement, rest) != SQLITE_OK)
    host_die("%s, in: %s", sqlite3_errmsg(session.db), sql);
  return statement;
}

static sqlite3_stmt *prepare_once(const char *sql) {
  for (size_t i = 0; i < session.prepared_count; i++)
    if (session.prepared[i].sql == sql) return session.prepared[i].statement;
  if (session.prepared_count == MAX_STATEMENTS) host_die("too many statements; is this one a constant? %s", sql);
  session.prepared[session.prepared_count].sql = sql;
  return session.prepared[session.prepared_count++].statement = prepare(sql, NULL);
}

// The input is not copied, so that AddressSanitizer sees a read past its end.
static outcome run(fuzz_input input, const char *sql) {
  sqlite3_stmt *statement = prepare_once(sql);
  const char *bytes = input.size ? (const char *)input.data : "";
  const int parameters = sqlite3_bind_parameter_count(statement);
  if (parameters >= 1) sqlite3_bind_blob64(statement, 1, bytes, input.size, SQLITE_STATIC);
  if (parameters >= 2) sqlite3_bind_text64(statement, 2, bytes, input.size, SQLITE_STATIC, SQLITE_UTF8);
  int code = sqlite3_step(statement);
  bool is_true = code == SQLITE_ROW;
  for (; code == SQLITE_ROW; code = sqlite3_step(statement)) is_true &= sqlite3_column_int64(statement, 0) != 0;
  sqlite3_reset(statement);
  if (code != SQLITE_DONE) return OUTCOME_ERROR;
  return is_true ? OUTCOME_TRUE : OUTCOME_FALSE;
}

bool fuzz_try(fuzz_input input, const char *sql) { return run(input, sql) != OUTCOME_ERROR; }

bool fuzz_holds(fuzz_input input, const char *sql) { return run(input, sql) == OUTCOME_TRUE; }

void fuzz_require(fuzz_input input, const char *sql) {
  const outcome result = run(input, sql);
  if (result != OUTCOME_TRUE)
    host_die("%s: %s", result == OUTCOME_ERROR ? sqlite3_errmsg(session.db) : "not true", sql);
}

static bool never_interrupted(const pbx_host *host) {
  (void)host;
  return false;
}

static size_t max_value_size(const pbx_host *host) {
  (void)host;
  return MAX_VALUE_SIZE;
}

bool fuzz_attempt(pbx_job *job, void *state) {
  static const pbx_host host = {
      .resize = realloc, .release = free, .is_interrupted = never_interrupted, .max_length = max_value_size};
  pbx_ctx ctx;
  pbx_ctx_init(&ctx, &host);
  const pbx_status status = pbx_try(&ctx, job, state);
  pbx_ctx_destroy(&ctx);
  return status == PBX_OK;
}

sqlite3 *fuzz_db(void) { return session.db; }

static void write_seed(const char *folder, int number, sqlite3_stmt *row, int column) {
  char path[4096];
  snprintf(path, sizeof path, "%s/seed-%d", folder, number);
  FILE *file = fopen(path, "wb");
  if (!file) host_die("cannot write %s", path);
  const void *bytes = sqlite3_column_blob(row, column);
  if (bytes) fwrite(bytes, 1, (size_t)sqlite3_column_bytes(row, column), file);
  fclose(file);
}

// With no folder, the seeds are passed over.
static void open_connection(const char *seed_folder) {
  session.db = host_open(":memory:", "");
  sqlite3_limit(session.db, SQLITE_LIMIT_LENGTH, MAX_VALUE_SIZE);
  host_add_samples(session.db);
  int count = 0;
  for (const char *sql = fuzz_seeds; *sql;) {
    sqlite3_stmt *statement = prepare(sql, &sql);
    while (sqlite3_step(statement) == SQLITE_ROW)
      for (int column = 0; seed_folder && column < sqlite3_column_count(statement); column++)
        write_seed(seed_folder, count++, statement, column);
    if (sqlite3_finalize(statement) != SQLITE_OK) host_die("the seeds failed: %s", sqlite3_errmsg(session.db));
  }
}

void fuzz_reconnect(void) {
  while (session.prepared_count > 0) sqlite3_finalize(session.prepared[--session.prepared_count].statement);
  host_close(session.db);
  open_connection(NULL);
}

// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the signature
int LLVMFuzzerInitialize(int *argc, char ***argv) {
  (void)argc;
  (void)argv;
  sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0); // its blocks have no red zones
  host_enable_pbext();
  open_connection(getenv("FUZZ_CORPUS"));
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  fuzz_one((fuzz_input){data, size});
  return 0;
}
