// Binds a `pb` table's paths to the schema as it is now. All of it lies in the arena and borrows the schema.
#ifndef PBX_SQLITE_VTAB_LAYOUT_H
#define PBX_SQLITE_VTAB_LAYOUT_H

#include "message/path.h"
#include "sqlite/vtab.h"

// Where a column's path can start: level 0 is the record, then come the enclosing elements, and the last is the row.
typedef struct {
  const pbx_type *type;
  const pbx_path *rows; // NULL when each record is a row
  pbx_shape *levels;
  size_t row_level;
} pbx_row_layout;

// `path` is the table's argument, and may be NULL.
pbx_row_layout pbx_lay_out_rows(pbx_ctx *ctx, const pbx_type *type, pbx_str path);

// Whether the row is one value, and so has the column `value` in place of fields.
bool pbx_row_is_value(const pbx_row_layout *layout);

// A column's path, split after its $ or its ^.^.
typedef struct {
  pbx_str prefix, rest;
  size_t steps_up; // SIZE_MAX for $
} pbx_column_origin;

pbx_column_origin pbx_split_column_path(pbx_str text);

typedef struct {
  const pbx_path *path; // NULL for a field that the schema no longer has
  size_t level;
} pbx_bound_column;

pbx_bound_column pbx_bind_column_path(pbx_ctx *ctx, const pbx_row_layout *layout, pbx_str text);

// Follows the column's field numbers if it can, and otherwise its names.
pbx_bound_column pbx_bind_column(pbx_ctx *ctx, const pbx_row_layout *layout, const pbx_vtab_column *column);

// A path that is nothing but fields, spelled without "$." by their names or numbers. Empty for any other path.
pbx_str pbx_spell_plain_path(pbx_ctx *ctx, const pbx_path *path, bool by_number);

#endif
