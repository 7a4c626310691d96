// The virtual table `pb`, which shows messages as rows.
//
//   CREATE VIRTUAL TABLE events USING pb(type='Event', table='log');
//
//   vtab_arguments  reads what stands between the parentheses
//   vtab_columns    chooses and names the columns, once, when the table is created
//   vtab_shadow     keeps them in NAME_columns
//   vtab_plan       chooses the constraints that a scan applies by itself
//   vtab_index      finds the source table's indexes on pb_extract
//   vtab_source     fetches records from the source table
//   vtab_layout     binds the columns to the schema as it is now
//   vtab_cursor     moves from record to record and from match to match
//   vtab_cells      gives the values of a row
//
// Connecting and planning need no schema and read no source, so a table can be dropped whatever has become of those.
#ifndef PBX_SQLITE_VTAB_H
#define PBX_SQLITE_VTAB_H

#include "sqlite/connection.h"
#include "sqlite/vtab_arguments.h"

typedef enum {
  PBX_DECLARED_NONE,
  PBX_DECLARED_INTEGER,
  PBX_DECLARED_REAL,
  PBX_DECLARED_TEXT,
  PBX_DECLARED_BLOB,
  PBX_DECLARED_UINT64,
  PBX_DECLARED_COUNT
} pbx_declared_type;

// As it stands after a column's name in CREATE TABLE.
const char *pbx_declared_type_name(pbx_declared_type type);

// Every text is followed by a zero byte.
typedef struct {
  pbx_str name;
  pbx_declared_type type;
  pbx_str path;    // as in `columns`; empty for the row itself
  pbx_str numbers; // the same by field numbers, which a rename leaves alone; empty unless it is nothing but fields
} pbx_vtab_column;

// They follow the table's own columns. SQLite passes a function's argument as an equality on the first.
typedef enum {
  PBX_HIDDEN_ARGUMENT, // only in the function form
  PBX_HIDDEN_DATA,
  PBX_HIDDEN_KEY,
  PBX_HIDDEN_FULLKEY,
  PBX_HIDDEN_ROWID,
  PBX_HIDDEN_FILE,
  PBX_HIDDEN_RECORD,
  PBX_HIDDEN_OFFSET,
  PBX_HIDDEN_ERROR,

  PBX_HIDDEN_COUNT
} pbx_hidden_column;

const char *pbx_hidden_column_name(pbx_hidden_column column);

// What all the tables of a connection share.
typedef struct {
  pbx_connection *connection;
  unsigned depth; // of the tables that are reading one another now
} pbx_vtab_module;

typedef struct {
  sqlite3_vtab base;
  pbx_vtab_module *module;
  sqlite3 *db;
  pbx_arena arena; // of all below
  pbx_str database, name;
  pbx_vtab_arguments arguments;

  // Fixed when the table is created.
  pbx_str type_name; // in full
  pbx_str source_column;
  PBX_LIST(pbx_vtab_column) columns;

  struct pbx_vtab_cursor *idle_cursor; // kept with what it has compiled, for a subquery that opens one for each row
} pbx_vtab;

static inline pbx_hidden_column pbx_first_hidden_column(const pbx_vtab *table) {
  return table->arguments.form == PBX_VTAB_FUNCTION ? PBX_HIDDEN_ARGUMENT : PBX_HIDDEN_DATA;
}

// Its place among all the columns. The table has it.
static inline size_t pbx_hidden_column_place(const pbx_vtab *table, pbx_hidden_column column) {
  return table->columns.count + column - pbx_first_hidden_column(table);
}

static inline bool pbx_vtab_is_temporary(const pbx_vtab *table) { return pbx_str_is(table->database, "temp"); }

#endif
