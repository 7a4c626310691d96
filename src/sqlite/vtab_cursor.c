#include "sqlite/vtab_cursor.h"

#include "message/validate.h"
#include "sqlite/input.h"
#include "sqlite/schemas.h"
#include "sqlite/statement.h"

#include <inttypes.h>

// ---- Failures

static void fail_in_row(pbx_ctx *ctx, void *state) {
  const pbx_vtab_cursor *cursor = state;
  const pbx_status status = ctx->status;
  const char *source = cursor->table->arguments.table.data;
  if (status != PBX_ERROR && status != PBX_TOO_BIG) pbx_fail_again(ctx);
  if (cursor->reader) pbx_fail_in_record(ctx, cursor->reader, status);
  if (!source) pbx_fail_again(ctx);
  if (cursor->query.identity == PBX_KNOWN_BY_POSITION)
    pbx_fail_as(ctx, status, "%s: row %" PRIu64 ": %s", source, cursor->position, ctx->message);
  pbx_fail_as(ctx, status, "%s: %s %s: %s", source, cursor->query.identity == PBX_KNOWN_BY_ROWID ? "rowid" : "key",
              pbx_column_text(ctx, cursor->query.statement, 1).data, ctx->message);
}

int pbx_report_row_failure(pbx_vtab_cursor *cursor, pbx_ctx *ctx) {
  return pbx_try_for_code(ctx, &cursor->table->base.zErrMsg, fail_in_row, cursor);
}

// ---- Records. Fetching sets has_row, and then either the record or an error.

// NULL is no record.
PBX_INLINE int take_record_value(pbx_vtab_cursor *cursor, sqlite3_value *value) {
  const int type = sqlite3_value_type(value);
  if (type == SQLITE_BLOB || type == SQLITE_TEXT) {
    const uint8_t *data = type == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
    const size_t size = (size_t)sqlite3_value_bytes(value);
    if (!data && (size || type == SQLITE_TEXT)) return SQLITE_NOMEM;
    cursor->record.data = cursor->plain_row.data = size ? data : PBX_NO_BYTES.data;
    cursor->record.size = cursor->plain_row.size = size;
  } else if (type != SQLITE_NULL) {
    cursor->error = "it is a number, not a BLOB";
  }
  cursor->has_row = type != SQLITE_NULL;
  return SQLITE_OK;
}

static PBX_COLD int report_source_error(pbx_vtab *table, int code) {
  sqlite3_free(table->base.zErrMsg);
  table->base.zErrMsg =
      table->module->depth < PBX_MAX_DEPTH
          ? sqlite3_mprintf("%s", sqlite3_errmsg(table->db))
          : sqlite3_mprintf("%s reads itself, or lies under more than 100 other pb tables", table->name.data);
  return table->base.zErrMsg ? code : SQLITE_NOMEM;
}

// The source's value is protected, since the statement that is running holds the connection's lock.
PBX_INLINE int fetch_source_row(pbx_vtab_cursor *cursor) {
  pbx_vtab_module *module = cursor->table->module;
  if (PBX_UNLIKELY(module->depth >= PBX_MAX_DEPTH)) return report_source_error(cursor->table, SQLITE_ERROR);
  int code = SQLITE_OK;
  for (; code == SQLITE_OK && !cursor->has_row; cursor->position++) {
    module->depth++;
    code = sqlite3_step(cursor->query.statement);
    module->depth--;
    if (PBX_UNLIKELY(code != SQLITE_ROW))
      return code == SQLITE_DONE ? SQLITE_OK : report_source_error(cursor->table, code);
    code = take_record_value(cursor, sqlite3_column_value(cursor->query.statement, 0));
  }
  return code;
}

static void fetch_file_record(pbx_ctx *ctx, void *state) {
  pbx_vtab_cursor *cursor = state;
  cursor->has_row = pbx_record_reader_next(ctx, cursor->reader);
  cursor->error = cursor->reader->error;
  if (!cursor->error) cursor->record = cursor->plain_row = cursor->reader->frame.data;
  for (; cursor->has_row && cursor->files.items[cursor->file_rank].data != cursor->reader->file.data;
       cursor->file_rank++)
    cursor->position = 0;
  cursor->position++;
}

PBX_INLINE int fetch_record(pbx_vtab_cursor *cursor) {
  cursor->record = (pbx_bytes){0};
  cursor->record_count++;
  if (cursor->reader && cursor->layout.rows) cursor->position += cursor->match_count;
  cursor->match_count = 0;
  if (cursor->query.statement) return fetch_source_row(cursor);
  if (cursor->reader)
    return pbx_try_for_code(&cursor->scan_ctx, &cursor->table->base.zErrMsg, fetch_file_record, cursor);
  return cursor->position++ == 0 ? take_record_value(cursor, cursor->argument) : SQLITE_OK;
}

// ---- Rows

static bool uses_any_field(const pbx_vtab_cursor *cursor) {
  const uint64_t used = cursor->plan.used_columns;
  return used && pbx_trailing_zeros(used) < pbx_min(cursor->table->columns.count, 63);
}

// Whether a record is good must not depend on the query, so unless errors fail it is checked at every depth. If they
// do, the columns that are read find them, and a query that reads none still looks at the top level.
static void open_record(pbx_ctx *ctx, pbx_vtab_cursor *cursor) {
  const pbx_record_format *format = &cursor->table->arguments.format;
  const pbx_row_layout *layout = &cursor->layout;
  if (cursor->error) pbx_fail(ctx, "%s", cursor->error);
  pbx_buffer storage = {0};
  pbx_bytes inner = cursor->record;
  pbx_refuse_damage(ctx, pbx_unwrap(ctx, &format->layers, &inner, &storage));
  cursor->record = cursor->plain_row = inner;
  const pbx_node root = pbx_root_node(layout->type, inner);
  pbx_name_input(ctx, inner, layout->type);
  if (format->errors != PBX_ERRORS_FAIL)
    pbx_check_message(ctx, layout->type, root.value, 0);
  else if (!layout->rows && !uses_any_field(cursor))
    pbx_validate(ctx, NULL, inner);
  if (layout->rows) cursor->matches = pbx_matches_of(ctx, layout->rows, &root);
}

static bool find_next_match(pbx_ctx *ctx, pbx_vtab_cursor *cursor) {
  cursor->has_more_matches = false;
  do {
    if (!pbx_next_match(ctx, &cursor->matches)) return false;
  } while (pbx_node_is_null(&cursor->matches.node) && !cursor->layout.rows->gives_default);
  const pbx_node *row = &cursor->matches.node;
  const bool is_plain = row->type && row->state == PBX_NODE_VALUE && row->value.piece_count == 0;
  cursor->plain_row = is_plain ? pbx_value_bytes(row->value) : (pbx_bytes){0};
  cursor->row_depth = row->depth;
  cursor->has_more_matches = true;
  return true;
}

static void find_row_in_record(pbx_ctx *ctx, void *state) {
  pbx_vtab_cursor *cursor = state;
  cursor->has_match = false;
  if (cursor->match_count++ == 0) open_record(ctx, cursor);
  cursor->has_row = cursor->has_match = !cursor->layout.rows || find_next_match(ctx, cursor);
  if (cursor->has_row && cursor->table->arguments.format.errors != PBX_ERRORS_FAIL) pbx_check_used_cells(ctx, cursor);
}

static void end_record(pbx_vtab_cursor *cursor) {
  pbx_ctx *ctx = &cursor->record_ctx;
  pbx_ctx_reset(ctx);
  if (!cursor->outer_arena.newest) return;
  pbx_use_arena(ctx, &cursor->outer_arena);
  pbx_rewind(ctx, (pbx_mark){0});
  pbx_use_arena(ctx, &ctx->scratch);
}

int pbx_vtab_next(sqlite3_vtab_cursor *base) {
  pbx_vtab_cursor *cursor = (pbx_vtab_cursor *)base;
  const pbx_error_policy policy = cursor->table->arguments.format.errors;
  do {
    cursor->has_row = false;
    cursor->error = NULL;
    cursor->indexes.count = 0;
    if (!cursor->has_more_matches) {
      const int code = fetch_record(cursor);
      if (!cursor->has_row || !(cursor->looks_at_records || cursor->error)) return code;
      end_record(cursor);
    }
    const pbx_status status = pbx_try(&cursor->record_ctx, find_row_in_record, cursor);
    if (status == PBX_OK) continue;
    if (policy == PBX_ERRORS_FAIL || (status != PBX_ERROR && status != PBX_TOO_BIG))
      return pbx_report_row_failure(cursor, &cursor->record_ctx);
    cursor->error = cursor->record_ctx.message;
    cursor->plain_row.data = NULL;
    cursor->has_row = policy == PBX_ERRORS_KEEP;
  } while (!cursor->has_row);
  return SQLITE_OK;
}

int pbx_vtab_eof(sqlite3_vtab_cursor *base) { return !((const pbx_vtab_cursor *)base)->has_row; }

// ---- Scans

// The schemas stay as they are until the cursor is closed.
static void bind_cursor_layout(pbx_ctx *ctx, pbx_vtab_cursor *cursor) {
  const pbx_vtab *table = cursor->table;
  pbx_connection *connection = table->module->connection;
  pbx_pool *pool = pbx_pool_for_database(ctx, connection, table->database.data, table->type_name);
  if (!cursor->layout.type || cursor->generation != pbx_pool_generation(connection->pool)) {
    cursor->layout.type = NULL;
    pbx_close_source_query(&cursor->query);
    pbx_arena_free(ctx->host, &cursor->layout_arena);
    pbx_arena *previous = pbx_use_arena(ctx, &cursor->layout_arena);
    const pbx_type *type =
        pbx_pool_require_type(ctx, pool, pbx_format(ctx, ".%s", table->type_name.data), PBX_WANT_MESSAGE).message;
    cursor->cells = PBX_NEW_ARRAY(ctx, pbx_cell_reader, table->columns.count + PBX_HIDDEN_COUNT);
    cursor->layout = pbx_lay_out_rows(ctx, type, table->arguments.path);
    cursor->generation = pbx_pool_generation(connection->pool);
    pbx_use_arena(ctx, previous);
  }
  pbx_pool_pin(pool);
  cursor->pinned = pool;
}

typedef struct {
  pbx_vtab_cursor *cursor;
  sqlite3_value **values;
} vtab_scan_start;

static void start_vtab_scan(pbx_ctx *ctx, void *state) {
  const vtab_scan_start *start = state;
  pbx_vtab_cursor *cursor = start->cursor;
  const pbx_vtab *table = cursor->table;
  const pbx_vtab_arguments *arguments = &table->arguments;
  if (!cursor->pinned) bind_cursor_layout(ctx, cursor);
  pbx_bind_used_cells(ctx, cursor);
  cursor->looks_at_records = cursor->layout.rows || arguments->format.layers.count ||
                             arguments->format.errors != PBX_ERRORS_FAIL || !uses_any_field(cursor);
  if (arguments->form == PBX_VTAB_OVER_TABLE) {
    pbx_start_source_query(ctx, &cursor->query, table, &cursor->layout, &cursor->plan, start->values);
  } else if (arguments->form == PBX_VTAB_OVER_FILES) {
    cursor->files = pbx_glob(ctx, arguments->file);
    cursor->reader =
        pbx_read_files(ctx, pbx_filter_files(ctx, &cursor->plan, start->values, cursor->files), &arguments->format);
  } else {
    if (cursor->plan.term_count == 0)
      pbx_fail(ctx, "%s has no table or file, so it needs a BLOB: %s(blob)", table->name.data, table->name.data);
    cursor->argument = sqlite3_value_dup(start->values[0]);
    if (!cursor->argument) pbx_fail_no_memory(ctx);
  }
}

static void end_vtab_scan(pbx_vtab_cursor *cursor) {
  sqlite3_reset(cursor->query.statement);
  sqlite3_value_free(cursor->argument);
  pbx_ctx_reset(&cursor->scan_ctx);
  cursor->argument = NULL;
  cursor->reader = NULL;
  cursor->file_rank = 0;
  cursor->position = 0;
  cursor->has_row = cursor->has_more_matches = false;
  cursor->has_match = true;
}

int pbx_vtab_filter(sqlite3_vtab_cursor *base, int plan_number, const char *plan_text, int count,
                    sqlite3_value **values) {
  (void)count;
  vtab_scan_start start = {(pbx_vtab_cursor *)base, values};
  end_vtab_scan(start.cursor);
  start.cursor->plan = pbx_read_vtab_plan(plan_number, plan_text);
  const int code = pbx_try_for_code(&start.cursor->scan_ctx, &base->pVtab->zErrMsg, start_vtab_scan, &start);
  return code == SQLITE_OK ? pbx_vtab_next(base) : code;
}

// ---- Cursors

int pbx_vtab_open_cursor(sqlite3_vtab *base, sqlite3_vtab_cursor **opened) {
  pbx_vtab *table = (pbx_vtab *)base;
  pbx_vtab_cursor *cursor = table->idle_cursor;
  table->idle_cursor = NULL;
  if (!cursor) {
    cursor = sqlite3_malloc(sizeof *cursor);
    if (!cursor) return SQLITE_NOMEM;
    memset(cursor, 0, offsetof(pbx_vtab_cursor, scan_ctx));
    cursor->table = table;
    const pbx_host *host = &table->module->connection->host;
    pbx_ctx_init(&cursor->scan_ctx, host);
    pbx_ctx_init(&cursor->record_ctx, host);
    pbx_ctx_init(&cursor->cell_ctx, host);
  }
  *opened = &cursor->base;
  return SQLITE_OK;
}

void pbx_free_idle_cursor(pbx_vtab *table) {
  pbx_vtab_cursor *cursor = table->idle_cursor;
  if (!cursor) return;
  table->idle_cursor = NULL;
  pbx_close_source_query(&cursor->query);
  pbx_arena_free(cursor->scan_ctx.host, &cursor->layout_arena);
  pbx_arena_free(cursor->scan_ctx.host, &cursor->outer_arena);
  pbx_ctx_destroy(&cursor->scan_ctx);
  pbx_ctx_destroy(&cursor->record_ctx);
  pbx_ctx_destroy(&cursor->cell_ctx);
  sqlite3_free(cursor);
}

int pbx_vtab_close_cursor(sqlite3_vtab_cursor *base) {
  pbx_vtab_cursor *cursor = (pbx_vtab_cursor *)base;
  end_record(cursor);
  end_vtab_scan(cursor);
  if (!cursor->query.may_stay) pbx_close_source_query(&cursor->query);
  if (cursor->pinned) pbx_pool_unpin(cursor->pinned);
  cursor->pinned = NULL;
  pbx_free_idle_cursor(cursor->table);
  cursor->table->idle_cursor = cursor;
  return SQLITE_OK;
}
