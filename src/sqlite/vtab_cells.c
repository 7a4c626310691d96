// Gives the values of a `pb` table's row.
#include "sqlite/input.h"
#include "sqlite/statement.h"
#include "sqlite/value.h"
#include "sqlite/vtab_cursor.h"

// ---- The table's own columns

static void bind_cell(pbx_ctx *ctx, pbx_vtab_cursor *cursor, size_t column) {
  pbx_arena *previous = pbx_use_arena(ctx, &cursor->layout_arena);
  const pbx_bound_column bound = pbx_bind_column(ctx, &cursor->layout, &cursor->table->columns.items[column]);
  const bool is_plain = bound.path && bound.path->is_plain && bound.level == cursor->layout.row_level;
  cursor->cells[column] =
      (pbx_cell_reader){.plain_path = is_plain ? bound.path : NULL, .is_bound = true, .bound = bound};
  pbx_use_arena(ctx, previous);
}

// A query that asks for the error is asking about every column.
static bool is_cell_used(const pbx_vtab_cursor *cursor, size_t column) {
  return pbx_plan_uses(&cursor->plan, column) ||
         (cursor->table->arguments.format.errors == PBX_ERRORS_KEEP &&
          pbx_plan_uses(&cursor->plan, pbx_hidden_column_place(cursor->table, PBX_HIDDEN_ERROR)));
}

void pbx_bind_used_cells(pbx_ctx *ctx, pbx_vtab_cursor *cursor) {
  for (size_t column = 0; column < cursor->table->columns.count; column++)
    if (!cursor->cells[column].is_bound && is_cell_used(cursor, column)) bind_cell(ctx, cursor, column);
}

static pbx_node row_level_node(const pbx_vtab_cursor *cursor, size_t level) {
  if (cursor->layout.rows && level == cursor->layout.row_level) return cursor->matches.node;
  return level ? cursor->matches.fanouts[level - 1].element : pbx_root_node(cursor->layout.type, cursor->record);
}

// Many rows share an enclosing element. Following its columns once for them all keeps a scan linear.
static void follow_outer_cell(pbx_ctx *ctx, pbx_vtab_cursor *cursor, pbx_cell_reader *cell) {
  pbx_node node = row_level_node(cursor, cell->bound.level);
  const uint8_t *element = pbx_value_start(node.value);
  if (cell->record_count == cursor->record_count && cell->element == element) return;
  const pbx_path *path = cell->bound.path;
  const bool is_list = pbx_path_gives_list(path);
  pbx_buffer json = is_list ? pbx_json_of_list(ctx, path, node) : (pbx_buffer){0};
  pbx_arena *previous = pbx_use_arena(ctx, &cursor->outer_arena);
  const pbx_str list = json.size ? pbx_copy_str(ctx, pbx_buffer_str(&json)) : (pbx_str){0};
  if (!is_list) pbx_follow(ctx, &node, path->steps, NULL);
  pbx_use_arena(ctx, previous);
  if (is_list) pbx_buffer_free(ctx, &json);
  *cell = (pbx_cell_reader){NULL, true, cell->bound, cursor->record_count, element, node, list, false};
}

static void give_field_cell(pbx_ctx *ctx, pbx_vtab_cursor *cursor, size_t column, sqlite3_context *result) {
  pbx_cell_reader *cell = &cursor->cells[column];
  if (PBX_UNLIKELY(!cell->is_bound)) bind_cell(ctx, cursor, column);
  const pbx_path *path = cell->bound.path;
  if (PBX_UNLIKELY(!path || cursor->error)) return;
  if (PBX_LIKELY(cell->bound.level == cursor->layout.row_level)) {
    const pbx_node row = row_level_node(cursor, cell->bound.level);
    pbx_result_path(ctx, result, path, &row, &cursor->indexes);
    return;
  }
  follow_outer_cell(ctx, cursor, cell);
  if (!pbx_path_gives_list(path)) {
    pbx_result_match(ctx, result, path, &cell->node);
  } else if (cell->list.size) {
    pbx_result_text(ctx, result, cell->list);
    sqlite3_result_subtype(result, PBX_JSON_SUBTYPE);
  }
}

void pbx_check_used_cells(pbx_ctx *ctx, pbx_vtab_cursor *cursor) {
  for (size_t column = 0; column < cursor->table->columns.count; column++) {
    pbx_cell_reader *cell = &cursor->cells[column];
    if (!cell->bound.path || !is_cell_used(cursor, column) || !pbx_path_can_fail_when_valid(cell->bound.path)) continue;
    const bool is_outer = cell->bound.level < cursor->layout.row_level;
    if (is_outer) follow_outer_cell(ctx, cursor, cell);
    if (cell->is_checked) continue;
    const pbx_node start = row_level_node(cursor, cell->bound.level);
    pbx_check_path(ctx, cell->bound.path, &start);
    cell->is_checked = is_outer;
  }
}

// ---- The hidden columns

static void give_row_data(pbx_ctx *ctx, const pbx_vtab_cursor *cursor, sqlite3_context *result) {
  if (!cursor->layout.rows || !cursor->has_match) {
    if (cursor->record.data) pbx_result_blob(ctx, result, cursor->record);
  } else if (cursor->matches.node.type && cursor->matches.node.state == PBX_NODE_VALUE) {
    pbx_result_blob(ctx, result, pbx_join_pieces(ctx, cursor->matches.node.value));
  }
}

static void give_row_fullkey(pbx_ctx *ctx, const pbx_vtab_cursor *cursor, sqlite3_context *result) {
  pbx_buffer fullkey = {0};
  pbx_append_char(ctx, &fullkey, '$');
  if (cursor->layout.rows && cursor->has_match) pbx_spell_match(ctx, &fullkey, &cursor->matches);
  pbx_result_buffer(ctx, result, &fullkey, PBX_AS_TEXT);
}

static void give_hidden_cell(pbx_ctx *ctx, const pbx_vtab_cursor *cursor, pbx_hidden_column column,
                             sqlite3_context *result) {
  const pbx_record_reader *reader = cursor->reader;
  const size_t fanout_count = cursor->layout.rows && cursor->has_match ? cursor->layout.rows->fanout_count : 0;
  if (column == PBX_HIDDEN_ARGUMENT) sqlite3_result_value(result, cursor->argument);
  if (column == PBX_HIDDEN_DATA) give_row_data(ctx, cursor, result);
  if (column == PBX_HIDDEN_KEY && fanout_count)
    pbx_result_fanout_key(ctx, result, &cursor->matches.fanouts[fanout_count - 1]);
  if (column == PBX_HIDDEN_FULLKEY) give_row_fullkey(ctx, cursor, result);
  if (column == PBX_HIDDEN_ROWID && cursor->query.identity == PBX_KNOWN_BY_ROWID)
    sqlite3_result_int64(result, sqlite3_column_int64(cursor->query.statement, 1));
  if (column == PBX_HIDDEN_FILE && reader) pbx_result_text(ctx, result, reader->file);
  if (column == PBX_HIDDEN_RECORD && reader) sqlite3_result_int64(result, (sqlite3_int64)reader->frame.number);
  if (column == PBX_HIDDEN_OFFSET && reader) sqlite3_result_int64(result, (sqlite3_int64)reader->frame.offset);
  if (column == PBX_HIDDEN_ERROR && cursor->error) pbx_result_text(ctx, result, pbx_str_of(cursor->error));
}

typedef struct {
  pbx_vtab_cursor *cursor;
  size_t column;
  sqlite3_context *result;
} vtab_cell_request;

static void give_vtab_cell(pbx_ctx *ctx, void *state) {
  const vtab_cell_request *request = state;
  pbx_vtab_cursor *cursor = request->cursor;
  const size_t count = cursor->table->columns.count;
  pbx_name_input(ctx, cursor->record, cursor->layout.type);
  if (PBX_LIKELY(request->column < count))
    give_field_cell(ctx, cursor, request->column, request->result);
  else
    give_hidden_cell(ctx, cursor, (pbx_hidden_column)(request->column - count + pbx_first_hidden_column(cursor->table)),
                     request->result);
}

static PBX_NOINLINE int give_any_cell(pbx_vtab_cursor *cursor, sqlite3_context *result, int column) {
  vtab_cell_request request = {cursor, (size_t)column, result};
  pbx_ctx *ctx = &cursor->cell_ctx;
  const int code = pbx_try(ctx, give_vtab_cell, &request) == PBX_OK ? SQLITE_OK : pbx_report_row_failure(cursor, ctx);
  pbx_ctx_reset(ctx);
  return code;
}

int pbx_vtab_cell(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
  pbx_vtab_cursor *cursor = (pbx_vtab_cursor *)base;
  const pbx_path *plain = cursor->cells[column].plain_path;
  if (PBX_LIKELY(plain && cursor->plain_row.data) &&
      pbx_try_result_plain(result, plain, cursor->plain_row, cursor->row_depth, &cursor->indexes))
    return SQLITE_OK;
  return give_any_cell(cursor, result, column);
}

// ---- The rowid

// SQLite joins the branches of an OR by rowid, so a row has the same one whatever the plan. It is the source's where
// that is enough, and otherwise made from the row's place: exactly while that fits, or else as a hash.
int pbx_vtab_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  const pbx_vtab_cursor *cursor = (const pbx_vtab_cursor *)base;
  if (cursor->reader) {
    const uint64_t match = cursor->layout.rows ? cursor->match_count - 1 : 0;
    const uint64_t place = ((uint64_t)cursor->file_rank << 40) + cursor->position + match;
    *rowid = (sqlite3_int64)place;
    return SQLITE_OK;
  }
  uint64_t id = cursor->position;
  if (cursor->query.identity == PBX_KNOWN_BY_ROWID) {
    id = (uint64_t)sqlite3_column_int64(cursor->query.statement, 1);
  } else if (cursor->query.identity == PBX_KNOWN_BY_KEY) {
    const uint8_t *key = sqlite3_column_text(cursor->query.statement, 1);
    if (!key) return SQLITE_NOMEM;
    id = pbx_hash((pbx_bytes){key, (size_t)sqlite3_column_bytes(cursor->query.statement, 1)}, 0);
  }
  if (cursor->layout.rows)
    id =
        (id <= UINT32_MAX ? id << 32 : pbx_hash((pbx_bytes){(const uint8_t *)&id, sizeof id}, 0)) + cursor->match_count;
  *rowid = (sqlite3_int64)id;
  return SQLITE_OK;
}
