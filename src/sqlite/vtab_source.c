#include "sqlite/vtab_source.h"

#include "base/suggest.h"
#include "sqlite/schemas.h"
#include "sqlite/statement.h"
#include "sqlite/vtab_index.h"

// ---- The table

// Asks what SQLite has parsed, which a forged sqlite_master cannot contradict. `column` and `is_key` may be NULL.
static bool source_has(pbx_ctx *ctx, sqlite3 *db, const pbx_source_table *source, const char *column, int *is_key) {
  const int code =
      sqlite3_table_column_metadata(db, source->database, source->name, column, NULL, NULL, NULL, is_key, NULL);
  if (code != SQLITE_OK && code != SQLITE_ERROR) pbx_fail_sqlite(ctx, db, code);
  return code == SQLITE_OK;
}

// As with a view, only a table in temp can read another database. Elsewhere "main" is the table's own, so that it still
// works when it is attached.
static void split_source_name(pbx_ctx *ctx, const pbx_vtab *table, pbx_source_table *source) {
  const char *dot = strchr(source->name, '.');
  if (!dot || source_has(ctx, table->db, source, NULL, NULL)) return;
  const char *database = pbx_copy_str(ctx, pbx_str_between(source->name, dot)).data;
  if (sqlite3_stricmp(database, "temp") != 0 && sqlite3_db_readonly(table->db, database) < 0) return;
  if (pbx_vtab_is_temporary(table))
    source->database = database;
  else if (sqlite3_stricmp(database, "main") != 0 && sqlite3_stricmp(database, source->database) != 0)
    pbx_fail(ctx, "%s is in another database, which only a pb table in the temp schema can read", source->name);
  source->name = dot + 1;
}

// An ordinary column can take any of the rowid's names.
static const char *source_rowid_name(pbx_ctx *ctx, sqlite3 *db, const pbx_source_table *source) {
  static const char *const names[] = {"_rowid_", "rowid", "oid"};
  int is_key = 0;
  for (size_t i = 0; i < PBX_COUNT(names) && source_has(ctx, db, source, names[i], &is_key); i++)
    if (is_key) return names[i];
  return NULL;
}

pbx_source_table pbx_find_source_table(pbx_ctx *ctx, const pbx_vtab *table) {
  pbx_source_table source = {.database = pbx_vtab_is_temporary(table) ? NULL : table->database.data,
                             .name = table->arguments.table.data};
  if (!source.database && sqlite3_stricmp(source.name, table->name.data) == 0) source.database = "main"; // not itself
  split_source_name(ctx, table, &source);
  source.quoted_name = source.database ? pbx_format_sql(ctx, "\"%w\".\"%w\"", source.database, source.name)
                                       : pbx_format_sql(ctx, "\"%w\"", source.name);
  source.is_table = source_has(ctx, table->db, &source, NULL, NULL);
  source.rowid_name = source_rowid_name(ctx, table->db, &source);
  return source;
}

// A name that is no table is a view, a table that a module provides by itself, such as sqlite_stmt, or missing.
static bool source_is_view(pbx_ctx *ctx, sqlite3 *db, const pbx_source_table *source) {
  if (source->is_table) return false;
  sqlite3_stmt *views = pbx_prepare(
      ctx, db,
      pbx_format_sql(ctx, "SELECT count(*) FROM \"%w\".sqlite_master WHERE type = 'view' AND name = %Q COLLATE NOCASE",
                     source->database, source->name));
  bool is_view = false;
  while (pbx_next_row(ctx, views)) is_view = sqlite3_column_int(views, 0) > 0;
  return is_view;
}

// SQLite keeps a database's views from virtual tables that read files, but trusts a statement like this one. So for a
// table that a database brings with it, the source cannot be a virtual table itself.
static pbx_source_query prepare_source_query(pbx_ctx *ctx, const pbx_vtab *table, const pbx_source_table *source,
                                             const char *sql) {
  const bool may_reach_virtual_tables = pbx_vtab_is_temporary(table) || source_is_view(ctx, table->db, source);
  pbx_source_query query = {0};
  int code = source->is_table ? sqlite3_prepare_v3(table->db, sql, -1, SQLITE_PREPARE_NO_VTAB, &query.statement, NULL)
                              : SQLITE_ERROR;
  query.may_stay = code == SQLITE_OK;
  if (code == SQLITE_ERROR) code = sqlite3_prepare_v2(table->db, sql, -1, &query.statement, NULL);
  if (code != SQLITE_OK) pbx_fail_sqlite(ctx, table->db, code);
  if (!query.may_stay && !may_reach_virtual_tables) {
    pbx_close_source_query(&query);
    pbx_fail(ctx, "%s is a virtual table; read it through a view, or with a pb table in the temp schema", source->name);
  }
  return query;
}

void pbx_close_source_query(pbx_source_query *query) {
  sqlite3_finalize(query->statement);
  *query = (pbx_source_query){0};
}

// ---- Its columns

static void finalize_source_statement(void *statement) { sqlite3_finalize(statement); }

// It is never run, and lasts until the context is reset.
static sqlite3_stmt *describe_source(pbx_ctx *ctx, const pbx_vtab *table, const pbx_source_table *source) {
  sqlite3_stmt *all =
      prepare_source_query(ctx, table, source, pbx_format_sql(ctx, "SELECT * FROM %s", source->quoted_name)).statement;
  pbx_defer(ctx, finalize_source_statement, all);
  return all;
}

static const char *source_column_name(pbx_ctx *ctx, sqlite3_stmt *all, int column) {
  const char *name = sqlite3_column_name(all, column);
  if (!name) pbx_fail_no_memory(ctx);
  return name;
}

static pbx_str require_source_column(pbx_ctx *ctx, const pbx_source_table *source, sqlite3_stmt *all, pbx_str wanted) {
  pbx_suggestion nearest = {.wanted = wanted};
  for (int i = 0; i < sqlite3_column_count(all); i++) {
    const pbx_str name = pbx_str_of(source_column_name(ctx, all, i));
    if (pbx_str_equal_ignoring_case(name, wanted)) return wanted;
    pbx_suggest(&nearest, name);
  }
  pbx_fail(ctx, "%s has no column \"%s\"%s", source->name, wanted.data, pbx_did_you_mean(ctx, &nearest));
}

// A column without a declared type has BLOB affinity too, and counts when none is declared BLOB.
pbx_str pbx_choose_source_column(pbx_ctx *ctx, const pbx_vtab *table) {
  const pbx_source_table source = pbx_find_source_table(ctx, table);
  sqlite3_stmt *all = describe_source(ctx, table, &source);
  if (table->arguments.column.data) return require_source_column(ctx, &source, all, table->arguments.column);
  if (sqlite3_column_count(all) == 1) return pbx_copy_str(ctx, pbx_str_of(source_column_name(ctx, all, 0)));
  static const char *const patterns[] = {"%BLOB%", ""};
  pbx_str names = {0};
  size_t count = 0;
  for (size_t pattern = 0; pattern < PBX_COUNT(patterns) && count == 0; pattern++) {
    for (int i = 0; i < sqlite3_column_count(all); i++) {
      const char *type = sqlite3_column_decltype(all, i);
      if (sqlite3_strlike(patterns[pattern], type ? type : "", 0) != 0) continue;
      names = pbx_format(ctx, "%s%s%s", count ? names.data : "", count ? ", " : "", source_column_name(ctx, all, i));
      count++;
    }
  }
  if (count == 0) pbx_fail(ctx, "%s has no BLOB column; name the one to read with column='...'", source.name);
  if (count > 1) pbx_fail(ctx, "%s has several BLOB columns (%s); name one with column='...'", source.name, names.data);
  return names;
}

// ---- The query

static pbx_source_identity append_source_identity(pbx_ctx *ctx, pbx_buffer *sql, const pbx_vtab *table,
                                                  const pbx_source_table *source) {
  if (!source->is_table) return PBX_KNOWN_BY_POSITION;
  if (source->rowid_name) {
    pbx_append_format(ctx, sql, ", source.%s", source->rowid_name);
    return PBX_KNOWN_BY_ROWID;
  }
  sqlite3_stmt *all = describe_source(ctx, table, source);
  pbx_source_identity identity = PBX_KNOWN_BY_POSITION;
  for (int i = 0; i < sqlite3_column_count(all); i++) {
    const char *name = source_column_name(ctx, all, i);
    int is_key = 0;
    if (!source_has(ctx, table->db, source, name, &is_key) || !is_key) continue;
    pbx_append_text(ctx, sql, pbx_format_sql(ctx, "%s quote(source.\"%w\")", identity ? " || ', ' ||" : ",", name));
    identity = PBX_KNOWN_BY_KEY;
  }
  return identity;
}

// The parameters are the values of `uses`, in order.
static pbx_source_query compose_source_query(pbx_ctx *ctx, const pbx_vtab *table, const pbx_row_layout *layout,
                                             const pbx_vtab_plan *plan, const pbx_index_use *uses, bool is_bounded) {
  const pbx_source_table source = pbx_find_source_table(ctx, table);
  const char *rowid = source.rowid_name ? source.rowid_name : "_rowid_"; // SQLite reports one that is gone
  pbx_buffer sql = {0};
  pbx_append_text(ctx, &sql, pbx_format_sql(ctx, "SELECT source.\"%w\"", table->source_column.data));
  const pbx_source_identity identity = append_source_identity(ctx, &sql, table, &source);
  pbx_append_format(ctx, &sql, " FROM %s AS source WHERE 1", source.quoted_name);
  for (size_t i = 0, parameter = 1; i < plan->term_count; parameter += uses[i++].value_count) {
    const pbx_plan_term term = plan->terms[i];
    if (term.column >= table->columns.count)
      pbx_append_format(ctx, &sql, " AND source.%s %s ?%zu", rowid, pbx_comparison_operator(term.op), parameter);
    else
      pbx_append_index_condition(ctx, &sql, table, layout, term, uses[i], parameter);
  }
  if (is_bounded && source.rowid_name)
    pbx_append_format(ctx, &sql, " AND +source.%s <= (SELECT max(%s) FROM %s)", rowid, rowid, source.quoted_name);
  if (plan->order)
    pbx_append_format(ctx, &sql, " ORDER BY source.%s%s", rowid, plan->order == PBX_BY_ROWID ? "" : " DESC");
  pbx_append_char(ctx, &sql, '\0');
  pbx_source_query query = prepare_source_query(ctx, table, &source, pbx_buffer_str(&sql).data);
  query.identity = identity;
  query.plan = *plan;
  memcpy(query.uses, uses, sizeof query.uses);
  query.is_bounded = is_bounded;
  return query;
}

static bool is_prepared_for(const pbx_source_query *query, const pbx_vtab_plan *plan, const pbx_index_use *uses) {
  bool is_same = query->statement && query->plan.order == plan->order && query->plan.term_count == plan->term_count;
  for (size_t i = 0; is_same && i < plan->term_count; i++) {
    const pbx_plan_term a = query->plan.terms[i], b = plan->terms[i];
    is_same = a.column == b.column && a.op == b.op && a.spelling == b.spelling &&
              query->uses[i].value_count == uses[i].value_count &&
              query->uses[i].misreads_numerals == uses[i].misreads_numerals;
  }
  return is_same;
}

// A list that one statement has no room for is left to SQLite.
static void judge_source_terms(pbx_ctx *ctx, const pbx_vtab *table, const pbx_vtab_plan *plan, sqlite3_value **values,
                               pbx_index_use *uses) {
  const size_t most_values = (size_t)sqlite3_limit(table->db, SQLITE_LIMIT_VARIABLE_NUMBER, -1);
  for (size_t i = 0; i < plan->term_count; i++) {
    const bool is_on_rowid = plan->terms[i].column >= table->columns.count;
    uses[i] =
        is_on_rowid ? (pbx_index_use){.value_count = 1} : pbx_judge_index_use(ctx, table, plan->terms[i], values[i]);
    if (!is_on_rowid && uses[i].value_count > most_values / plan->term_count) uses[i].value_count = 0;
  }
}

void pbx_start_source_query(pbx_ctx *ctx, pbx_source_query *query, const pbx_vtab *table, const pbx_row_layout *layout,
                            const pbx_vtab_plan *plan, sqlite3_value **values) {
  pbx_index_use uses[PBX_MOST_PLAN_TERMS] = {0};
  judge_source_terms(ctx, table, plan, values, uses);
  // SQLite cannot see that INSERT INTO log SELECT ... FROM events reads what it writes, so the scan itself must stop at
  // the rows that were there.
  const bool is_bounded = pbx_count_running(table->db, true) > 0;
  if (query->is_bounded != is_bounded || !is_prepared_for(query, plan, uses)) {
    pbx_close_source_query(query);
    *query = compose_source_query(ctx, table, layout, plan, uses, is_bounded);
  }
  sqlite3_clear_bindings(query->statement);
  for (size_t i = 0, parameter = 1; i < plan->term_count; parameter += uses[i++].value_count) {
    if (plan->terms[i].column >= table->columns.count) {
      const int code = sqlite3_bind_value(query->statement, (int)parameter, values[i]);
      if (code != SQLITE_OK) pbx_fail_sqlite(ctx, table->db, code);
    } else if (uses[i].value_count) {
      pbx_bind_index_operand(ctx, query->statement, table, plan->terms[i], values[i], parameter);
    }
  }
}
