// Fetches a `pb` table's records from its source table or view.
#ifndef PBX_SQLITE_VTAB_SOURCE_H
#define PBX_SQLITE_VTAB_SOURCE_H

#include "sqlite/vtab_layout.h"
#include "sqlite/vtab_plan.h"

typedef struct {
  const char *database; // NULL where SQLite is to search them all
  const char *name, *quoted_name;
  const char *rowid_name; // NULL if it has no rowid
  bool is_table;          // and not a view, or missing
} pbx_source_table;

// Runs no SQL.
pbx_source_table pbx_find_source_table(pbx_ctx *ctx, const pbx_vtab *table);

// For a new table: the column that it names, or the only BLOB column.
pbx_str pbx_choose_source_column(pbx_ctx *ctx, const pbx_vtab *table);

typedef enum { PBX_KNOWN_BY_POSITION, PBX_KNOWN_BY_ROWID, PBX_KNOWN_BY_KEY } pbx_source_identity;

// What the index can do with a term's values. A column converts what it is compared with, and an expression does not.
typedef struct {
  size_t value_count;     // 0 if the index might miss a row that the column's own comparison passes
  bool misreads_numerals; // it would miss strings such as "04", if the other side has a numeric affinity
} pbx_index_use;

// The statement gives the record, and then the rowid or the primary key as text.
typedef struct {
  sqlite3_stmt *statement;
  pbx_source_identity identity;
  bool may_stay; // it holds no virtual table open, so it can be kept between statements

  // What it was prepared for.
  pbx_vtab_plan plan;
  pbx_index_use uses[PBX_MOST_PLAN_TERMS];
  bool is_bounded;
} pbx_source_query;

// Prepares the query, unless it is the one before, and binds the plan's values.
void pbx_start_source_query(pbx_ctx *ctx, pbx_source_query *query, const pbx_vtab *table, const pbx_row_layout *layout,
                            const pbx_vtab_plan *plan, sqlite3_value **values);

// All zeros is closed.
void pbx_close_source_query(pbx_source_query *query);

#endif
