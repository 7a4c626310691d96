// SQLite has accepted the text already, so tokens and parentheses are all the grammar that this needs.
#include "sqlite/ddl.h"

// ---- Tokens

typedef enum { DDL_END, DDL_WORD, DDL_QUOTED_NAME, DDL_STRING, DDL_SYMBOL } ddl_token_kind;

typedef struct {
  ddl_token_kind kind;
  pbx_str text; // with its quotes
} ddl_token;

// What follows the first `end` from `offset` on. Empty if there is none.
static pbx_str ddl_text_after(pbx_str text, size_t offset, pbx_str end) {
  while (offset < text.size && !pbx_str_starts_with(pbx_str_from(text, offset), end)) offset++;
  return pbx_str_from(text, pbx_min(offset + end.size, text.size));
}

static pbx_str skip_ddl_blanks(pbx_str text) {
  for (;;) {
    if (text.size && pbx_is_space(text.data[0]))
      text = pbx_str_from(text, 1);
    else if (pbx_str_starts_with(text, PBX_STR("--")))
      text = ddl_text_after(text, 2, PBX_STR("\n"));
    else if (pbx_str_starts_with(text, PBX_STR("/*")))
      text = ddl_text_after(text, 2, PBX_STR("*/"));
    else
      return text;
  }
}

static bool is_ddl_word_part(char c) { return pbx_is_name_part(c) || c == '$' || (uint8_t)c >= 0x80; }

static ddl_token next_ddl_token(pbx_str *rest) {
  const pbx_str text = *rest = skip_ddl_blanks(*rest);
  if (text.size == 0) return (ddl_token){DDL_END, text};
  const char first = text.data[0];
  ddl_token_kind kind = first == '\'' ? DDL_STRING : DDL_QUOTED_NAME;
  if (first == '[') {
    *rest = ddl_text_after(text, 1, PBX_STR("]"));
  } else if (first == '\'' || first == '"' || first == '`') {
    while (rest->size && rest->data[0] == first) *rest = ddl_text_after(*rest, 1, (pbx_str){text.data, 1});
  } else {
    kind = is_ddl_word_part(first) ? DDL_WORD : DDL_SYMBOL;
    do *rest = pbx_str_from(*rest, 1);
    while (kind == DDL_WORD && rest->size && is_ddl_word_part(rest->data[0]));
  }
  return (ddl_token){kind, pbx_str_between(text.data, rest->data)};
}

static bool ddl_token_is(ddl_token token, const char *text) {
  return pbx_str_equal_ignoring_case(token.text, pbx_str_of(text));
}
static bool is_quoted_token(ddl_token token) { return token.kind == DDL_QUOTED_NAME || token.kind == DDL_STRING; }

static pbx_str unquote_ddl_token(pbx_ctx *ctx, ddl_token token) {
  if (!is_quoted_token(token)) return token.text;
  char *const text = pbx_alloc(ctx, token.text.size);
  size_t size = 0;
  for (size_t i = 1; i + 1 < token.text.size; i++) {
    text[size++] = token.text.data[i];
    if (token.text.data[i] == token.text.data[0] && token.text.data[0] != '[') i++; // a quote inside is doubled
  }
  return (pbx_str){text, size};
}

// ---- Calls

static const pbx_signature *signature_named(pbx_ctx *ctx, ddl_token token) {
  static const pbx_signature signatures[] = {
      {"pb_build", 0, 1, 2, false},         {"pb_canonical", 1, 0, 0, false},   {"pb_count", 1, 2, 0, false},
      {"pb_describe", 0, 0, 0, true},       {"pb_descriptors", 0, 0, 0, true},  {"pb_diff", 1, 0, 0, false},
      {"pb_each", 1, 2, 0, false},          {"pb_enum_values", 0, 0, 0, false}, {"pb_error", 1, 0, 0, false},
      {"pb_extract", 1, 2, 0, false},       {"pb_fields", 0, 0, 0, false},      {"pb_from_json", 1, 0, 0, false},
      {"pb_from_text", 1, 0, 0, false},     {"pb_group_build", 0, 1, 2, false}, {"pb_has", 1, 2, 0, false},
      {"pb_keep", 1, 2, 1, false},          {"pb_merge", 1, 0, 0, false},       {"pb_remove", 1, 2, 1, false},
      {"pb_schema_changes", 0, 0, 0, true}, {"pb_set", 1, 2, 2, false},         {"pb_to_json", 1, 0, 0, false},
      {"pb_to_protoscope", 1, 0, 0, false}, {"pb_to_text", 1, 0, 0, false},     {"pb_tree", 1, 0, 0, false},
      {"pb_type_name", 0, 0, 0, false},     {"pb_valid", 1, 0, 0, false},
  };
  const pbx_str name = unquote_ddl_token(ctx, token);
  for (size_t i = 0; i < PBX_COUNT(signatures); i++)
    if (pbx_str_equal_ignoring_case(name, pbx_str_of(signatures[i].name))) return &signatures[i];
  return NULL;
}

// An open parenthesis.
typedef struct {
  const pbx_signature *signature; // NULL unless it starts the arguments of one of our functions
  bool binds_data;
  PBX_LIST(pbx_ddl_argument) arguments;
  size_t token_count; // in the argument at hand
} ddl_group;

static void end_ddl_argument(pbx_ctx *ctx, ddl_group *group, ddl_token last) {
  pbx_ddl_argument argument = {0};
  if (!group->signature || group->token_count == 0) return;
  if (group->token_count == 1 && is_quoted_token(last))
    argument = (pbx_ddl_argument){unquote_ddl_token(ctx, last), last.kind == DDL_STRING};
  PBX_PUSH(ctx, group->arguments, argument);
  group->token_count = 0;
}

static void find_calls_in(pbx_ctx *ctx, const pbx_definition *definition, bool binds_data, pbx_schema_uses *uses) {
  PBX_LIST(ddl_group) open = {0};
  PBX_PUSH(ctx, open, (ddl_group){.binds_data = binds_data});
  pbx_str rest = definition->sql;
  for (ddl_token last = {0}, token; (token = next_ddl_token(&rest)).kind != DDL_END; last = token) {
    ddl_group *group = &open.items[open.count - 1];
    pbx_tick(ctx);
    if (ddl_token_is(token, ",")) {
      end_ddl_argument(ctx, group, last);
    } else if (ddl_token_is(token, ")") && open.count > 1) {
      end_ddl_argument(ctx, group, last);
      if (group->signature)
        PBX_PUSH(ctx, *uses,
                 (pbx_schema_use){definition, group->signature, group->arguments.items, group->arguments.count,
                                  group->binds_data, 0});
      open.count--;
    } else {
      group->token_count++;
      if (!ddl_token_is(token, "(")) continue;
      const ddl_group inner = {.signature = signature_named(ctx, last),
                               .binds_data = group->binds_data && !ddl_token_is(last, "DEFAULT")};
      PBX_PUSH(ctx, open, inner);
    }
  }
}

// Moves past the first token that is `word`. False if there is none.
static bool skip_ddl_through(pbx_str *rest, const char *word) {
  for (ddl_token token; (token = next_ddl_token(rest)).kind != DDL_END;)
    if (ddl_token_is(token, word)) return true;
  return false;
}

// ... USING pb(..., type = 'shop.Order', ...), where the quotes may be left out
static void find_table_type_in(pbx_ctx *ctx, const pbx_definition *definition, pbx_schema_uses *uses) {
  static const pbx_signature signature = {.name = "pb"};
  pbx_str rest = definition->sql;
  if (!skip_ddl_through(&rest, "USING") ||
      !pbx_str_equal_ignoring_case(unquote_ddl_token(ctx, next_ddl_token(&rest)), PBX_STR("pb")))
    return;
  do {
    if (!skip_ddl_through(&rest, "type")) return;
  } while (!ddl_token_is(next_ddl_token(&rest), "="));
  ddl_token value = next_ddl_token(&rest);
  if (!is_quoted_token(value)) value.text.size = strcspn(value.text.data, " \t\r\n,)");
  pbx_ddl_argument *type = PBX_NEW(ctx, pbx_ddl_argument);
  *type = (pbx_ddl_argument){unquote_ddl_token(ctx, value), true};
  PBX_PUSH(ctx, *uses, (pbx_schema_use){definition, &signature, type, 1, false, 0});
}

void pbx_find_schema_uses(pbx_ctx *ctx, const pbx_definition *definition, pbx_schema_uses *uses) {
  pbx_str rest = definition->sql;
  next_ddl_token(&rest); // CREATE
  const ddl_token kind = next_ddl_token(&rest);
  if (ddl_token_is(kind, "VIRTUAL"))
    find_table_type_in(ctx, definition, uses);
  else
    find_calls_in(ctx, definition, !ddl_token_is(kind, "VIEW") && !ddl_token_is(kind, "TRIGGER"), uses);
}

// ---- Columns

// Returns what lies before the parenthesis that matches the one just read, and moves past it.
static pbx_str take_ddl_group(pbx_str *rest) {
  const char *start = rest->data;
  for (size_t depth = 1;;) {
    const ddl_token token = next_ddl_token(rest);
    depth += ddl_token_is(token, "(");
    depth -= ddl_token_is(token, ")");
    if (depth == 0 || token.kind == DDL_END) return pbx_str_between(start, token.text.data);
  }
}

// column = name ... "AS" "(" expression ")" "STORED" ...
pbx_stored_columns pbx_find_stored_columns(pbx_ctx *ctx, pbx_str create_table) {
  pbx_stored_columns columns = {0};
  skip_ddl_through(&create_table, "(");
  pbx_str rest = take_ddl_group(&create_table);
  ddl_token name = next_ddl_token(&rest);
  for (ddl_token last = name, token; (token = next_ddl_token(&rest)).kind != DDL_END; last = token) {
    if (ddl_token_is(token, ",")) name = next_ddl_token(&rest);
    if (!ddl_token_is(token, "(")) continue;
    const pbx_str expression = take_ddl_group(&rest);
    pbx_str ahead = rest;
    if (!ddl_token_is(last, "AS") || !ddl_token_is(next_ddl_token(&ahead), "STORED")) continue;
    const pbx_stored_column column = {pbx_copy_str(ctx, unquote_ddl_token(ctx, name)), pbx_copy_str(ctx, expression)};
    PBX_PUSH(ctx, columns, column);
  }
  return columns;
}
