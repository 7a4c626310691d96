// A scan of a `pb` table. vtab_cursor.c moves it from row to row, and vtab_cells.c gives the values of a row.
#ifndef PBX_SQLITE_VTAB_CURSOR_H
#define PBX_SQLITE_VTAB_CURSOR_H

#include "message/get.h"
#include "sqlite/vtab_source.h"

// A column, as one cursor reads it.
typedef struct {
  const pbx_path *plain_path; // if it leads from the row through singular fields to a scalar
  bool is_bound;              // that waits for its first use
  pbx_bound_column bound;

  // For a column that starts above the row: the element that it was last followed from, and where that led.
  uint64_t record_count;
  const uint8_t *element;
  pbx_node node;
  pbx_str list; // as JSON, in place of the node, if the column is a list; empty for NULL
  bool is_checked;
} pbx_cell_reader;

typedef struct pbx_vtab_cursor {
  sqlite3_vtab_cursor base;
  pbx_vtab *table;
  pbx_vtab_plan plan;

  // Bound to one generation of the schemas.
  pbx_pool *pinned;
  uint64_t generation;
  pbx_arena layout_arena;
  pbx_row_layout layout;  // its type is NULL until it is bound
  pbx_cell_reader *cells; // the hidden columns have one too, which stays empty

  // The source, in one of the three forms.
  pbx_source_query query;
  pbx_record_reader *reader;
  pbx_disk_paths files; // also those that the plan rules out
  size_t file_rank;     // of the current one
  sqlite3_value *argument;

  // The record.
  uint64_t record_count; // over the cursor's whole life, and so a stamp
  uint64_t position;     // in this scan, from 1; in a file, it leaves room for the matches of earlier records
  pbx_bytes record;      // NULL if there are no bytes to show
  pbx_matches matches;
  pbx_arena outer_arena; // of the cell readers' nodes
  bool has_more_matches;
  bool looks_at_records; // moving to a row takes more than fetching a record

  // The row.
  bool has_row;
  bool has_match;    // false for a record that failed before one was found
  const char *error; // or NULL
  uint32_t match_count;
  pbx_bytes plain_row; // its message, if that is good and in one piece; otherwise NULL
  unsigned row_depth;
  pbx_level_indexes indexes;

  // Each is reset at the end of a scan, of a record and of a cell.
  pbx_ctx scan_ctx, record_ctx, cell_ctx;
} pbx_vtab_cursor;

int pbx_vtab_open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **opened);
int pbx_vtab_close_cursor(sqlite3_vtab_cursor *base);
int pbx_vtab_filter(sqlite3_vtab_cursor *base, int plan_number, const char *plan_text, int count,
                    sqlite3_value **values);
int pbx_vtab_next(sqlite3_vtab_cursor *base);
int pbx_vtab_eof(sqlite3_vtab_cursor *base);
void pbx_free_idle_cursor(pbx_vtab *table);

// Makes the failure that `ctx` has caught the table's error, after the row or record that it is in.
int pbx_report_row_failure(pbx_vtab_cursor *cursor, pbx_ctx *ctx);

int pbx_vtab_cell(sqlite3_vtab_cursor *base, sqlite3_context *result, int column);
int pbx_vtab_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid);

// Binds the columns that the query uses, so that a schema which no longer fits is not taken for a bad row.
void pbx_bind_used_cells(pbx_ctx *ctx, pbx_vtab_cursor *cursor);

// Fails if one of them has a value that SQL cannot be given, in a record that is otherwise valid.
void pbx_check_used_cells(pbx_ctx *ctx, pbx_vtab_cursor *cursor);

#endif
