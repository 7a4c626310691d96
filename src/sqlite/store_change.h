// Applies writes to pb_schemas: checks them together, stores them, and brings what depends on them up to date.
#ifndef PBX_SQLITE_STORE_CHANGE_H
#define PBX_SQLITE_STORE_CHANGE_H

#include "sqlite/schemas.h"

// One row of an INSERT, UPDATE or DELETE.
typedef struct {
  pbx_str old_name; // absent for an INSERT
  pbx_str name;     // may be absent in an INSERT
  pbx_bytes source; // absent for a DELETE
  bool is_text;
  bool is_forced;
  int on_conflict; // SQLITE_REPLACE, SQLITE_IGNORE or another of sqlite3_vtab_on_conflict
} pbx_schema_edit;

// After a failure the caller must roll back what was written. `own_statements` is how many are running for this change.
void pbx_apply_schema_edits(pbx_ctx *ctx, pbx_connection *connection, const pbx_schema_edit *edits, size_t count,
                            size_t own_statements);

#endif
