// Finds what the CREATE statements of a database ask of the schemas. SQLite cannot tell, so this reads their text.
#ifndef PBX_SQLITE_DDL_H
#define PBX_SQLITE_DDL_H

#include "base/arena.h"

// Where a function has its type and its paths. Arguments count from 0.
typedef struct {
  const char *name;
  size_t type_at;
  size_t path_at, path_step; // 0 if there is no path, and 0 if there is one at most
  bool takes_file;           // the type may also be the name of a file
} pbx_signature;

// A row of sqlite_master.
typedef struct {
  pbx_str kind, name, table, sql;
} pbx_definition;

typedef struct {
  pbx_str text;    // absent unless the argument is one quoted token
  bool is_literal; // "text" is not: it is a string only where no column has that name
} pbx_ddl_argument;

// A call of one of our functions, or the type of a pb table.
typedef struct {
  const pbx_definition *definition;
  const pbx_signature *signature;
  const pbx_ddl_argument *arguments;
  size_t argument_count;
  bool binds_data;    // in an index, a generated column or a CHECK, where the data must go on agreeing with its results
  uint64_t served_in; // the generation of the pool in which all that it names was last found to be stored
} pbx_schema_use;

typedef PBX_LIST(pbx_schema_use) pbx_schema_uses;

// Appends to `uses`, which then point to `definition` and into it.
void pbx_find_schema_uses(pbx_ctx *ctx, const pbx_definition *definition, pbx_schema_uses *uses);

// What the use has in place of a type, if it has that many arguments.
static inline pbx_ddl_argument pbx_subject_of(const pbx_schema_use *use) {
  const size_t at = use->signature->type_at;
  return at < use->argument_count ? use->arguments[at] : (pbx_ddl_argument){0};
}

static inline bool pbx_is_path_argument(const pbx_signature *signature, size_t index) {
  if (signature->path_at == 0 || index < signature->path_at) return false;
  return signature->path_step ? (index - signature->path_at) % signature->path_step == 0 : index == signature->path_at;
}

typedef struct {
  pbx_str name, expression;
} pbx_stored_column;

typedef PBX_LIST(pbx_stored_column) pbx_stored_columns;

// The generated columns of a table that are STORED.
pbx_stored_columns pbx_find_stored_columns(pbx_ctx *ctx, pbx_str create_table);

#endif
