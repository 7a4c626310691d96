// Keeps a database's definitions and data true to its stored schemas when those change.
#ifndef PBX_SQLITE_DEPENDENTS_H
#define PBX_SQLITE_DEPENDENTS_H

#include "sqlite/schemas.h"

typedef struct {
  pbx_pool *before, *after; // the main database's files alone
  const pbx_row_change *rows;
  size_t row_count;
} pbx_store_change;

typedef struct {
  const char *database, *name;
} pbx_table_name;

typedef PBX_LIST(pbx_table_name) pbx_table_names;

// Fails if the change takes away what a definition needs. Returns the tables whose indexes, generated columns or CHECK
// constraints may give other answers after it.
pbx_table_names pbx_check_dependents(pbx_ctx *ctx, const pbx_schemas *schemas, const pbx_store_change *change);

// For when the change is written. Rebuilds the table's indexes, and fails if a STORED column or a constraint is no
// longer true of its rows.
void pbx_rebuild_dependent(pbx_ctx *ctx, sqlite3 *db, pbx_table_name table);

#endif
