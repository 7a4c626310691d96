// A host program's side of pbext, for the tests that are written in C: connections, and statements with their answers.
//
// These functions take memory from malloc, never from SQLite, and end the program when they cannot do their job.
#ifndef PBX_TEST_DRIVERS_HOST_H
#define PBX_TEST_DRIVERS_HOST_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

// Rows as the Tcl harness writes them: a line each, columns joined by |, NULL as NULL, BLOBs as X'0A'.
// Starts zeroed.
typedef struct {
  char *text; // NULL until the first append
  size_t size;
} host_answer;

const char *host_answer_text(const host_answer *answer);
void host_answer_add_row(host_answer *answer, sqlite3_stmt *statement);
void host_answer_add_error(host_answer *answer, sqlite3 *db);
void host_answer_truncate(host_answer *answer, size_t size);
void host_answer_free(host_answer *answer);

__attribute__((format(printf, 1, 2))) _Noreturn void host_die(const char *format, ...);

// Has every later connection load pbext, which is linked into the program.
void host_enable_pbext(void);

// Opens a database and runs `setup` on it.
sqlite3 *host_open(const char *path, const char *setup);
void host_close(sqlite3 *db);

// Runs statements that must succeed.
void host_run(sqlite3 *db, const char *sql);

// Runs statements until one fails. A failure is the answer's last line, after "error: ".
host_answer host_query(sqlite3 *db, const char *sql);

// Registers the schemas of test/samples and makes its table `samples`.
void host_add_samples(sqlite3 *db);

#endif
