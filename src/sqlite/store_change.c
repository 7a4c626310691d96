// A change is first tried in a pool of its own, and written only when the files, the database's definitions and the
// connection's files all accept it.
#include "sqlite/store_change.h"

#include "compiler/compiler.h"
#include "schema/compare.h"
#include "sqlite/dependents.h"
#include "sqlite/statement.h"
#include "sqlite/uses.h"
#include "wire/writer.h"

// What the edits come to for one file.
typedef struct {
  pbx_row_change row;
  pbx_str successor; // the name that it goes by afterwards
  bool is_forced;
  bool must_be_alike; // it was inserted again in other bytes, without REPLACE
} planned_file;

typedef struct {
  pbx_store *store;
  pbx_hash_table by_name;
  PBX_LIST(planned_file *) files;
  pbx_hash_table changed; // the names of those whose rows change
  bool is_applied;        // to the pool that tries it
} store_plan;

// ---- Triggers

static void refuse_found_trigger(pbx_ctx *ctx, sqlite3_stmt *triggers, void *store) {
  if (pbx_next_row(ctx, triggers))
    pbx_fail(ctx, "unsafe use of pb_schemas: the trigger %s.%s names it; drop that, or use SQLite 3.40 or later",
             ((const pbx_store *)store)->name, pbx_column_text(ctx, triggers, 0).data);
}

// Before 3.40, SQLITE_VTAB_DIRECTONLY does not stop a trigger from writing, and a table is not told who writes. The
// pattern can err only towards refusing. It passes over pb_schemas_data, and the message in that table's triggers.
static void require_no_writing_trigger(pbx_ctx *ctx, const pbx_connection *connection) {
  if (sqlite3_libversion_number() >= 3040000) return;
  const char *sql = "SELECT name FROM \"%w\".sqlite_master WHERE lower(sql) GLOB '*trigger*pb_schemas[^_,]*'";
  for (pbx_store *store = connection->schemas->stores; store; store = store->next)
    if (strcmp(store->name, "temp") != 0)
      pbx_with_statement(ctx, connection->db, pbx_format_sql(ctx, sql, store->name), refuse_found_trigger, store);
}

// ---- Planning

static bool is_same_stored_source(pbx_bytes a, pbx_bytes b) {
  return a.data && b.data ? pbx_bytes_equal(a, b) : a.data == b.data;
}
static bool changes_row(const planned_file *file) { return !is_same_stored_source(file->row.before, file->row.after); }

static planned_file *plan_for_file(pbx_ctx *ctx, store_plan *plan, pbx_str name) {
  planned_file *file = pbx_hash_get(&plan->by_name, name);
  if (file) return file;
  file = PBX_NEW(ctx, planned_file);
  file->row.name = file->successor = pbx_copy_str(ctx, name);
  file->row.before = file->row.after = pbx_store_source(ctx, plan->store, name);
  pbx_hash_put(ctx, &plan->by_name, file->row.name, file);
  PBX_PUSH(ctx, plan->files, file);
  return file;
}

// A descriptor is stored as a set of one, which pb_schemas takes again and other tools can read.
static pbx_bytes stored_form_of(pbx_ctx *ctx, const pbx_file_source *file) {
  if (file->frontend == pbx_proto_frontend()) return file->source;
  uint8_t *const set = pbx_alloc(ctx, PBX_MAX_TAG_SIZE + PBX_MAX_VARINT_SIZE + file->source.size);
  uint8_t *body = pbx_put_varint(pbx_put_varint(set, pbx_tag(1, PBX_WIRE_LEN)), file->source.size);
  memcpy(body, file->source.data, file->source.size);
  return pbx_bytes_between(set, body + file->source.size);
}

static _Noreturn void fail_stored_already(pbx_ctx *ctx, pbx_str name) {
  pbx_fail(ctx, "a different \"%s\" is stored already; use REPLACE or UPDATE to change it", name.data);
}

static void plan_to_store(pbx_ctx *ctx, store_plan *plan, const pbx_schema_edit *edit, const pbx_file_source *source) {
  if (memchr(source->name.data, '\0', source->name.size) || memchr(source->name.data, '\n', source->name.size))
    pbx_fail(ctx, "pb_schemas: a file's name cannot hold a zero byte or a line break");
  planned_file *file = plan_for_file(ctx, plan, source->name);
  const pbx_bytes bytes = stored_form_of(ctx, source);
  const bool is_update = edit->old_name.data && pbx_str_equal(edit->old_name, edit->name);
  if (is_same_stored_source(file->row.after, bytes)) return;
  if (file->row.after.data && !is_update && edit->on_conflict != SQLITE_REPLACE) {
    if (edit->on_conflict == SQLITE_IGNORE) return;
    if (changes_row(file) && !file->must_be_alike) fail_stored_already(ctx, file->row.name);
    file->must_be_alike = true;
  }
  file->row.after = bytes;
  file->row.is_text = edit->is_text && source->frontend == pbx_proto_frontend();
  file->is_forced = edit->is_forced;
}

static void plan_edit(pbx_ctx *ctx, store_plan *plan, const pbx_schema_edit *edit) {
  const bool is_rename = edit->old_name.data && edit->source.data && !pbx_str_equal(edit->old_name, edit->name);
  if (is_rename && edit->on_conflict == SQLITE_IGNORE && plan_for_file(ctx, plan, edit->name)->row.after.data) return;
  if (is_rename || !edit->source.data) {
    planned_file *old = plan_for_file(ctx, plan, edit->old_name);
    old->row.after = (pbx_bytes){0};
    old->is_forced = edit->is_forced;
    if (!is_rename) return;
    old->successor = edit->name;
  }
  const pbx_file_sources sources = pbx_sources_of(ctx, edit->name, edit->source);
  bool has_own_file = !edit->old_name.data;
  for (size_t i = 0; i < sources.count; i++) {
    has_own_file |= pbx_str_equal(sources.items[i].name, edit->name);
    plan_to_store(ctx, plan, edit, &sources.items[i]);
  }
  if (!has_own_file) pbx_fail(ctx, "the descriptor set has no file named \"%.*s\"", PBX_SHOW(edit->name));
}

// ---- Trying

// The pool that tries a change never sees the old versions, or it would compile every file to find their importers.
static bool read_unchanged(pbx_ctx *ctx, void *state, pbx_str name, pbx_file_source *file) {
  const store_plan *plan = state;
  return !pbx_hash_get(&plan->changed, name) && pbx_store_read(ctx, plan->store, name, file);
}

// Once the change is applied, a list of all files is of those that it needed.
static void search_unchanged(pbx_ctx *ctx, void *state, pbx_query query, pbx_file_names *names) {
  const store_plan *plan = state;
  if (!plan->is_applied || query.kind != PBX_QUERY_ALL)
    pbx_directory_search(ctx, pbx_store_directory(ctx, plan->store), query, &plan->changed, names);
}

static bool add_planned_files(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  const store_plan *plan = argument;
  for (size_t i = 0; i < plan->files.count; i++) {
    const pbx_row_change *row = &plan->files.items[i]->row;
    if (!changes_row(plan->files.items[i])) continue;
    if (row->after.data) {
      const pbx_file_source source = pbx_stored_file(ctx, row->name, row->after);
      pbx_pool_add(ctx, pool, &source, PBX_ORIGIN_STORED);
    } else {
      pbx_pool_remove(ctx, pool, row->name);
    }
  }
  return true;
}

static pbx_pool *trial_pool(pbx_ctx *ctx, const pbx_connection *connection, pbx_provider provider) {
  pbx_pool *pool = pbx_pool_new_scratch(ctx, connection->pool);
  pbx_pool_reset_stored(pool, &provider);
  return pool;
}

// Compiles the files that import a changed one, however indirectly.
static void check_importers(pbx_ctx *ctx, pbx_pool *pool, const store_plan *plan) {
  const pbx_directory *directory = pbx_store_directory(ctx, plan->store);
  PBX_LIST(pbx_str) imported = {0};
  pbx_hash_table seen = {0};
  for (size_t i = 0; i < plan->files.count; i++)
    if (changes_row(plan->files.items[i])) PBX_PUSH(ctx, imported, plan->files.items[i]->row.name);
  for (size_t i = 0; i < imported.count; i++) {
    const pbx_str name = imported.items[i];
    for (const pbx_directory_entry *entry = pbx_hash_get(&directory->by_import, name); entry; entry = entry->next) {
      const pbx_str importer = entry->file->name;
      if (entry->file->is_gone || pbx_hash_get(&plan->changed, importer) || pbx_hash_add(ctx, &seen, importer, entry))
        continue;
      if (!pbx_pool_has_file(ctx, pool, name))
        pbx_fail(ctx, "cannot remove \"%.*s\": \"%s\" imports it", PBX_SHOW(name), importer.data);
      PBX_PUSH(ctx, imported, importer);
    }
  }
  for (size_t i = 0; i < imported.count; i++) pbx_pool_find_file(ctx, pool, imported.items[i]);
}

static void check_not_breaking(pbx_ctx *ctx, const pbx_file *before, const pbx_file *after) {
  const pbx_schema_changes changes = pbx_compare_files(ctx, before, after);
  for (size_t i = 0; i < changes.count; i++) {
    const pbx_schema_change *change = &changes.items[i];
    if (change->verdict == PBX_BREAKING)
      pbx_fail(ctx,
               "this change to \"%s\" breaks data already written (%s %s); set the column force to 1 to make it anyway",
               before->name.data, change->element.data, change->detail.data);
  }
}

static void check_inserted_again(pbx_ctx *ctx, const pbx_store_change *change, const planned_file *file) {
  if (!file->must_be_alike || !changes_row(file)) return;
  const pbx_file *before = pbx_find_subject(ctx, change->before, file->row.name, true).file;
  const pbx_file *after = pbx_pool_find_file(ctx, change->after, file->successor);
  if (!before || !after || !pbx_files_are_alike(ctx, before, after)) fail_stored_already(ctx, file->row.name);
}

// A stored file that no longer compiles has nothing to compare, and must be replaceable.
static void check_replaced_file(pbx_ctx *ctx, const pbx_store_change *change, const planned_file *file) {
  if (!file->row.before.data || file->is_forced) return;
  const pbx_file *before = pbx_find_subject(ctx, change->before, file->row.name, true).file;
  const pbx_file *after = pbx_pool_find_file(ctx, change->after, file->successor);
  if (before && after && after->origin == PBX_ORIGIN_STORED) check_not_breaking(ctx, before, after);
}

// The connection's files may import a stored one, or declare one of its names. Attached databases have no say.
static void check_connection_files(pbx_ctx *ctx, pbx_connection *connection, store_plan *plan) {
  if (!pbx_pool_has_own_files(connection->pool)) return;
  connection->schemas->is_stale = true;
  pbx_pool_reset_stored(connection->pool, &(pbx_provider){pbx_store_read, pbx_store_search, plan->store});
  pbx_pool_change(ctx, connection->pool, add_planned_files, plan);
}

void pbx_apply_schema_edits(pbx_ctx *ctx, pbx_connection *connection, const pbx_schema_edit *edits, size_t count,
                            size_t own_statements) {
  pbx_current_pool(ctx, connection);
  require_no_writing_trigger(ctx, connection);
  store_plan *plan = PBX_NEW(ctx, store_plan);
  plan->store = connection->schemas->stores;
  for (size_t i = 0; i < count; i++) plan_edit(ctx, plan, &edits[i]);
  for (size_t i = 0; i < plan->files.count; i++)
    if (changes_row(plan->files.items[i]))
      pbx_hash_put(ctx, &plan->changed, plan->files.items[i]->row.name, plan->files.items[i]);

  pbx_row_change *rows = PBX_NEW_ARRAY(ctx, pbx_row_change, plan->files.count);
  pbx_store_change change = {
      .before = trial_pool(ctx, connection, (pbx_provider){pbx_store_read, pbx_store_search, plan->store}),
      .after = trial_pool(ctx, connection, (pbx_provider){read_unchanged, search_unchanged, plan}),
      .rows = rows,
  };
  pbx_pool_change(ctx, change.after, add_planned_files, plan);
  plan->is_applied = true;
  for (size_t i = 0; i < plan->files.count; i++) check_inserted_again(ctx, &change, plan->files.items[i]);
  check_importers(ctx, change.after, plan);
  for (size_t i = 0; i < plan->files.count; i++) {
    planned_file *file = plan->files.items[i];
    if (file->must_be_alike) file->row.after = file->row.before;
    if (!changes_row(file)) continue;
    check_replaced_file(ctx, &change, file);
    rows[change.row_count++] = file->row;
  }
  if (change.row_count == 0) return;

  const pbx_table_names tables = pbx_check_dependents(ctx, connection->schemas, &change);
  if (tables.count && pbx_count_running(connection->db, false) > own_statements)
    pbx_fail(ctx, "cannot change the schemas that table %s depends on while other statements are running",
             tables.items[0].name);
  check_connection_files(ctx, connection, plan);
  pbx_store_write(ctx, plan->store, rows, change.row_count, pbx_pool_files(ctx, change.after, false));
  pbx_current_pool(ctx, connection);
  for (size_t i = 0; i < tables.count; i++) pbx_rebuild_dependent(ctx, connection->db, tables.items[i]);
}
