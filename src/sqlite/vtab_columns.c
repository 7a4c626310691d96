#include "sqlite/vtab_columns.h"

#include "base/sort.h"
#include "sqlite/schemas.h"
#include "sqlite/vtab_layout.h"

enum { MOST_FLATTENED_COLUMNS = 200 };

// ---- The default set

typedef struct default_column {
  pbx_str name, path;
  const pbx_type *type; // of a singular message
  const struct default_column *parent;
} default_column;

typedef PBX_LIST(const default_column *) default_columns;

static void add_default_column(pbx_ctx *ctx, default_columns *columns, const default_column *parent, pbx_str name,
                               pbx_str step, const pbx_type *type) {
  default_column *column = PBX_NEW(ctx, default_column);
  *column = (default_column){name, step, type, parent};
  if (parent->parent) {
    column->name = pbx_format(ctx, "%s_%s", parent->name.data, name.data);
    column->path = pbx_format(ctx, "%s.%s", parent->path.data, step.data);
  }
  PBX_PUSH(ctx, *columns, column);
}

// A oneof stands before its first member. In a Struct or Value a name would be a key, so a number is used.
static void add_field_columns(pbx_ctx *ctx, default_columns *columns, const default_column *parent) {
  const bool takes_keys = parent->type->well_known >= PBX_STRUCT;
  for (size_t i = 0; i < parent->type->field_count; i++) {
    const pbx_field *field = &parent->type->fields[i];
    if (field->oneof && field->oneof->fields[0] == field && !takes_keys)
      add_default_column(ctx, columns, parent, field->oneof->name, field->oneof->name, NULL);
    const pbx_str step = takes_keys ? pbx_format(ctx, "%u", (unsigned)field->number) : field->name;
    add_default_column(ctx, columns, parent, field->name, step, field->is_repeated ? NULL : field->message);
  }
}

// The well-known types after Any have SQL values of their own.
static bool can_be_flattened(const default_column *column) {
  if (!column->type || column->type->field_count == 0 || column->type->well_known > PBX_ANY) return false;
  for (const default_column *outer = column->parent; outer; outer = outer->parent)
    if (outer->type == column->type) return false;
  return true;
}

// Replaces each sub-message by its fields, unless that would make more than `most` columns.
static bool flatten_one_level(pbx_ctx *ctx, default_columns *columns, size_t most) {
  default_columns deeper = {0};
  bool has_changed = false;
  for (size_t i = 0; i < columns->count; i++) {
    const default_column *column = columns->items[i];
    const bool is_flattened = can_be_flattened(column);
    if (is_flattened)
      add_field_columns(ctx, &deeper, column);
    else
      PBX_PUSH(ctx, deeper, column);
    has_changed |= is_flattened;
    if (deeper.count > most) return false;
  }
  *columns = deeper;
  return has_changed;
}

static void request_default_columns(pbx_ctx *ctx, const pbx_row_layout *layout, size_t most, default_columns *columns) {
  default_column *row = PBX_NEW(ctx, default_column);
  *row = (default_column){PBX_STR("value"), PBX_STR(""), layout->levels[layout->row_level].type, NULL};
  if (pbx_row_is_value(layout)) {
    PBX_PUSH(ctx, *columns, row);
    return;
  }
  add_field_columns(ctx, columns, row);
  for (unsigned depth = 1; depth < PBX_MAX_DEPTH && flatten_one_level(ctx, columns, most);) depth++;
}

// ---- One column

static pbx_declared_type declared_scalar_type(pbx_kind kind) {
  if (kind == PBX_ENUM) return PBX_DECLARED_NONE; // a name, or an unknown number
  if (pbx_kind_is_bytes(kind)) return kind == PBX_STRING ? PBX_DECLARED_TEXT : PBX_DECLARED_BLOB;
  if (pbx_kind_is_real(kind)) return PBX_DECLARED_REAL;
  return pbx_kind_is_uint64(kind) ? PBX_DECLARED_UINT64 : PBX_DECLARED_INTEGER;
}

static pbx_declared_type declared_path_type(const pbx_path *path) {
  const pbx_shape *target = &path->target;
  if (path->has_wildcard) return PBX_DECLARED_TEXT;
  if (path->ending == PBX_ENDING_NUMBER) return PBX_DECLARED_INTEGER;
  if (path->ending == PBX_ENDING_BLOB) return PBX_DECLARED_BLOB;
  if (path->ending || target->is_list || target->oneof) return PBX_DECLARED_TEXT;
  if (!target->type) return target->field ? declared_scalar_type(target->field->kind) : PBX_DECLARED_NONE;
  switch (target->type->well_known) {
  case PBX_ORDINARY:
  case PBX_ANY: return PBX_DECLARED_BLOB;
  case PBX_DURATION: return PBX_DECLARED_REAL;
  case PBX_WRAPPER: return declared_scalar_type(target->type->fields[0].kind);
  case PBX_VALUE: return PBX_DECLARED_NONE;
  default: return PBX_DECLARED_TEXT;
  }
}

// The last field or oneof that the path names. `a.@value` does not name the oneof in a, nor `a.key` a Struct's fields.
static pbx_str last_name_in_path(pbx_ctx *ctx, const pbx_path *path) {
  pbx_str name = PBX_STR("value");
  for (const pbx_step *step = path->steps; step; step = step->next) {
    if (step->field && step->field->owner->well_known < PBX_STRUCT) name = step->field->name;
    if (step->kind == PBX_STEP_ONEOF_NAME ||
        (step->oneof && strstr(path->text.data, pbx_format(ctx, "%s.@value", step->oneof->name.data).data)))
      name = step->oneof->name;
  }
  return name;
}

typedef struct {
  pbx_vtab_column column;
  const pbx_step *steps;
  size_t level, depth;
  bool has_alias, is_named;
} column_claim;

typedef PBX_LIST(column_claim) column_claims;

// `name` may be NULL.
static column_claim claim_column(pbx_ctx *ctx, const pbx_row_layout *layout, pbx_str text, pbx_str name) {
  if (pbx_row_is_value(layout) && pbx_str_is(text, "value")) text = PBX_STR("");
  const pbx_bound_column bound = pbx_bind_column_path(ctx, layout, text);
  column_claim claim = {
      {name.data ? name : last_name_in_path(ctx, bound.path), declared_path_type(bound.path), text, PBX_STR("")},
      .steps = bound.path->steps,
      .level = bound.level};
  for (const pbx_step *step = claim.steps; step; step = step->next) claim.depth++;
  const pbx_str names = pbx_spell_plain_path(ctx, bound.path, false);
  if (names.size) {
    const pbx_str prefix = pbx_split_column_path(text).prefix;
    claim.column.path = pbx_format(ctx, "%.*s%s", PBX_SHOW(prefix), names.data);
    claim.column.numbers =
        pbx_format(ctx, "%.*s%s", PBX_SHOW(prefix), pbx_spell_plain_path(ctx, bound.path, true).data);
  }
  return claim;
}

static column_claims claim_columns(pbx_ctx *ctx, const pbx_row_layout *layout, pbx_str text, size_t limit) {
  const pbx_column_requests requests = pbx_parse_column_requests(ctx, text.data ? text : PBX_STR("*"));
  const size_t most_flattened = MOST_FLATTENED_COLUMNS - pbx_min(requests.count - 1, MOST_FLATTENED_COLUMNS);
  column_claims claims = {0};
  for (size_t i = 0; i < requests.count; i++) {
    const pbx_column_request *request = &requests.items[i];
    default_columns defaults = {0};
    if (pbx_str_is(request->path, "*")) request_default_columns(ctx, layout, pbx_min(most_flattened, limit), &defaults);
    if (claims.count + pbx_max(defaults.count, 1) > limit)
      pbx_fail(
          ctx,
          "the table would have more than %zu columns (SQLITE_LIMIT_COLUMN); choose some with the argument columns",
          limit);
    for (size_t j = 0; j < defaults.count; j++)
      PBX_PUSH(ctx, claims, claim_column(ctx, layout, defaults.items[j]->path, defaults.items[j]->name));
    if (defaults.count) continue;
    PBX_PUSH(ctx, claims, claim_column(ctx, layout, request->path, request->name));
    claims.items[claims.count - 1].has_alias = request->name.data != NULL;
  }
  return claims;
}

// ---- Names that collide

static uint32_t step_rank(const pbx_step *step) {
  if (step->oneof) return step->oneof->fields[0]->number;
  return step->field ? step->field->number : 0;
}

// An alias comes first, then the shallower, then the lower-numbered.
static int compare_column_claims(const void *left, const void *right) {
  const column_claim *a = *(const column_claim *const *)left, *b = *(const column_claim *const *)right;
  if (a->has_alias || b->has_alias) return b->has_alias - a->has_alias;
  if (a->depth != b->depth) return PBX_COMPARE(a->depth, b->depth);
  if (a->level != b->level) return PBX_COMPARE(a->level, b->level);
  for (const pbx_step *x = a->steps, *y = b->steps; x; x = x->next, y = y->next)
    if (step_rank(x) != step_rank(y)) return PBX_COMPARE(step_rank(x), step_rank(y));
  return 0;
}

static bool take_column_name(pbx_ctx *ctx, pbx_hash_table *taken, pbx_str name) {
  char *folded = pbx_alloc(ctx, name.size);
  for (size_t i = 0; i < name.size; i++) folded[i] = pbx_to_lower(name.data[i]);
  return !pbx_hash_add(ctx, taken, (pbx_str){folded, name.size}, folded);
}

// Every column that can have its own name gets it before any is numbered, so that a real id_2 keeps its name.
static void settle_column_names(pbx_ctx *ctx, const pbx_vtab *table, column_claims claims) {
  pbx_hash_table taken = {0};
  for (pbx_hidden_column hidden = pbx_first_hidden_column(table); hidden < PBX_HIDDEN_COUNT; hidden++)
    take_column_name(ctx, &taken, pbx_str_of(pbx_hidden_column_name(hidden)));
  column_claim **ranked = PBX_NEW_ARRAY(ctx, column_claim *, claims.count);
  for (size_t i = 0; i < claims.count; i++) ranked[i] = &claims.items[i];
  pbx_sort(ctx, ranked, claims.count, sizeof(column_claim *), compare_column_claims);
  for (size_t i = 0; i < claims.count; i++) ranked[i]->is_named = take_column_name(ctx, &taken, ranked[i]->column.name);
  pbx_hash_table last_numbers = {0};
  for (size_t i = 0; i < claims.count; i++) {
    if (ranked[i]->is_named) continue;
    const pbx_str wanted = ranked[i]->column.name;
    pbx_hash_add(ctx, &last_numbers, wanted, PBX_NEW(ctx, size_t));
    size_t *last = pbx_hash_get(&last_numbers, wanted);
    do ranked[i]->column.name = pbx_format(ctx, "%s_%zu", wanted.data, ++*last + 1);
    while (!take_column_name(ctx, &taken, ranked[i]->column.name));
  }
}

void pbx_choose_vtab_columns(pbx_ctx *ctx, pbx_vtab *table) {
  pbx_arena *previous = pbx_use_arena(ctx, &ctx->scratch);
  pbx_pool *pool = pbx_pool_for_database(ctx, table->module->connection, table->database.data, table->arguments.type);
  const pbx_type *type = pbx_pool_require_type(ctx, pool, table->arguments.type, PBX_WANT_MESSAGE).message;
  const pbx_row_layout layout = pbx_lay_out_rows(ctx, type, table->arguments.path);
  const size_t hidden_count = (size_t)PBX_HIDDEN_COUNT - pbx_first_hidden_column(table);
  const size_t limit = pbx_max((size_t)sqlite3_limit(table->db, SQLITE_LIMIT_COLUMN, -1), hidden_count) - hidden_count;
  const column_claims claims = claim_columns(ctx, &layout, table->arguments.columns, limit);
  settle_column_names(ctx, table, claims);

  pbx_use_arena(ctx, &table->arena);
  table->type_name = pbx_copy_str(ctx, type->full_name);
  for (size_t i = 0; i < claims.count; i++) {
    const pbx_vtab_column *column = &claims.items[i].column;
    PBX_PUSH(ctx, table->columns,
             (pbx_vtab_column){pbx_copy_str(ctx, column->name), column->type, pbx_copy_str(ctx, column->path),
                               pbx_copy_str(ctx, column->numbers)});
  }
  pbx_use_arena(ctx, previous);
}
