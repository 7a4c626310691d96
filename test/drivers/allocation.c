// Runs SQL many times, failing a later allocation each time, and prints its answer if pbext bore them all.
//
// usage: allocation.driver SETUP SQL
//
// Each round has a new connection, on which SETUP runs undisturbed. A statement of SQL that meets the failure must give
// SQLITE_NOMEM or its usual answer. After SQLITE_NOMEM it runs again and must give its usual answer. Closing the
// connection must free everything. Some rounds are repeated with every later allocation failing too.
#include <stdio.h>
#include <string.h>

#include "drivers/host.h"

enum { LASTING_FAILURE_EVERY = 4 };

// SQLite's allocator has no argument to carry this in.
static struct {
  sqlite3_mem_methods real;
  bool is_armed;
  bool keeps_failing;
  long countdown; // allocations until the first failure
  bool has_failed;
  long live_blocks;
} heap;

static bool must_fail(void) {
  if (!heap.is_armed) return false;
  if (heap.has_failed) return heap.keeps_failing;
  heap.has_failed = heap.countdown-- == 0;
  return heap.has_failed;
}

static void *faulty_malloc(int size) {
  void *block = must_fail() ? NULL : heap.real.xMalloc(size);
  if (block) heap.live_blocks++;
  return block;
}

static void *faulty_realloc(void *block, int size) { return must_fail() ? NULL : heap.real.xRealloc(block, size); }

static void counting_free(void *block) {
  heap.live_blocks--;
  heap.real.xFree(block);
}

static void install_faulty_allocator(void) {
  sqlite3_config(SQLITE_CONFIG_GETMALLOC, &heap.real);
  sqlite3_mem_methods faulty = heap.real;
  faulty.xMalloc = faulty_malloc;
  faulty.xRealloc = faulty_realloc;
  faulty.xFree = counting_free;
  if (sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty) != SQLITE_OK) host_die("cannot replace the allocator");
  sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
}

// SQLite keeps the code of an error when it has no memory to copy the message, and then describes the code instead.
static bool has_lost_message(sqlite3 *db, int code) {
  const char *message = sqlite3_errmsg(db);
  return strcmp(message, sqlite3_errstr(code)) == 0 || strcmp(message, sqlite3_errstr(SQLITE_NOMEM)) == 0;
}

// Runs the first statement of `*sql`, and moves past it unless memory ran out.
static void run_statement(sqlite3 *db, const char **sql, bool usually_fails, host_answer *answer) {
  const size_t size_before = answer->size;
  const bool is_disturbed = !heap.has_failed;
  const char *rest = NULL;
  sqlite3_stmt *statement = NULL;
  heap.is_armed = is_disturbed;
  int code = sqlite3_prepare_v2(db, *sql, -1, &statement, &rest);
  while (statement && (code = sqlite3_step(statement)) == SQLITE_ROW) {
    heap.is_armed = false;
    host_answer_add_row(answer, statement);
    heap.is_armed = is_disturbed;
  }
  heap.is_armed = false;

  if (code == SQLITE_OK || code == SQLITE_DONE) {
    *sql = rest;
  } else if (is_disturbed && heap.has_failed &&
             (code == SQLITE_NOMEM || (usually_fails && has_lost_message(db, code)))) {
    host_answer_truncate(answer, size_before);
  } else {
    host_answer_add_error(answer, db);
    *sql = "";
  }
  sqlite3_finalize(statement);
}

// Returns false if the SQL ended before allocation `number`.
static bool run_round(const char *setup, const char *sql, const char *usual, long number) {
  const long blocks_before = heap.live_blocks;
  sqlite3 *db = host_open(":memory:", setup);
  heap.countdown = number;
  heap.has_failed = false;
  host_answer answer = {0};
  while (*sql) run_statement(db, &sql, strstr(usual, "error: ") != NULL, &answer);
  host_close(db);

  const char *which = heap.keeps_failing ? " and all after it" : "";
  if (strcmp(host_answer_text(&answer), usual) != 0)
    host_die("failing allocation %ld%s changed the answer to:\n%s", number, which, host_answer_text(&answer));
  if (heap.live_blocks != blocks_before)
    host_die("failing allocation %ld%s leaked %ld blocks", number, which, heap.live_blocks - blocks_before);
  host_answer_free(&answer);
  return heap.has_failed;
}

int main(int argc, char **argv) {
  if (argc != 3) host_die("usage: allocation.driver SETUP SQL");
  install_faulty_allocator();
  host_enable_pbext();
  sqlite3 *db = host_open(":memory:", argv[1]);
  host_answer usual = host_query(db, argv[2]);
  host_close(db);

  long number = 0;
  for (; run_round(argv[1], argv[2], host_answer_text(&usual), number); number++) {
    if (number % LASTING_FAILURE_EVERY != 0) continue;
    heap.keeps_failing = true;
    run_round(argv[1], argv[2], host_answer_text(&usual), number);
    heap.keeps_failing = false;
  }
  if (number == 0) host_die("no allocation was failed");
  fputs(host_answer_text(&usual), stdout);
  host_answer_free(&usual);
  return 0;
}
