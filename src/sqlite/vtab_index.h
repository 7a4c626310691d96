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

// How the scan is to get the value of constraint `i`. Tells SQLite if that is as a list.
pbx_plan_operand pbx_choose_index_operand(const pbx_vtab *table, pbx_plan_term term, sqlite3_index_info *info, int i);

pbx_index_use pbx_judge_index_use(pbx_ctx *ctx, const pbx_vtab *table, pbx_plan_term term, sqlite3_value *operand);

// Appends " AND pb_extract(...) = ?N", with as many parameters from `parameter` on as `use` has values. Appends nothing
// if that would not mean, in the schema as it is now, what the column does.
void pbx_append_index_condition(pbx_ctx *ctx, pbx_buffer *sql, const pbx_vtab *table, const pbx_row_layout *layout,
                                pbx_plan_term term, pbx_index_use use, size_t parameter);

// Binds the values from `parameter` on, as far as the statement has parameters.
void pbx_bind_index_operand(pbx_ctx *ctx, sqlite3_stmt *statement, const pbx_vtab *table, pbx_plan_term term,
                            sqlite3_value *operand, size_t parameter);

#endif
