// Read-only table-valued functions, such as pb_each(blob, type, path). One module serves them all: it plans the
// arguments, keeps copies of them, pins the schemas and holds the boundary.
#ifndef PBX_SQLITE_TABLE_H
#define PBX_SQLITE_TABLE_H

#include "sqlite/call.h"

enum { PBX_MOST_TABLE_ARGUMENTS = 4 };

// `scan` is `scan_size` bytes, zeroed for each start.
typedef struct {
  const char *name;
  const char *columns;   // as in CREATE TABLE: "key, value"
  const char *arguments; // the hidden columns: "blob HIDDEN, path HIDDEN", or NULL
  int column_count;      // without the hidden ones
  int fewest, most;      // arguments
  int null_prefix;       // there are no rows if any of the first so many arguments is NULL
  unsigned flags;        // PBX_PURE or PBX_DIRECT_ONLY
  size_t scan_size;

  // These two get the cursor's own context, which lasts until the scan ends, as do the arguments. `next` moves to a
  // row, the first one too, and returns false when there is none.
  void (*start)(pbx_ctx *ctx, const pbx_call *call, void *scan);
  bool (*next)(pbx_ctx *ctx, void *scan);

  // This gets another context, which is reset afterwards and knows the same inputs.
  void (*column)(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result);
} pbx_table;

int pbx_create_table(pbx_connection *connection, const pbx_table *table);

#endif
