#include "sqlite/vtab_arguments.h"

#include "base/source.h"
#include "base/suggest.h"

static char closing_quote(char c) {
  if (c == '[') return ']';
  return (char)(c == '\'' || c == '"' || c == '`' ? c : '\0');
}

// Copies `text`, without its quotes if it has them. False unless the first quote that is not doubled is the end.
static bool unquote_sql(pbx_ctx *ctx, pbx_str text, pbx_str *value) {
  const char quote = closing_quote((char)(text.size ? text.data[0] : '\0'));
  if (!quote) {
    *value = pbx_copy_str(ctx, text);
    return true;
  }
  char *copy = PBX_NEW_ARRAY(ctx, char, text.size);
  *value = (pbx_str){copy, 0};
  for (size_t at = 1; at < text.size; at++) {
    if (text.data[at] == quote && (++at == text.size || text.data[at] != quote)) return at == text.size;
    copy[value->size++] = text.data[at];
  }
  return false;
}

// ---- name=value

typedef enum {
  ARGUMENT_TYPE,
  ARGUMENT_TABLE,
  ARGUMENT_COLUMN,
  ARGUMENT_FILE,
  ARGUMENT_FRAMING,
  ARGUMENT_UNWRAP,
  ARGUMENT_PATH,
  ARGUMENT_COLUMNS,
  ARGUMENT_ERRORS,
  ARGUMENT_COUNT
} vtab_argument;

static const char *const vtab_argument_names[] = {"type",   "table", "column",  "file",  "framing",
                                                  "unwrap", "path",  "columns", "errors"};

static void read_vtab_argument(pbx_ctx *ctx, pbx_str word, pbx_str *values) {
  const char *equals = memchr(word.data, '=', word.size);
  if (!equals) pbx_fail(ctx, "pb's arguments are written name='value', but one is %s", pbx_excerpt(ctx, word).data);
  const pbx_str name = pbx_str_trim(pbx_str_between(word.data, equals));
  const pbx_str value = pbx_str_trim(pbx_str_between(equals + 1, word.data + word.size));
  const size_t argument = pbx_choose_word(ctx, "pb has no argument", name, vtab_argument_names, ARGUMENT_COUNT);
  if (values[argument].data) pbx_fail(ctx, "pb's argument %s is given twice", vtab_argument_names[argument]);
  if (!unquote_sql(ctx, value, &values[argument]))
    pbx_fail(ctx, "pb's argument %s has more after its closing quote; is a comma missing?",
             vtab_argument_names[argument]);
}

static void check_vtab_arguments(pbx_ctx *ctx, const pbx_str *values) {
  if (!values[ARGUMENT_TYPE].data) pbx_fail(ctx, "pb needs the argument type, as in pb(type='Event')");
  if (values[ARGUMENT_TABLE].data && values[ARGUMENT_FILE].data)
    pbx_fail(ctx, "pb takes a table or a file, but not both");
  if (values[ARGUMENT_COLUMN].data && !values[ARGUMENT_TABLE].data)
    pbx_fail(ctx, "pb's argument column needs a table; to choose the columns of this table, use columns");
  if (values[ARGUMENT_FRAMING].data && !values[ARGUMENT_FILE].data)
    pbx_fail(ctx, "pb's argument framing needs a file; to split a BLOB, use pb_split()");
}

pbx_vtab_arguments pbx_parse_vtab_arguments(pbx_ctx *ctx, const char *const *words, size_t count) {
  static const char *const policies[] = {"fail", "keep", "skip"};
  pbx_str values[ARGUMENT_COUNT] = {0};
  for (size_t i = 0; i < count; i++) read_vtab_argument(ctx, pbx_str_of(words[i]), values);
  check_vtab_arguments(ctx, values);
  pbx_vtab_arguments arguments = {.type = values[ARGUMENT_TYPE],
                                  .table = values[ARGUMENT_TABLE],
                                  .column = values[ARGUMENT_COLUMN],
                                  .file = values[ARGUMENT_FILE],
                                  .path = values[ARGUMENT_PATH],
                                  .columns = values[ARGUMENT_COLUMNS]};
  if (arguments.table.data) arguments.form = PBX_VTAB_OVER_TABLE;
  if (arguments.file.data) arguments.form = PBX_VTAB_OVER_FILES;
  if (values[ARGUMENT_FRAMING].data) arguments.format.framing = pbx_parse_framing(ctx, values[ARGUMENT_FRAMING]);
  arguments.format.layers = pbx_parse_layers(ctx, values[ARGUMENT_UNWRAP]);
  if (values[ARGUMENT_ERRORS].data)
    arguments.format.errors = (pbx_error_policy)pbx_choose_word(
        ctx, "pb's argument errors cannot be", pbx_str_trim(values[ARGUMENT_ERRORS]), policies, PBX_COUNT(policies));
  return arguments;
}

// ---- columns

// What follows the `AS` at the start of `text`, or NULL if there is no such word.
static const char *after_as(pbx_str text) {
  if (text.size < 3 || !pbx_is_space(text.data[0]) ||
      !pbx_str_equal_ignoring_case((pbx_str){text.data + 1, 2}, PBX_STR("as")))
    return NULL;
  return text.size == 3 || !pbx_is_name_part(text.data[3]) ? text.data + 3 : NULL;
}

// A path ends at a comma or an AS that is outside its brackets and strings.
static size_t measure_requested_path(pbx_str text) {
  size_t at = 0, depth = 0;
  for (bool is_in_string = false; at < text.size; at++) {
    const char c = text.data[at];
    if (c == '"')
      is_in_string = !is_in_string;
    else if (is_in_string)
      at += c == '\\' && at + 1 < text.size;
    else if (c == '[' || c == '(')
      depth++;
    else if (depth > 0)
      depth -= c == ']' || c == ')';
    else if (c == ',' || after_as(pbx_str_from(text, at)))
      break;
  }
  return at;
}

// A name ends at a comma that is outside its quotes.
static size_t measure_requested_name(pbx_str text) {
  size_t at = 0;
  for (char quote = '\0'; at < text.size && (quote || text.data[at] != ','); at++) {
    if (!quote)
      quote = closing_quote(text.data[at]);
    else if (text.data[at] == quote)
      quote = '\0';
  }
  return at;
}

static pbx_str read_requested_name(pbx_ctx *ctx, pbx_str path, pbx_str written) {
  pbx_str name;
  bool is_one_word = unquote_sql(ctx, written, &name) && name.size > 0;
  for (size_t i = 0; is_one_word && !closing_quote(written.data[0]) && i < name.size; i++)
    is_one_word = !pbx_is_space(name.data[i]);
  if (!is_one_word)
    pbx_fail(ctx, "columns: \"%s AS\" needs one name after it, and then a comma", pbx_excerpt(ctx, path).data);
  if (pbx_str_is(path, "*")) pbx_fail(ctx, "columns: * stands for many columns, so it takes no AS");
  return name;
}

pbx_column_requests pbx_parse_column_requests(pbx_ctx *ctx, pbx_str text) {
  pbx_column_requests requests = {0};
  for (;;) {
    text = pbx_str_trim(text);
    const size_t path_size = measure_requested_path(text);
    pbx_column_request request = {.path = pbx_copy_str(ctx, pbx_str_trim((pbx_str){text.data, path_size}))};
    if (request.path.size == 0) pbx_fail(ctx, "columns: item %zu is empty", requests.count + 1);
    text = pbx_str_from(text, path_size);
    const char *name = after_as(text);
    if (name) {
      text = pbx_str_between(name, text.data + text.size);
      const size_t name_size = measure_requested_name(text);
      request.name = read_requested_name(ctx, request.path, pbx_str_trim((pbx_str){name, name_size}));
      text = pbx_str_from(text, name_size);
    }
    PBX_PUSH(ctx, requests, request);
    if (text.size == 0) return requests;
    text = pbx_str_from(text, 1);
  }
}
