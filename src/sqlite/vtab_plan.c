#include "sqlite/vtab_plan.h"

#include "base/number.h"
#include "sqlite/vtab_cursor.h"
#include "sqlite/vtab_index.h"

#include <inttypes.h>

const char *pbx_comparison_operator(unsigned op) {
  switch (op) {
  case SQLITE_INDEX_CONSTRAINT_EQ: return "=";
  case SQLITE_INDEX_CONSTRAINT_GT: return ">";
  case SQLITE_INDEX_CONSTRAINT_GE: return ">=";
  case SQLITE_INDEX_CONSTRAINT_LT: return "<";
  case SQLITE_INDEX_CONSTRAINT_LE: return "<=";
  default: return NULL;
  }
}

// ---- Choosing

typedef struct {
  pbx_vtab *table;
  sqlite3_index_info *info;
  pbx_vtab_plan plan;
  double rows;      // a guess
  pbx_str note;     // for EXPLAIN QUERY PLAN
  bool is_unusable; // the function form's argument is not known yet
} vtab_planner;

// Whether constraint `i` has a value, and there is room for it.
static bool can_take_constraint(const vtab_planner *planner, int i) {
  return planner->info->aConstraint[i].usable && !planner->info->aConstraintUsage[i].argvIndex &&
         planner->plan.term_count < PBX_MOST_PLAN_TERMS;
}

// Unless it is `exact`, SQLite checks each row again.
static void take_constraint(vtab_planner *planner, int i, pbx_plan_term term, bool is_exact, double rows_if_equal) {
  planner->plan.terms[planner->plan.term_count++] = term;
  planner->info->aConstraintUsage[i].argvIndex = (int)planner->plan.term_count;
  planner->info->aConstraintUsage[i].omit = is_exact;
  planner->rows /= 4;
  if (term.op == SQLITE_INDEX_CONSTRAINT_EQ && planner->rows > rows_if_equal) planner->rows = rows_if_equal;
}

// Where each record is a row, the table's rowid is that of the source.
static size_t planned_column(const pbx_vtab *table, int column) {
  if (column >= 0) return (size_t)column;
  return table->arguments.form == PBX_VTAB_OVER_TABLE && !table->arguments.path.data
             ? pbx_hidden_column_place(table, PBX_HIDDEN_ROWID)
             : SIZE_MAX;
}

static pbx_plan_term constraint_term(const vtab_planner *planner, int i) {
  const struct sqlite3_index_constraint *constraint = &planner->info->aConstraint[i];
  return (pbx_plan_term){planned_column(planner->table, constraint->iColumn), constraint->op, 0, PBX_OPERAND_ANY};
}

static bool is_hidden_term(const vtab_planner *planner, pbx_plan_term term, pbx_hidden_column hidden) {
  return term.column == pbx_hidden_column_place(planner->table, hidden);
}

// Returns whether there is an equality on `hidden`, usable or not.
static bool plan_argument_from(vtab_planner *planner, pbx_hidden_column hidden) {
  for (int i = 0; i < planner->info->nConstraint && planner->plan.term_count == 0; i++) {
    const pbx_plan_term term = constraint_term(planner, i);
    if (!is_hidden_term(planner, term, hidden) || term.op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
    planner->is_unusable = !can_take_constraint(planner, i);
    if (!planner->is_unusable) take_constraint(planner, i, term, true, planner->table->arguments.path.data ? 10 : 1);
  }
  return planner->is_unusable || planner->plan.term_count > 0;
}

// The argument has a column of its own, since SQLite does not say which equalities come from WHERE. Where it is also
// the row's message, an equality on _data can stand in for it.
static void plan_argument(vtab_planner *planner) {
  const pbx_vtab_arguments *arguments = &planner->table->arguments;
  if (!plan_argument_from(planner, PBX_HIDDEN_ARGUMENT) && !arguments->path.data && !arguments->format.layers.count)
    plan_argument_from(planner, PBX_HIDDEN_DATA);
}

static void plan_files(vtab_planner *planner) {
  for (int i = 0; i < planner->info->nConstraint; i++) {
    const pbx_plan_term term = constraint_term(planner, i);
    if (!is_hidden_term(planner, term, PBX_HIDDEN_FILE) || !can_take_constraint(planner, i)) continue;
    const bool is_pattern = term.op == SQLITE_INDEX_CONSTRAINT_GLOB || term.op == SQLITE_INDEX_CONSTRAINT_LIKE;
    const bool is_comparison = pbx_comparison_operator(term.op) || term.op == SQLITE_INDEX_CONSTRAINT_NE;
    if (!is_pattern && (!is_comparison || sqlite3_stricmp(sqlite3_vtab_collation(planner->info, i), "BINARY") != 0))
      continue;
    take_constraint(planner, i, term, false, 1e5);
    planner->note = PBX_STR(" USING _file");
  }
}

// An index is searched by its leading columns, so a term may begin to help once another has been taken.
static void plan_indexes(pbx_ctx *ctx, vtab_planner *planner, const pbx_source_table *source) {
  pbx_index_search search = {.table = planner->table, .source = source};
  for (size_t before = SIZE_MAX; before != planner->plan.term_count;) {
    before = planner->plan.term_count;
    for (int turn = 0; turn < 2 * planner->info->nConstraint && before == planner->plan.term_count; turn++) {
      const int i = turn % planner->info->nConstraint;
      pbx_plan_term term = constraint_term(planner, i);
      const bool has_turn = (term.op == SQLITE_INDEX_CONSTRAINT_EQ) == (turn == i); // equalities go first
      if (!has_turn || term.column >= planner->table->columns.count || !pbx_comparison_operator(term.op) ||
          !can_take_constraint(planner, i))
        continue;
      if (!pbx_extend_index_search(ctx, &search, &term, sqlite3_vtab_collation(planner->info, i))) continue;
      term.operand = pbx_choose_index_operand(planner->table, term, planner->info, i);
      take_constraint(planner, i, term, false, 10);
    }
  }
  if (search.term_count) planner->note = search.note;
}

static void plan_rowids(vtab_planner *planner) {
  const bool uses_index = planner->plan.term_count > 0;
  for (int i = 0; i < planner->info->nConstraint; i++) {
    const pbx_plan_term term = constraint_term(planner, i);
    if (!is_hidden_term(planner, term, PBX_HIDDEN_ROWID) || !pbx_comparison_operator(term.op) ||
        !can_take_constraint(planner, i))
      continue;
    take_constraint(planner, i, term, true, 1);
    if (!uses_index) planner->note = PBX_STR(" USING _rowid");
  }
  const struct sqlite3_index_orderby *order = planner->info->aOrderBy;
  if (uses_index || planner->info->nOrderBy != 1 ||
      planned_column(planner->table, order->iColumn) != pbx_hidden_column_place(planner->table, PBX_HIDDEN_ROWID))
    return;
  planner->plan.order = order->desc ? PBX_BY_ROWID_DESCENDING : PBX_BY_ROWID;
  planner->info->orderByConsumed = 1;
}

// ---- As text: hex numbers, each before a dot, and then the note

static void write_vtab_plan(pbx_ctx *ctx, const vtab_planner *planner) {
  const pbx_vtab_plan *plan = &planner->plan;
  pbx_str text = pbx_format(ctx, "%" PRIx64 ".", plan->used_columns);
  for (size_t i = 0; i < plan->term_count; i++)
    text = pbx_format(ctx, "%s%zx.%x.%x.%x.", text.data, plan->terms[i].column, plan->terms[i].op,
                      plan->terms[i].spelling, (unsigned)plan->terms[i].operand);
  sqlite3_index_info *info = planner->info;
  info->idxNum = (int)plan->order;
  info->idxStr = sqlite3_mprintf("%s%s", text.data, planner->note.data);
  if (!info->idxStr) pbx_fail_no_memory(ctx);
  info->needToFreeIdxStr = 1;
  info->estimatedRows = (sqlite3_int64)planner->rows + 1;
  info->estimatedCost = 5 * planner->rows + 5;
}

static uint64_t take_plan_number(const char **text) {
  uint64_t number = 0;
  for (; **text != '.'; ++*text) number = number << 4 | pbx_hex_value(**text);
  ++*text;
  return number;
}

pbx_vtab_plan pbx_read_vtab_plan(int number, const char *text) {
  pbx_vtab_plan plan = {.used_columns = take_plan_number(&text), .order = (pbx_plan_order)number};
  while (*text && *text != ' ') {
    pbx_plan_term *term = &plan.terms[plan.term_count++];
    term->column = (size_t)take_plan_number(&text);
    term->op = (unsigned)take_plan_number(&text);
    term->spelling = (unsigned)take_plan_number(&text);
    term->operand = (pbx_plan_operand)take_plan_number(&text);
  }
  return plan;
}

static void plan_vtab_scan(pbx_ctx *ctx, void *state) {
  vtab_planner *planner = state;
  const pbx_vtab_form form = planner->table->arguments.form;
  if (form == PBX_VTAB_FUNCTION) plan_argument(planner);
  if (form == PBX_VTAB_OVER_FILES) plan_files(planner);
  if (form == PBX_VTAB_OVER_TABLE) {
    pbx_vtab_cursor *idle = planner->table->idle_cursor;
    if (idle) pbx_close_source_query(&idle->query); // the source may have become another kind of table
    const pbx_source_table source = pbx_find_source_table(ctx, planner->table);
    if (source.is_table) plan_indexes(ctx, planner, &source);
    if (source.rowid_name) plan_rowids(planner);
  }
  if (!planner->is_unusable) write_vtab_plan(ctx, planner);
}

int pbx_vtab_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  vtab_planner planner = {
      .table = (pbx_vtab *)base, .info = info, .plan.used_columns = info->colUsed, .rows = 1e6, .note = PBX_STR("")};
  const int code = pbx_run_for_code(planner.table->module->connection, &base->zErrMsg, plan_vtab_scan, &planner);
  return planner.is_unusable ? SQLITE_CONSTRAINT : code;
}

// ---- Files

static bool file_may_pass(pbx_str file, unsigned op, sqlite3_value *value) {
  const char *text = sqlite3_value_type(value) == SQLITE_TEXT ? (const char *)sqlite3_value_text(value) : NULL;
  if (!text) return true;
  const int order = pbx_str_compare(file, (pbx_str){text, (size_t)sqlite3_value_bytes(value)});
  switch (op) {
  case SQLITE_INDEX_CONSTRAINT_EQ: return order == 0;
  case SQLITE_INDEX_CONSTRAINT_NE: return order != 0;
  case SQLITE_INDEX_CONSTRAINT_GT: return order > 0;
  case SQLITE_INDEX_CONSTRAINT_GE: return order >= 0;
  case SQLITE_INDEX_CONSTRAINT_LT: return order < 0;
  case SQLITE_INDEX_CONSTRAINT_LE: return order <= 0;
  case SQLITE_INDEX_CONSTRAINT_GLOB: return sqlite3_strglob(text, file.data) == 0;
  default: return sqlite3_strlike(text, file.data, 0) == 0;
  }
}

pbx_disk_paths pbx_filter_files(pbx_ctx *ctx, const pbx_vtab_plan *plan, sqlite3_value **values, pbx_disk_paths files) {
  pbx_disk_paths passing = {0};
  for (size_t i = 0; i < files.count; i++) {
    size_t term = 0;
    while (term < plan->term_count && file_may_pass(files.items[i], plan->terms[term].op, values[term])) term++;
    if (term == plan->term_count) PBX_PUSH(ctx, passing, files.items[i]);
  }
  return passing;
}
