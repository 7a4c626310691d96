#include "sqlite/dependents.h"

#include "base/source.h"
#include "compiler/spelling.h"
#include "sqlite/statement.h"
#include "sqlite/uses.h"

// ---- Before the change

static bool removes_file(const pbx_store_change *change, pbx_str name) {
  for (size_t i = 0; i < change->row_count; i++)
    if (!change->rows[i].after.data && pbx_str_equal(change->rows[i].name, name)) return true;
  return false;
}

// The first file in `reach` that the change deletes. NULL if there is none.
static const char *removed_file_in(const pbx_store_change *change, const pbx_reach *reach) {
  for (const pbx_row_change *row = change->rows; row < change->rows + change->row_count; row++)
    if (!row->after.data && pbx_hash_get(&reach->by_name, row->name)) return row->name.data;
  return NULL;
}

// An import counts even if it declares nothing that is reached: before the change, it may have hidden what now is.
static bool change_is_visible_from(pbx_ctx *ctx, const pbx_store_change *change, const pbx_reach *reach) {
  pbx_hash_table visible = {0};
  for (size_t i = 0; i < reach->files.count; i++) {
    const pbx_file_list files = pbx_visible_files(ctx, reach->files.items[i]);
    pbx_tick(ctx);
    for (size_t j = 0; j < files.count; j++) pbx_hash_put(ctx, &visible, files.items[j]->name, files.items[j]);
  }
  for (size_t i = 0; i < change->row_count; i++)
    if (pbx_hash_get(&visible, change->rows[i].name)) return true;
  return false;
}

// A view or a trigger may lose a field, as it may lose a column, since no data depends on it. It may not lose a file.
static void check_need(pbx_ctx *ctx, const pbx_store_change *change, const char *user, const pbx_schema_use *use,
                       pbx_subject before, pbx_subject after) {
  if (removes_file(change, before.file->name) && !(after.file && pbx_str_equal(before.name, after.name)))
    pbx_fail(ctx, "cannot remove \"%s\": %s needs %s", before.file->name.data, user, before.name.data);
  if (!after.file)
    pbx_fail(ctx, "%s needs %s, and after this change \"%.*s\" would name no type, or several", user, before.name.data,
             PBX_SHOW(pbx_subject_of(use).text));
  if (strcmp(use->signature->name, "pb") == 0 && !pbx_str_equal(before.name, after.name))
    pbx_fail(ctx, "%s was created for %s; drop it before this change, and create it again", user, before.name.data);
  pbx_reach named = {0};
  if (!pbx_follow_paths(ctx, use, before, &named) || pbx_follow_paths(ctx, use, after, &(pbx_reach){0})) return;
  const char *removed = removed_file_in(change, &named);
  if (removed) pbx_fail(ctx, "cannot remove \"%s\": %s needs it", removed, user);
  if (use->binds_data) pbx_fail(ctx, "%s would fail after this change: %s", user, ctx->message);
}

// Checks the use, and returns whether its answers may change.
static bool check_use(pbx_ctx *ctx, const pbx_store_change *change, const char *database, const pbx_schema_use *use) {
  const pbx_ddl_argument name = pbx_subject_of(use);
  if (!name.text.data) return true;
  const pbx_subject before = pbx_find_subject(ctx, change->before, name.text, use->signature->takes_file);
  const pbx_subject after = pbx_find_subject(ctx, change->after, name.text, use->signature->takes_file);
  if (before.file) check_need(ctx, change, pbx_name_of_user(ctx, database, use), use, before, after);
  if (!name.is_literal || !use->binds_data) return true;
  if (!after.file) return false;
  if (!before.file || !pbx_str_equal(before.name, after.name)) return true;
  pbx_reach reach = pbx_reach_of(ctx, after);
  return !pbx_follow_paths(ctx, use, after, &reach) || reach.is_open || use->signature->takes_file ||
         change_is_visible_from(ctx, change, &reach);
}

pbx_table_names pbx_check_dependents(pbx_ctx *ctx, const pbx_schemas *schemas, const pbx_store_change *change) {
  pbx_table_names tables = {0};
  for (const pbx_store *store = schemas->stores; store; store = store->next) {
    if (store != schemas->stores && strcmp(store->name, "temp") != 0) continue;
    const char *database = pbx_copy_str(ctx, pbx_str_of(store->name)).data;
    pbx_hash_table listed = {0};
    for (size_t i = 0; i < store->uses.count; i++) {
      const pbx_schema_use *use = &store->uses.items[i];
      if (check_use(ctx, change, database, use) && use->binds_data &&
          !pbx_hash_add(ctx, &listed, use->definition->table, use)) {
        const pbx_table_name table = {database, pbx_copy_str(ctx, use->definition->table).data};
        PBX_PUSH(ctx, tables, table);
      }
    }
  }
  return tables;
}

// ---- After it

static void keep_first_value(pbx_ctx *ctx, sqlite3_stmt *rows, void *value) {
  if (pbx_next_row(ctx, rows)) *(pbx_str *)value = pbx_copy_str(ctx, pbx_column_text(ctx, rows, 0));
}

// Absent if there is no row.
static pbx_str first_value_of(pbx_ctx *ctx, sqlite3 *db, const char *sql) {
  pbx_str value = {0};
  pbx_with_statement(ctx, db, sql, keep_first_value, &value);
  return value;
}

// The expression is the database's own, so it runs in a view, where SQLite trusts it no further than that. The
// comparison gives it the column's affinity, but for a REAL column's rounding of integers.
static void check_stored_column(pbx_ctx *ctx, sqlite3 *db, pbx_table_name table, pbx_stored_column column) {
  const char *stored = pbx_format_sql(ctx, "\"%w\".\"%w\"", table.name, column.name.data);
  const char *computed = pbx_format_sql(ctx, "+(%s)", column.expression.data);
  const char *view = pbx_format_sql(ctx, "\"%w\".pb_schemas_check", table.database);
  const char *differs = pbx_format_sql(ctx, "%s IS NOT %s COLLATE BINARY", stored, computed);
  const char *is_rounded = pbx_format_sql(ctx, "typeof(%s) = 'real' AND typeof(%s) = 'integer' AND %s = %s + 0.0",
                                          stored, computed, stored, computed);
  const char *sql =
      "CREATE VIEW %s AS SELECT quote(%s) || ' to ' || quote(%s) FROM \"%w\" NOT INDEXED WHERE %s AND NOT (%s)";
  pbx_execute(ctx, db, pbx_format_sql(ctx, sql, view, stored, computed, table.name, differs, is_rounded));
  const pbx_str difference = first_value_of(ctx, db, pbx_format_sql(ctx, "SELECT * FROM %s", view));
  if (difference.data)
    pbx_fail(ctx, "the STORED column %s would change from %s", column.name.data, pbx_excerpt(ctx, difference).data);
  pbx_execute(ctx, db, pbx_format_sql(ctx, "DROP VIEW %s", view));
}

typedef struct {
  sqlite3 *db;
  pbx_table_name table;
} dependent_table;

static void rebuild_dependent_job(pbx_ctx *ctx, void *state) {
  sqlite3 *db = ((const dependent_table *)state)->db;
  const pbx_table_name table = ((const dependent_table *)state)->table;
  const char *query = "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'table' AND name = %Q COLLATE NOCASE";
  const pbx_str sql = first_value_of(ctx, db, pbx_format_sql(ctx, query, table.database, table.name));
  const pbx_stored_columns columns = pbx_find_stored_columns(ctx, sql.data ? sql : PBX_STR(""));
  for (size_t i = 0; i < columns.count; i++) check_stored_column(ctx, db, table, columns.items[i]);
  pbx_execute(ctx, db, pbx_format_sql(ctx, "REINDEX \"%w\".\"%w\"", table.database, table.name));
  const pbx_str verdict =
      first_value_of(ctx, db, pbx_format_sql(ctx, "PRAGMA \"%w\".quick_check(%Q)", table.database, table.name));
  if (!pbx_str_is(verdict, "ok")) pbx_fail(ctx, "%s", verdict.data ? verdict.data : "its rows cannot be checked");
}

void pbx_rebuild_dependent(pbx_ctx *ctx, sqlite3 *db, pbx_table_name table) {
  const pbx_status status = pbx_try(ctx, rebuild_dependent_job, &(dependent_table){db, table});
  if (status == PBX_ERROR || (status == PBX_HOST_FAILED && (ctx->host_code & 0xFF) == SQLITE_CONSTRAINT))
    pbx_fail(ctx, "table %s does not fit the new schema: %s", table.name, ctx->message);
  if (status != PBX_OK) pbx_fail_again(ctx);
}
