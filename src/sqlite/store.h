// One database of a connection: the schemas that it stores, and what its own definitions ask of them.
//
// The files are rows of the ordinary table pb_schemas_data, which docs/stored-schemas.md describes. Each row lists the
// names that its file declares, so that only the files that a query needs are read and compiled.
#ifndef PBX_SQLITE_STORE_H
#define PBX_SQLITE_STORE_H

#include "sqlite/connection.h"
#include "sqlite/ddl.h"
#include "sqlite/directory.h"

enum { PBX_STORE_FORMAT = 1 };

typedef struct pbx_store pbx_store;
struct pbx_store {
  pbx_connection *connection;
  pbx_store *next;
  bool *is_reading; // shared by the connection's stores; set while one runs SQL, which must not call us in turn

  // As of the last refresh.
  bool has_table, has_files;
  uint64_t stamp; // a digest of the files
  pbx_schema_uses uses;

  // What tells cheaply whether those have changed.
  sqlite3_stmt *definitions_probe, *stamp_probe;
  uint64_t definitions_mark;
  bool has_definitions;
  pbx_arena definitions_arena;

  pbx_directory directory; // read when it is first needed
  uint64_t directory_stamp;
  bool has_directory;

  pbx_pool *pool; // of this database alone, or NULL; see sqlite/schemas.h
  char name[];    // "main", "temp" or what it was attached as
};

pbx_store *pbx_store_new(pbx_ctx *ctx, pbx_connection *connection, const char *name, bool *is_reading);
void pbx_store_free(pbx_store *store);

// Finalizes the statements that it keeps, which would stop the connection from closing.
void pbx_store_drop_probes(pbx_store *store);

// Catches up with the database, and sets `*has_changed` if the files are other ones. Fails for a later format.
void pbx_store_refresh(pbx_ctx *ctx, pbx_store *store, bool *has_changed);

const pbx_directory *pbx_store_directory(pbx_ctx *ctx, pbx_store *store);

// A file's source as it is stored, in the arena. Absent if there is no such file.
pbx_bytes pbx_store_source(pbx_ctx *ctx, pbx_store *store, pbx_str name);

// A stored source as a pool takes it.
pbx_file_source pbx_stored_file(pbx_ctx *ctx, pbx_str name, pbx_bytes source);

// The two functions of a pbx_provider whose `self` is a store.
bool pbx_store_read(pbx_ctx *ctx, void *store, pbx_str name, pbx_file_source *file);
void pbx_store_search(pbx_ctx *ctx, void *store, pbx_query query, pbx_file_names *names);

// ---- Writing, in store_write.c

typedef struct {
  pbx_str name;
  pbx_bytes before, after; // sources; absent for a file that is new, and for one that goes
  bool is_text;            // `after` is to be TEXT
} pbx_row_change;

// `files` are linked: the new and changed ones and all that import them, each after its imports. It takes several
// statements, which the caller must make one.
void pbx_store_write(pbx_ctx *ctx, pbx_store *store, const pbx_row_change *changes, size_t count, pbx_file_list files);

#endif
