// Lets a constraint on a `pb` table use the source table's index on the same pb_extract expression.
//
// SQLite uses such an index only for the identical spelling. So the likely spellings of the type and the path are put
// to EXPLAIN QUERY PLAN. That runs nothing, which is all that is safe while another statement is being planned.
#ifndef PBX_SQLITE_VTAB_INDEX_H
#define PBX_SQLITE_VTAB_INDEX_H

#include "sqlite/vtab_layout.h"
#include "sqlite/vtab_plan.h"
#include "sqlite/vtab_source.h"

typedef struct {
  const pbx_vtab *table;
  const pbx_source_table *source;
  pbx_buffer conditions; // each starts with " AND "
  size_t term_count;     // that the index is searched by
  pbx_str note;          // " USING INDEX name (...)"
} pbx_index_search;

// If `term` narrows the search, adds it and sets its spelling.
bool pbx_extend_index_search(pbx_ctx *ctx, pbx_index_search *search, pbx_plan_term *term, const char *collation);

// Appends " AND pb_extract(...) = ?N".
void pbx_append_index_condition(pbx_ctx *ctx, pbx_buffer *sql, const pbx_vtab *table, pbx_plan_term term,
                                size_t parameter);

// Whether the spelling means, in the schema as it is now, what the column does.
bool pbx_index_reads_column(pbx_ctx *ctx, const pbx_vtab *table, const pbx_row_layout *layout, pbx_plan_term term);

// Whether the index would pass every row that passes the column's own comparison with `value`, which may convert it.
bool pbx_index_can_compare(const pbx_vtab *table, pbx_plan_term term, sqlite3_value *value);

// Whether `value` is TEXT that the column compares as a number. If the index can compare it, it is an integer.
bool pbx_index_takes_as_number(const pbx_vtab *table, pbx_plan_term term, sqlite3_value *value);

#endif
