// A host program's side of pbext, for the tests that are written in C.
#include "drivers/host.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sqlite/pbext.h"

void host_die(const char *format, ...) {
  va_list args;
  va_start(args, format);
  vfprintf(stderr, format, args);
  va_end(args);
  fputc('\n', stderr);
  abort();
}

static void append(host_answer *answer, const char *text, size_t size) {
  char *grown = realloc(answer->text, answer->size + size + 1);
  if (!grown) host_die("out of memory");
  memcpy(grown + answer->size, text, size);
  answer->text = grown;
  host_answer_truncate(answer, answer->size + size);
}

static void append_text(host_answer *answer, const char *text) { append(answer, text, strlen(text)); }

static void append_blob(host_answer *answer, const unsigned char *bytes, int size) {
  static const char digits[] = "0123456789ABCDEF";
  append_text(answer, "X'");
  for (int i = 0; i < size; i++) append(answer, (const char[]){digits[bytes[i] >> 4], digits[bytes[i] & 15]}, 2);
  append_text(answer, "'");
}

const char *host_answer_text(const host_answer *answer) { return answer->text ? answer->text : ""; }

void host_answer_add_row(host_answer *answer, sqlite3_stmt *statement) {
  for (int column = 0; column < sqlite3_column_count(statement); column++) {
    if (column > 0) append_text(answer, "|");
    switch (sqlite3_column_type(statement, column)) {
    case SQLITE_NULL: append_text(answer, "NULL"); break;
    case SQLITE_BLOB:
      append_blob(answer, sqlite3_column_blob(statement, column), sqlite3_column_bytes(statement, column));
      break;
    default: append_text(answer, (const char *)sqlite3_column_text(statement, column));
    }
  }
  append_text(answer, "\n");
}

void host_answer_add_error(host_answer *answer, sqlite3 *db) {
  append_text(answer, "error: ");
  append_text(answer, sqlite3_errmsg(db));
  append_text(answer, "\n");
}

void host_answer_truncate(host_answer *answer, size_t size) {
  answer->size = size;
  if (answer->text) answer->text[size] = '\0';
}

void host_answer_free(host_answer *answer) {
  free(answer->text);
  *answer = (host_answer){0};
}

void host_enable_pbext(void) {
  if (sqlite3_auto_extension((void (*)(void))sqlite3_pbext_init) != SQLITE_OK) host_die("cannot enable pbext");
}

void host_run(sqlite3 *db, const char *sql) {
  if (sqlite3_exec(db, sql, NULL, NULL, NULL) != SQLITE_OK) host_die("%s, in: %s", sqlite3_errmsg(db), sql);
}

sqlite3 *host_open(const char *path, const char *setup) {
  sqlite3 *db = NULL;
  if (sqlite3_open(path, &db) != SQLITE_OK) host_die("cannot open %s: %s", path, sqlite3_errmsg(db));
  host_run(db, setup);
  return db;
}

void host_close(sqlite3 *db) {
  if (sqlite3_close(db) != SQLITE_OK) host_die("cannot close: %s", sqlite3_errmsg(db));
}

host_answer host_query(sqlite3 *db, const char *sql) {
  host_answer answer = {0};
  for (bool ok = true; ok && *sql;) {
    sqlite3_stmt *statement = NULL;
    int code = sqlite3_prepare_v2(db, sql, -1, &statement, &sql);
    while (statement && (code = sqlite3_step(statement)) == SQLITE_ROW) host_answer_add_row(&answer, statement);
    ok = code == SQLITE_OK || code == SQLITE_DONE;
    if (!ok) host_answer_add_error(&answer, db);
    sqlite3_finalize(statement);
  }
  return answer;
}

// The whole file and a final NUL, for the caller to free.
static char *read_file(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) host_die("cannot open %s", path);
  host_answer content = {0};
  char block[4096];
  size_t size = 0;
  do {
    size = fread(block, 1, sizeof block, file);
    append(&content, block, size);
  } while (size == sizeof block);
  if (ferror(file)) host_die("cannot read %s", path);
  fclose(file);
  return content.text;
}

static void register_file(sqlite3 *db, const char *path) {
  char *source = read_file(path);
  char *sql = sqlite3_mprintf("SELECT pb_register(%Q, %Q)", strrchr(path, '/') + 1, source);
  if (!sql) host_die("out of memory");
  host_run(db, sql);
  sqlite3_free(sql);
  free(source);
}

void host_add_samples(sqlite3 *db) {
  register_file(db, SAMPLES_FOLDER "/kinds.proto");
  register_file(db, SAMPLES_FOLDER "/legacy.proto");
  char *sql = read_file(SAMPLES_FOLDER "/samples.sql");
  host_run(db, sql);
  free(sql);
}
