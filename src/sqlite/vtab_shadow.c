#include "sqlite/vtab_shadow.h"

#include "sqlite/statement.h"

static const char *shadow_name(pbx_ctx *ctx, const pbx_vtab *table) {
  return pbx_format_sql(ctx, "\"%w\".\"%w_columns\"", table->database.data, table->name.data);
}

static void insert_shadow_row(pbx_ctx *ctx, sqlite3_stmt *insert, size_t position, const pbx_vtab_column *column,
                              pbx_str type) {
  sqlite3_bind_int64(insert, 1, (sqlite3_int64)position);
  pbx_bind_text(ctx, insert, 2, column->name);
  pbx_bind_text(ctx, insert, 3, type);
  pbx_bind_text(ctx, insert, 4, column->path);
  pbx_bind_text(ctx, insert, 5, column->numbers);
  pbx_next_row(ctx, insert);
}

// It has no rowid, so that last_insert_rowid() stays the user's.
void pbx_create_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table) {
  const char *shadow = shadow_name(ctx, table);
  pbx_execute(
      ctx, table->db,
      pbx_format_sql(
          ctx,
          "CREATE TABLE %s(position INTEGER PRIMARY KEY, name TEXT, type TEXT, path TEXT, numbers TEXT) WITHOUT ROWID",
          shadow));
  sqlite3_stmt *insert =
      pbx_prepare(ctx, table->db, pbx_format_sql(ctx, "INSERT INTO %s VALUES (?, ?, ?, ?, ?)", shadow));
  insert_shadow_row(ctx, insert, 0, &(pbx_vtab_column){.name = table->source_column}, table->type_name);
  for (size_t i = 0; i < table->columns.count; i++) {
    const pbx_vtab_column *column = &table->columns.items[i];
    insert_shadow_row(ctx, insert, i + 1, column, pbx_str_of(pbx_declared_type_name(column->type)));
  }
}

static pbx_str copy_shadow_text(pbx_ctx *ctx, sqlite3_stmt *rows, int column) {
  return pbx_copy_str(ctx, pbx_str_of(pbx_column_text(ctx, rows, column).data));
}

static pbx_declared_type declared_type_named(pbx_str name) {
  pbx_declared_type type = PBX_DECLARED_COUNT - 1;
  while (type > PBX_DECLARED_NONE && !pbx_str_is(name, pbx_declared_type_name(type))) type--;
  return type;
}

// A virtual table in the shadow table's place could read a file.
void pbx_load_vtab_shadow(pbx_ctx *ctx, pbx_vtab *table) {
  const char *sql = pbx_format_sql(ctx, "SELECT name, type, path, numbers FROM %s ORDER BY position LIMIT 32768",
                                   shadow_name(ctx, table));
  sqlite3_stmt *rows = pbx_prepare_with(ctx, table->db, sql, SQLITE_PREPARE_NO_VTAB);
  if (pbx_next_row(ctx, rows)) {
    table->source_column = copy_shadow_text(ctx, rows, 0);
    table->type_name = copy_shadow_text(ctx, rows, 1);
    while (pbx_next_row(ctx, rows))
      PBX_PUSH(ctx, table->columns,
               (pbx_vtab_column){copy_shadow_text(ctx, rows, 0), declared_type_named(pbx_column_text(ctx, rows, 1)),
                                 copy_shadow_text(ctx, rows, 2), copy_shadow_text(ctx, rows, 3)});
  }
  if (table->columns.count == 0) pbx_fail(ctx, "%s_columns is damaged: it lists no column", table->name.data);
}

void pbx_rename_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table, const char *new_name) {
  pbx_execute(ctx, table->db,
              pbx_format_sql(ctx, "ALTER TABLE %s RENAME TO \"%w_columns\"", shadow_name(ctx, table), new_name));
}

void pbx_drop_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table) {
  pbx_execute(ctx, table->db, pbx_format_sql(ctx, "DROP TABLE IF EXISTS %s", shadow_name(ctx, table)));
}
