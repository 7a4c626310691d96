// Runs SQL on many threads at once, and prints its answer if every thread got the same.
//
// usage: threads.driver own|shared DATABASE SETUP SQL
//
// With `own`, each thread opens, uses and closes connections of its own. With `shared`, all use one connection.
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "drivers/host.h"

enum { THREADS = 8, ROUNDS = 3 };

typedef struct {
  const char *database, *setup, *sql;
  sqlite3 *shared; // NULL when each round opens its own
} work;

typedef struct {
  pthread_t thread;
  const work *work;
  host_answer answers[ROUNDS];
} worker;

static sqlite3 *open_for(const work *work) {
  sqlite3 *db = host_open(work->database, "PRAGMA busy_timeout = 60000");
  if (strcmp(work->database, ":memory:") == 0) host_add_samples(db);
  host_run(db, work->setup);
  return db;
}

static void *run_worker(void *argument) {
  worker *self = argument;
  for (int round = 0; round < ROUNDS; round++) {
    sqlite3 *db = self->work->shared ? self->work->shared : open_for(self->work);
    self->answers[round] = host_query(db, self->work->sql);
    if (db != self->work->shared) host_close(db);
  }
  return NULL;
}

int main(int argc, char **argv) {
  if (argc != 5) host_die("usage: threads.driver own|shared DATABASE SETUP SQL");
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); // its lock would order the threads, and so hide races
  host_enable_pbext();
  work work = {.database = argv[2], .setup = argv[3], .sql = argv[4]};
  if (strcmp(argv[1], "shared") == 0) work.shared = open_for(&work);

  worker workers[THREADS];
  for (int i = 0; i < THREADS; i++) {
    workers[i].work = &work;
    if (pthread_create(&workers[i].thread, NULL, run_worker, &workers[i]) != 0) host_die("cannot start a thread");
  }
  for (int i = 0; i < THREADS; i++) pthread_join(workers[i].thread, NULL);
  host_close(work.shared);

  const char *first = host_answer_text(&workers[0].answers[0]);
  for (int i = 0; i < THREADS * ROUNDS; i++) {
    const char *other = host_answer_text(&workers[i / ROUNDS].answers[i % ROUNDS]);
    if (strcmp(first, other) != 0) host_die("one thread got:\n%s\nanother got:\n%s", first, other);
  }
  fputs(first, stdout);
  for (int i = 0; i < THREADS * ROUNDS; i++) host_answer_free(&workers[i / ROUNDS].answers[i % ROUNDS]);
  return 0;
}
