#include "sqlite/vtab_index.h"

#include "sqlite/statement.h"

// ---- Spellings: each number is a choice of collation, path and type

typedef enum {
  INDEX_BINARY,
  INDEX_NOCASE,
  INDEX_RTRIM,
  INDEX_UINT64,
  INDEX_BINARY_FOR_UINT64,
  INDEX_COLLATIONS
} index_collation;

static const char *const index_collation_names[] = {"BINARY", "NOCASE", "RTRIM", "pb_uint64", "BINARY"};

enum {
  INDEX_PATH_SPELLINGS = 6,
  INDEX_TYPE_SPELLINGS = 10,
  INDEX_SPELLINGS = INDEX_COLLATIONS * INDEX_PATH_SPELLINGS * INDEX_TYPE_SPELLINGS
};

static pbx_str camel_case_path(pbx_ctx *ctx, pbx_str path) {
  char *camel = PBX_NEW_ARRAY(ctx, char, path.size + 1);
  size_t size = 0;
  for (size_t at = 0; at < path.size; at++)
    if (path.data[at] != '_')
      camel[size++] = (char)(at > 0 && path.data[at - 1] == '_' ? pbx_to_upper(path.data[at]) : path.data[at]);
  return (pbx_str){camel, size};
}

// By names, numbers or JSON names, each with and without "$.". Empty where there is no such spelling.
static pbx_str spelled_index_path(pbx_ctx *ctx, const pbx_vtab_column *column, unsigned spelling) {
  const unsigned choice = spelling / INDEX_COLLATIONS % INDEX_PATH_SPELLINGS;
  const pbx_str names = pbx_split_column_path(column->path).rest;
  pbx_str path = choice / 2 == 0 ? names : pbx_split_column_path(column->numbers).rest;
  if (choice / 2 == 2 && path.size) path = strchr(names.data, '_') ? camel_case_path(ctx, names) : PBX_STR("");
  return path.size && choice % 2 ? pbx_format(ctx, "$.%s", path.data) : path;
}

// As the table has it, with a dot in front, in full, or ever shorter. Empty where there is no such spelling.
static pbx_str spelled_index_type(pbx_ctx *ctx, const pbx_vtab *table, unsigned spelling) {
  const unsigned choice = spelling / INDEX_COLLATIONS / INDEX_PATH_SPELLINGS;
  if (choice == 0) return table->arguments.type;
  pbx_str name = choice == 1 ? pbx_format(ctx, ".%s", table->type_name.data) : table->type_name;
  for (unsigned dropped = 2; dropped < choice; dropped++) {
    const char *dot = strchr(name.data, '.');
    name = pbx_str_of(dot ? dot + 1 : "");
  }
  return pbx_str_equal(name, table->arguments.type) ? PBX_STR("") : name;
}

// Appends nothing where there is no such spelling.
static void append_spelled_condition(pbx_ctx *ctx, pbx_buffer *sql, const pbx_vtab *table, pbx_plan_term term,
                                     size_t parameter, size_t value_count) {
  const pbx_str type = spelled_index_type(ctx, table, term.spelling);
  const pbx_str path = spelled_index_path(ctx, &table->columns.items[term.column], term.spelling);
  if (type.size == 0 || path.size == 0) return;
  pbx_append_text(ctx, sql,
                  pbx_format_sql(ctx, " AND pb_extract(source.\"%w\", %Q, %Q) COLLATE %s %s (?%d",
                                 table->source_column.data, type.data, path.data,
                                 index_collation_names[term.spelling % INDEX_COLLATIONS],
                                 value_count > 1 ? "IN" : pbx_comparison_operator(term.op), (int)parameter));
  for (size_t i = 1; i < value_count; i++) pbx_append_text(ctx, sql, ", ?");
  pbx_append_char(ctx, sql, ')');
}

// ---- Asking SQLite

typedef struct {
  const pbx_index_search *search;
  size_t term_count;
  pbx_str note;
} index_probe;

// The plan reads: SEARCH source USING INDEX by_status (<expr>=? AND <expr>>?)
static void read_index_probe(pbx_ctx *ctx, void *state) {
  enum { DETAIL = 3 };
  index_probe *probe = state;
  const pbx_index_search *search = probe->search;
  const char *sql = pbx_format_sql(ctx, "EXPLAIN QUERY PLAN SELECT source.\"%w\" FROM %s AS source WHERE 1%.*s",
                                   search->table->source_column.data, search->source->quoted_name,
                                   PBX_SHOW(pbx_buffer_str(&search->conditions)));
  sqlite3_stmt *plan = pbx_prepare_with(ctx, search->table->db, sql, SQLITE_PREPARE_NO_VTAB);
  while (pbx_next_row(ctx, plan)) {
    const pbx_str detail = pbx_column_text(ctx, plan, DETAIL);
    const char *note = strstr(detail.data, " USING ");
    if (!note || !pbx_str_starts_with(detail, PBX_STR("SEARCH "))) continue;
    probe->note = pbx_copy_str(ctx, pbx_str_of(note));
    for (const char *at = pbx_str_after_last(detail, '(').data; *at; at++) probe->term_count += *at == '?';
  }
}

// Tries the spellings from term.spelling to before `end` at once, since most constraints have no index at all.
static index_probe probe_index_spellings(pbx_ctx *ctx, pbx_index_search *search, pbx_plan_term term, unsigned end) {
  const size_t size = search->conditions.size;
  for (; term.spelling < end; term.spelling += INDEX_COLLATIONS)
    append_spelled_condition(ctx, &search->conditions, search->table, term, search->term_count + 1, 1);
  index_probe probe = {.search = search};
  if (search->conditions.size > size)
    pbx_attempt(ctx, read_index_probe, &probe); // the scan reports what is wrong with a source
  search->conditions.size = size;
  return probe;
}

static bool find_index_spelling(pbx_ctx *ctx, pbx_index_search *search, pbx_plan_term *term,
                                index_collation collation) {
  term->spelling = collation;
  if (probe_index_spellings(ctx, search, *term, INDEX_SPELLINGS).term_count <= search->term_count) return false;
  for (; term->spelling < INDEX_SPELLINGS; term->spelling += INDEX_COLLATIONS) {
    const index_probe probe = probe_index_spellings(ctx, search, *term, term->spelling + 1);
    if (probe.term_count <= search->term_count) continue;
    append_spelled_condition(ctx, &search->conditions, search->table, *term, search->term_count + 1, 1);
    search->term_count = probe.term_count;
    search->note = probe.note;
    return true;
  }
  return false;
}

bool pbx_extend_index_search(pbx_ctx *ctx, pbx_index_search *search, pbx_plan_term *term, const char *collation) {
  const pbx_vtab_arguments *arguments = &search->table->arguments;
  const size_t steps_up = pbx_split_column_path(search->table->columns.items[term->column].path).steps_up;
  if (arguments->format.layers.count || (arguments->path.data && steps_up != SIZE_MAX)) return false;
  for (index_collation known = 0; known <= INDEX_UINT64; known++)
    if (sqlite3_stricmp(collation, index_collation_names[known]) == 0)
      return find_index_spelling(ctx, search, term, known) ||
             (known == INDEX_UINT64 && find_index_spelling(ctx, search, term, INDEX_BINARY_FOR_UINT64));
  return false;
}

// ---- Operands

static bool is_numeric_column(const pbx_vtab *table, pbx_plan_term term) {
  const pbx_declared_type declared = table->columns.items[term.column].type;
  return declared == PBX_DECLARED_INTEGER || declared == PBX_DECLARED_REAL;
}

// Given the values of an IN one by one, SQLite checks the rows against each without its affinity, and so loses some.
pbx_plan_operand pbx_choose_index_operand(const pbx_vtab *table, pbx_plan_term term, sqlite3_index_info *info, int i) {
  if (is_numeric_column(table, term)) return PBX_OPERAND_ANY;
#if SQLITE_VERSION_NUMBER >= 3038000
  if (sqlite3_libversion_number() >= 3038000) {
    sqlite3_value *literal = NULL;
    if (sqlite3_vtab_in(info, i, 1)) return PBX_OPERAND_LIST;
    if (sqlite3_vtab_rhs_value(info, i, &literal) == SQLITE_OK) return PBX_OPERAND_LITERAL;
  }
#else
  (void)info, (void)i;
#endif
  return PBX_OPERAND_ANY;
}

// NULL after the last.
static sqlite3_value *next_operand_value(pbx_ctx *ctx, const pbx_vtab *table, pbx_plan_term term,
                                         sqlite3_value *operand, bool is_first) {
  if (term.operand != PBX_OPERAND_LIST) return is_first ? operand : NULL;
  sqlite3_value *value = NULL;
#if SQLITE_VERSION_NUMBER >= 3038000
  const int code = is_first ? sqlite3_vtab_in_first(operand, &value) : sqlite3_vtab_in_next(operand, &value);
  if (code == SQLITE_NOMEM) pbx_fail_no_memory(ctx);
  if (code != SQLITE_OK && code != SQLITE_DONE) pbx_fail_sqlite(ctx, table->db, code);
#else
  (void)ctx, (void)table;
#endif
  return value;
}

// ---- When the scan starts

// Whether the spelling means, in the schema as it is now, what the column does.
static bool index_reads_column(pbx_ctx *ctx, const pbx_vtab *table, const pbx_row_layout *layout, pbx_plan_term term) {
  const pbx_str type = spelled_index_type(ctx, table, term.spelling);
  if (pbx_pool_find_type(ctx, layout->type->file->pool, type, PBX_WANT_MESSAGE).message != layout->type) return false;
  const pbx_vtab_column *column = &table->columns.items[term.column];
  if (column->numbers.size == 0) return true;
  const pbx_str path =
      pbx_format(ctx, "$.%s", pbx_split_column_path(spelled_index_path(ctx, column, term.spelling)).rest.data);
  const pbx_path *ours = pbx_bind_column(ctx, layout, column).path;
  const pbx_path *theirs = pbx_bind_column(ctx, layout, &(pbx_vtab_column){.path = path, .numbers = path}).path;
  return ours && theirs &&
         pbx_str_equal(pbx_spell_plain_path(ctx, ours, true), pbx_spell_plain_path(ctx, theirs, true));
}

// Enum names and dates never look like numbers.
static bool column_may_hold_numerals(pbx_ctx *ctx, const pbx_row_layout *layout, const pbx_vtab_column *column) {
  const pbx_path *path = pbx_bind_column(ctx, layout, column).path;
  if (!path || path->ending) return true;
  if (path->target.type) return path->target.type->well_known != PBX_TIMESTAMP;
  return !path->target.field || path->target.field->kind != PBX_ENUM;
}

void pbx_append_index_condition(pbx_ctx *ctx, pbx_buffer *sql, const pbx_vtab *table, const pbx_row_layout *layout,
                                pbx_plan_term term, pbx_index_use use, size_t parameter) {
  if (use.value_count == 0 || !index_reads_column(ctx, table, layout, term)) return;
  if (use.misreads_numerals && column_may_hold_numerals(ctx, layout, &table->columns.items[term.column])) return;
  append_spelled_condition(ctx, sql, table, term, parameter, use.value_count);
}

static bool is_integer_text(sqlite3_value *value, size_t most_digits) {
  const char *text = (const char *)sqlite3_value_text(value);
  if (!text) return false;
  const size_t sign = text[0] == '-', digits = strspn(text + sign, "0123456789");
  return digits > 0 && digits <= most_digits && sign + digits == (size_t)sqlite3_value_bytes(value);
}

static bool index_can_compare(const pbx_vtab *table, pbx_plan_term term, sqlite3_value *value) {
  enum { DIGITS_THAT_FIT = 18 };
  const pbx_declared_type declared = table->columns.items[term.column].type;
  const int type = sqlite3_value_type(value);
  if (is_numeric_column(table, term)) return type != SQLITE_TEXT || is_integer_text(value, DIGITS_THAT_FIT);
  if (type == SQLITE_INTEGER) return declared != PBX_DECLARED_TEXT;
  if (type == SQLITE_FLOAT) return declared != PBX_DECLARED_TEXT && declared != PBX_DECLARED_UINT64;
  if (term.spelling % INDEX_COLLATIONS != INDEX_BINARY_FOR_UINT64 || type != SQLITE_TEXT) return true;
  const unsigned char *digits = sqlite3_value_text(value);
  return term.op == SQLITE_INDEX_CONSTRAINT_EQ && digits && digits[0] != '0';
}

// Beside a numeric column, the string "04" is the number 4, and so is below all text. As text, such strings all come
// before ":". SQLite does not say where a value is from, but digits as TEXT are not from a numeric column.
static bool index_misreads_numerals(const pbx_vtab *table, pbx_plan_term term, sqlite3_value *value) {
  const int type = sqlite3_value_type(value);
  if (is_numeric_column(table, term)) return false;
  if (type == SQLITE_INTEGER || type == SQLITE_FLOAT)
    return table->columns.items[term.column].type == PBX_DECLARED_NONE;
  const bool is_upper_bound = term.op == SQLITE_INDEX_CONSTRAINT_LT || term.op == SQLITE_INDEX_CONSTRAINT_LE;
  if (type != SQLITE_TEXT || !is_upper_bound || term.operand == PBX_OPERAND_LITERAL || is_integer_text(value, SIZE_MAX))
    return false;
  const unsigned char *text = sqlite3_value_text(value);
  return !text || text[0] <= '9' || text[0] >= 0x80 || term.spelling % INDEX_COLLATIONS == INDEX_UINT64;
}

pbx_index_use pbx_judge_index_use(pbx_ctx *ctx, const pbx_vtab *table, pbx_plan_term term, sqlite3_value *operand) {
  pbx_index_use use = {0};
  for (sqlite3_value *value; (value = next_operand_value(ctx, table, term, operand, use.value_count == 0));) {
    if (!index_can_compare(table, term, value)) return (pbx_index_use){0};
    use.misreads_numerals |= index_misreads_numerals(table, term, value);
    use.value_count++;
    pbx_tick(ctx);
  }
  if (use.value_count == 0) use.value_count = 1; // an empty list is searched for as NULL
  return use;
}

void pbx_bind_index_operand(pbx_ctx *ctx, sqlite3_stmt *statement, const pbx_vtab *table, pbx_plan_term term,
                            sqlite3_value *operand, size_t parameter) {
  for (int at = (int)parameter; at <= sqlite3_bind_parameter_count(statement); at++) {
    sqlite3_value *value = next_operand_value(ctx, table, term, operand, at == (int)parameter);
    if (!value) return;
    const int code = is_numeric_column(table, term) && sqlite3_value_type(value) == SQLITE_TEXT
                         ? sqlite3_bind_int64(statement, at, sqlite3_value_int64(value))
                         : sqlite3_bind_value(statement, at, value);
    if (code != SQLITE_OK) pbx_fail_sqlite(ctx, table->db, code);
  }
}
