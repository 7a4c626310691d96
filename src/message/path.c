// Compiles a path.
//
//   path     = [ "$" ] { "." member | "[" selector "]" }      the first dot may be left out
//   member   = name | string | "(" full name ")" | "#" number [ "[" index "]" ] | "@" ending
//   selector = "*" | "#" | index | literal | path "=" literal
#include "message/path.h"

#include "base/arena.h"
#include "base/number.h"
#include "base/source.h"
#include "base/suggest.h"
#include "base/time.h"
#include "message/path_literal.h"
#include "schema/pool.h"

// The places of google.protobuf.Value's fields.
enum { VALUE_NUMBER = 1, VALUE_STRING, VALUE_BOOL, VALUE_STRUCT, VALUE_LIST };

typedef struct {
  pbx_ctx *ctx;
  pbx_path_reader in;
  pbx_path *path;
  pbx_step *last;
  const pbx_step **links[2]; // where the next step goes; the second is for the other branch of a Value
  PBX_LIST(pbx_shape) fanouts;
  unsigned depth;
  bool is_in_filter;
} path_parser;

_Noreturn void pbx_fail_path(pbx_ctx *ctx, pbx_str text, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  pbx_fail(ctx, "path \"%s\": %s", pbx_excerpt(ctx, text).data, ctx->message);
}

#define PATH_FAIL(p, ...) pbx_fail_path((p)->ctx, (p)->in.text, __VA_ARGS__)

// ---- Characters. The text ends in a zero byte.

static char path_peek(const path_parser *p) { return p->in.text.data[p->in.at]; }

static bool path_accept(path_parser *p, char c) {
  if (path_peek(p) != c) return false;
  p->in.at++;
  return true;
}

static void path_skip_spaces(path_parser *p) {
  while (pbx_is_space(path_peek(p))) p->in.at++;
}

static _Noreturn void path_fail_expected(const path_parser *p, const char *what) {
  if (p->in.at == p->in.text.size) PATH_FAIL(p, "expected %s at the end", what);
  PATH_FAIL(p, "expected %s at character %zu", what, pbx_locate(p->in.text, p->in.at).column);
}

static void path_expect(path_parser *p, char c, const char *what) {
  path_skip_spaces(p);
  if (!path_accept(p, c)) path_fail_expected(p, what);
}

static pbx_str path_read_until(path_parser *p, const char *stops, const char *what) {
  const pbx_str word = {p->in.text.data + p->in.at, strcspn(p->in.text.data + p->in.at, stops)};
  if (word.size == 0) path_fail_expected(p, what);
  p->in.at += word.size;
  return word;
}

static pbx_str path_read_name(path_parser *p) {
  return path_read_until(p, p->is_in_filter ? ".[]= " : ".[]", "a name");
}

// One too large for 63 bits is out of range anyway.
static bool parse_path_number(pbx_str digits, int64_t *number) {
  uint64_t value = 0;
  const pbx_integer_status status = pbx_parse_uint64(digits.data, digits.size, 10, &value);
  *number = status == PBX_INTEGER_OK && value < INT64_MAX ? (int64_t)value : INT64_MAX;
  return status == PBX_INTEGER_OK || status == PBX_INTEGER_TOO_LARGE;
}

// ---- Steps

static pbx_well_known path_well_known(const path_parser *p) {
  return p->path->target.type ? p->path->target.type->well_known : PBX_ORDINARY;
}

// The place that has been reached, for errors.
static const char *path_place(const path_parser *p) {
  const pbx_shape *shape = &p->path->target;
  if (shape->oneof) return pbx_format(p->ctx, "the oneof \"%s\"", shape->oneof->name.data).data;
  if (shape->type) return shape->type->full_name.data;
  if (!shape->field) return "this value";
  const char *kind = shape->field->is_map ? "map" : shape->is_list ? "repeated" : pbx_kind_name(shape->field->kind);
  return pbx_format(p->ctx, "the %s field \"%s\"", kind, shape->field->name.data).data;
}

static pbx_step *add_path_step(path_parser *p, pbx_step_kind kind, pbx_shape reached) {
  if (p->depth++ > PBX_MAX_DEPTH) PATH_FAIL(p, "it is more than %d levels deep", PBX_MAX_DEPTH);
  pbx_step *step = PBX_NEW(p->ctx, pbx_step);
  step->kind = kind;
  *p->links[0] = step;
  if (p->links[1]) *p->links[1] = step;
  p->links[0] = &step->next;
  p->links[1] = NULL;
  p->path->target = reached;
  return p->last = step;
}

static pbx_step *add_field_step(path_parser *p, const pbx_field *field) {
  const pbx_shape shape = {
      .field = field, .type = field->is_repeated ? NULL : field->message, .is_list = field->is_repeated};
  pbx_step *step = add_path_step(p, PBX_STEP_FIELD, shape);
  step->field = field;
  return step;
}

// Turns the step that reached a list into one that picks from it.
static pbx_step *select_from_list(path_parser *p, pbx_step_kind kind) {
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): only a step reaches a list
  const pbx_field *list = p->last->field;
  const pbx_field *element = list->is_map ? pbx_map_value(list) : list;
  p->depth += list->is_map;
  p->path->target = (pbx_shape){.field = element, .type = element->message};
  p->last->kind = kind;
  if (kind == PBX_STEP_EVERY || kind == PBX_STEP_FILTER) PBX_PUSH(p->ctx, p->fanouts, p->path->target);
  p->path->has_wildcard |= kind == PBX_STEP_EVERY;
  return p->last;
}

// Goes from a Struct, ListValue or Value to its map or list. For a Value, `member` says which.
static void enter_container(path_parser *p, size_t member) {
  if (path_well_known(p) == PBX_VALUE) add_field_step(p, &p->path->target.type->fields[member]);
  if (path_well_known(p) == PBX_STRUCT || path_well_known(p) == PBX_LIST_VALUE)
    add_field_step(p, &p->path->target.type->fields[0]);
  if (!p->path->target.is_list) PATH_FAIL(p, "%s is not a list or a map, so it takes no [...]", path_place(p));
}

// The two branches of a Value meet again at the step after.
static void select_every(path_parser *p) {
  const pbx_type *value = path_well_known(p) == PBX_VALUE ? p->path->target.type : NULL;
  pbx_step *first = value ? add_field_step(p, &value->fields[VALUE_STRUCT]) : NULL;
  enter_container(p, VALUE_STRUCT);
  select_from_list(p, PBX_STEP_EVERY);
  if (!value || value->fields[VALUE_LIST].message->well_known != PBX_LIST_VALUE) return;
  const pbx_field *list = &value->fields[VALUE_LIST];
  if (list->message->fields[0].message != p->path->target.type) return;
  pbx_step *branch = PBX_NEW_ARRAY(p->ctx, pbx_step, 2);
  branch[0] = (pbx_step){.kind = PBX_STEP_FIELD, .field = list, .next = &branch[1]};
  branch[1] = (pbx_step){.kind = PBX_STEP_EVERY, .field = &list->message->fields[0]};
  first->otherwise = branch;
  p->links[1] = &branch[1].next;
}

static void select_key(path_parser *p, const pbx_path_literal *key) {
  const pbx_field *map = p->last->field;
  const char *role = pbx_format(p->ctx, "a key of \"%s\"", map->name.data).data;
  select_from_list(p, PBX_STEP_KEY)->key = pbx_path_literal_value(p->ctx, p->in.text, key, pbx_map_key(map), role);
}

// ---- Selectors

static void parse_path_members(path_parser *p);

// index = [ "-" | "#-" ] number, where the "#" has been read
static int64_t path_index_of(const path_parser *p, const pbx_path_literal *literal, bool is_from_end) {
  const bool is_negative = pbx_str_starts_with(literal->written, PBX_STR("-"));
  int64_t index;
  if ((is_from_end && !is_negative) || !parse_path_number(pbx_str_from(literal->written, is_negative), &index))
    PATH_FAIL(p, "%s takes an index, not %s%s", path_place(p), is_from_end ? "#" : "",
              pbx_excerpt(p->ctx, literal->written).data);
  return !is_negative ? index : index ? -index : INT64_MAX;
}

static size_t value_member_for(const pbx_path_literal *literal) {
  if (literal->is_quoted) return VALUE_STRING;
  return pbx_path_literal_is(literal, "true") || pbx_path_literal_is(literal, "false") ? VALUE_BOOL : VALUE_NUMBER;
}

static void set_time_literal(const path_parser *p, const pbx_path_literal *literal, pbx_filter *filter) {
  pbx_time time = {0};
  const pbx_str text = literal->content;
  const char *fault =
      (path_well_known(p) == PBX_DURATION ? pbx_parse_duration : pbx_parse_sql_time)(text.data, text.size, &time);
  if (fault) PATH_FAIL(p, "%s is not a %s: %s", pbx_excerpt(p->ctx, literal->written).data, path_place(p), fault);
  filter->literal = pbx_number_value((uint64_t)time.seconds);
  filter->nanos = time.nanos;
}

static void set_member_literal(const path_parser *p, const pbx_path_literal *literal, pbx_filter *filter) {
  const pbx_oneof *oneof = p->path->target.oneof;
  pbx_suggestion nearest = {.wanted = literal->content};
  for (size_t i = 0; i < oneof->field_count; i++) {
    filter->literal = pbx_bytes_value(pbx_as_bytes(oneof->fields[i]->name));
    if (pbx_str_equal(oneof->fields[i]->name, literal->content)) return;
    pbx_suggest(&nearest, oneof->fields[i]->name);
  }
  PATH_FAIL(p, "%s has no member %s%s", path_place(p), pbx_excerpt(p->ctx, literal->written).data,
            pbx_did_you_mean(p->ctx, &nearest));
}

// `p` has reached the value that the filter compares.
static void set_filter_literal(path_parser *p, const pbx_path_literal *literal, pbx_filter *filter) {
  const pbx_shape *shape = &p->path->target;
  filter->is_null = pbx_path_literal_is(literal, "null");
  if (filter->is_null) return;
  if (path_well_known(p) == PBX_VALUE) add_field_step(p, &shape->type->fields[value_member_for(literal)]);
  if (path_well_known(p) == PBX_WRAPPER) add_field_step(p, &shape->type->fields[0]);
  if (path_well_known(p) == PBX_TIMESTAMP || path_well_known(p) == PBX_DURATION)
    set_time_literal(p, literal, filter);
  else if (shape->oneof)
    set_member_literal(p, literal, filter);
  else if (!shape->field || shape->type)
    PATH_FAIL(p, "a filter cannot compare %s with a literal", path_place(p));
  else
    filter->literal = pbx_path_literal_value(p->ctx, p->in.text, literal, shape->field,
                                             pbx_format(p->ctx, "\"%s\"", shape->field->name.data).data);
}

// filter = path "=" literal
static void parse_path_filter(path_parser *p) {
  enter_container(p, VALUE_LIST);
  pbx_filter *filter = PBX_NEW(p->ctx, pbx_filter);
  select_from_list(p, PBX_STEP_FILTER)->filter = filter;
  pbx_path compared = {.target = p->path->target};
  path_parser inner = {.ctx = p->ctx,
                       .in = p->in,
                       .path = &compared,
                       .links = {&filter->steps},
                       .depth = p->depth,
                       .is_in_filter = true};
  parse_path_members(&inner);
  path_expect(&inner, '=', "\"=\"");
  if (compared.has_wildcard || compared.target.is_list || compared.ending_text.size)
    PATH_FAIL(p, "a filter compares one field, without [*] or an @ ending");
  path_skip_spaces(&inner);
  const pbx_path_literal literal = pbx_read_path_literal(p->ctx, &inner.in);
  if (literal.written.size == 0) path_fail_expected(&inner, "a string, a number, true, false or null");
  set_filter_literal(&inner, &literal, filter);
  p->in = inner.in;
}

static void parse_selector_from_end(path_parser *p) {
  enter_container(p, VALUE_LIST);
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): only a step reaches a list
  if (p->last->field->is_map) PATH_FAIL(p, "%s takes a key, not #", path_place(p));
  const pbx_path_literal literal = pbx_read_path_literal(p->ctx, &p->in);
  const int64_t index = literal.written.size ? path_index_of(p, &literal, true) : 0;
  select_from_list(p, literal.written.size ? PBX_STEP_INDEX : PBX_STEP_APPEND)->index = index;
}

static void parse_literal_or_filter(path_parser *p) {
  const size_t start = p->in.at;
  const pbx_path_literal literal = pbx_read_path_literal(p->ctx, &p->in);
  path_skip_spaces(p);
  if (path_peek(p) != ']' && path_peek(p) != '\0') {
    p->in.at = start;
    parse_path_filter(p);
    return;
  }
  if (literal.written.size == 0) path_fail_expected(p, "an index, a key, * or a filter");
  enter_container(p, literal.is_quoted ? VALUE_STRUCT : VALUE_LIST);
  if (p->last->field->is_map) {
    select_key(p, &literal);
    return;
  }
  const int64_t index = path_index_of(p, &literal, false);
  select_from_list(p, PBX_STEP_INDEX)->index = index;
}

static void parse_path_selector(path_parser *p) {
  path_skip_spaces(p);
  if (path_accept(p, '*'))
    select_every(p);
  else if (path_accept(p, '#'))
    parse_selector_from_end(p);
  else
    parse_literal_or_filter(p);
  path_expect(p, ']', "\"]\"");
}

// ---- Members

static const pbx_type *path_message(const path_parser *p, pbx_str member) {
  const pbx_shape *shape = &p->path->target;
  if (shape->type) return shape->type;
  const char *name = pbx_excerpt(p->ctx, member).data;
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a list is always a field
  const char *list = shape->is_list ? shape->field->name.data : NULL;
  if (list)
    PATH_FAIL(p, "\"%s\" is repeated; write %s[*].%s for every element, or %s[0].%s for one", list, list, name, list,
              name);
  PATH_FAIL(p, "%s is not a message, so it has no \"%s\"%s", path_place(p), name,
            shape->oneof ? "; name its member, or use .@value" : "");
}

static const pbx_field *path_field_numbered(const path_parser *p, pbx_str name) {
  const pbx_type *type = p->path->target.type;
  int64_t number;
  if (!parse_path_number(name, &number) || number > INT32_MAX) return NULL;
  return pbx_field_or_extension(p->ctx, type, (uint32_t)number);
}

static _Noreturn void path_fail_no_field(const path_parser *p, const pbx_type *type, pbx_str name) {
  pbx_suggestion nearest = {.wanted = name};
  for (size_t i = 0; i < type->field_count; i++) pbx_suggest(&nearest, type->fields[i].name);
  for (size_t i = 0; i < type->oneof_count; i++) pbx_suggest(&nearest, type->oneofs[i].name);
  const pbx_field_list extensions = type->is_extendable ? pbx_list_extensions(p->ctx, type) : (pbx_field_list){0};
  for (size_t i = 0; i < extensions.count; i++)
    pbx_suggest_as(&nearest, extensions.items[i]->name,
                   pbx_format(p->ctx, "(%s)", extensions.items[i]->full_name.data));
  const bool wants_cast = type->well_known == PBX_ANY && !nearest.best.size;
  PATH_FAIL(p, "%s has no field \"%s\"%s", type->full_name.data, pbx_excerpt(p->ctx, name).data,
            wants_cast ? "; name the type that it holds first, as in .(pkg.Type)" : pbx_did_you_mean(p->ctx, &nearest));
}

static void parse_named_member(path_parser *p) {
  pbx_path_literal name = {.is_quoted = true};
  const bool is_bare = path_peek(p) != '"';
  if (is_bare)
    name.content = name.written = path_read_name(p);
  else
    name = pbx_read_path_literal(p->ctx, &p->in);

  const pbx_field *field = is_bare && p->path->target.type ? path_field_numbered(p, name.content) : NULL;
  if (!field && (path_well_known(p) == PBX_STRUCT || path_well_known(p) == PBX_VALUE)) enter_container(p, VALUE_STRUCT);
  if (p->path->target.is_list && p->last->field->is_map) {
    select_key(p, &name);
    return;
  }
  const pbx_type *type = path_message(p, name.content);
  if (!field) field = pbx_field_named(type, name.content);
  const pbx_oneof *oneof = field ? NULL : pbx_oneof_named(type, name.content);
  if (!field) field = pbx_field_json_named(type, name.content);
  if (oneof)
    add_path_step(p, PBX_STEP_ONEOF_NAME, (pbx_shape){.oneof = oneof})->oneof = oneof;
  else if (field)
    add_field_step(p, field);
  else
    path_fail_no_field(p, type, name.content);
}

// "(" full name ")": a cast of an Any or of bytes, and otherwise an extension
static void parse_parenthesized_member(path_parser *p) {
  pbx_str name = pbx_str_trim(path_read_until(p, ")", "a name"));
  path_expect(p, ')', "\")\"");
  const pbx_shape shape = p->path->target;
  const bool is_bytes = shape.field && !shape.is_list && shape.field->kind == PBX_BYTES;
  if (is_bytes || path_well_known(p) == PBX_ANY) {
    pbx_pool *pool = (is_bytes ? shape.field->file : shape.type->file)->pool;
    const pbx_type *type = pbx_pool_require_type(p->ctx, pool, name, PBX_WANT_MESSAGE).message;
    p->depth -= is_bytes && p->depth;
    add_path_step(p, PBX_STEP_CAST, pbx_message_shape(type))->type = type;
    return;
  }
  const pbx_type *type = path_message(p, pbx_format(p->ctx, "(%.*s)", PBX_SHOW(name)));
  if (pbx_str_starts_with(name, PBX_STR("."))) name = pbx_str_from(name, 1);
  const pbx_field *extension = pbx_find_extension_named(p->ctx, type, name);
  if (!extension)
    PATH_FAIL(p, "%s has no extension \"%s\"%s", type->full_name.data, pbx_excerpt(p->ctx, name).data,
              pbx_nearest_extension(p->ctx, type, name));
  add_field_step(p, extension);
}

// "#" number [ "[" index "]" ]
static void parse_raw_member(path_parser *p) {
  const size_t start = p->in.at;
  const pbx_str digits = path_read_name(p);
  if (!p->last || p->last->kind != PBX_STEP_RAW) path_message(p, pbx_format(p->ctx, "#%.*s", PBX_SHOW(digits)));
  int64_t number;
  if (!parse_path_number(digits, &number) || number < 1 || number > PBX_MAX_FIELD_NUMBER) {
    p->in.at = start;
    path_fail_expected(p, "a field number");
  }
  pbx_step *step = add_path_step(p, PBX_STEP_RAW, (pbx_shape){0});
  step->number = (uint32_t)number;
  step->index = -1;
  if (!path_accept(p, '[')) return;
  const pbx_path_literal literal = pbx_read_path_literal(p->ctx, &p->in);
  step->index = path_index_of(p, &literal, false);
  path_expect(p, ']', "\"]\"");
}

// ---- Endings

static void parse_value_ending(path_parser *p) {
  const pbx_type *type = p->path->target.type;
  if (type && type->oneof_count == 1 && type->oneofs[0].field_count == type->field_count)
    add_path_step(p, PBX_STEP_ONEOF_NAME, (pbx_shape){.oneof = type->oneofs})->oneof = type->oneofs;
  if (!p->path->target.oneof)
    PATH_FAIL(p, "@value needs a oneof, or a message that is nothing but one; %s is neither", path_place(p));
  p->last->kind = PBX_STEP_ONEOF_VALUE;
  p->path->target = (pbx_shape){0};
}

static bool ending_suits(const path_parser *p, pbx_ending ending) {
  const pbx_shape *shape = &p->path->target;
  const pbx_well_known well_known = path_well_known(p);
  const pbx_field *field = well_known == PBX_WRAPPER ? &shape->type->fields[0] : shape->is_list ? NULL : shape->field;
  const bool is_bytes = field && pbx_kind_is_bytes(field->kind);
  switch (ending) {
  case PBX_ENDING_NUMBER:
    return well_known == PBX_TIMESTAMP || well_known == PBX_DURATION ||
           (field && pbx_kind_is_numeric(field->kind) && !pbx_kind_is_real(field->kind));
  case PBX_ENDING_STRING: return is_bytes || (p->last && p->last->kind == PBX_STEP_RAW);
  case PBX_ENDING_BLOB: return is_bytes || shape->type;
  default: return true;
  }
}

static void parse_path_ending(path_parser *p) {
  static const struct {
    const char *word, *needs;
  } endings[] = {
      [PBX_ENDING_NONE] = {"default", ""},
      [PBX_ENDING_NUMBER] = {"number", "an enum, an integer, a Timestamp or a Duration"},
      [PBX_ENDING_STRING] = {"string", "bytes"},
      [PBX_ENDING_JSON] = {"json", ""},
      [PBX_ENDING_TEXT] = {"text", ""},
      [PBX_ENDING_BLOB] = {"blob", "a message, a string or bytes"},
  };
  pbx_path *path = p->path;
  const pbx_str word = path_read_name(p);
  if (pbx_str_is(word, "value") && !path->ending_text.size) {
    parse_value_ending(p);
    return;
  }
  pbx_suggestion nearest = {.wanted = word};
  pbx_suggest(&nearest, PBX_STR("value"));
  pbx_ending ending = PBX_ENDING_NONE;
  for (; ending < PBX_COUNT(endings) && !pbx_str_is(word, endings[ending].word); ending++)
    pbx_suggest(&nearest, pbx_str_of(endings[ending].word));
  if (pbx_str_is(word, "value") || (path->ending && ending))
    PATH_FAIL(p, "@%.*s cannot follow another ending", PBX_SHOW(word));
  if (ending == PBX_COUNT(endings))
    PATH_FAIL(p, "there is no ending @%s%s", pbx_excerpt(p->ctx, word).data, pbx_did_you_mean(p->ctx, &nearest));
  if (!ending_suits(p, ending))
    PATH_FAIL(p, "@%s needs %s, not %s", endings[ending].word, endings[ending].needs, path_place(p));
  if (ending)
    path->ending = ending;
  else
    path->gives_default = true;
  path->ending_text = pbx_format(p->ctx, "%s%s%s", path->gives_default ? ".@default" : "", path->ending ? ".@" : "",
                                 path->ending ? endings[path->ending].word : "");
}

static void parse_path_members(path_parser *p) {
  const bool has_root = path_accept(p, '$');
  for (bool is_first = !has_root; p->in.at < p->in.text.size; is_first = false) {
    const bool is_member = path_accept(p, '.') || (is_first && path_peek(p) != '[');
    if (is_member && path_accept(p, '@'))
      parse_path_ending(p);
    else if (p->path->ending_text.size && (is_member || path_peek(p) == '['))
      PATH_FAIL(p, "nothing can follow %s", p->path->ending_text.data + 1);
    else if (is_member && path_accept(p, '('))
      parse_parenthesized_member(p);
    else if (is_member && !p->path->target.is_list && path_accept(p, '#'))
      parse_raw_member(p);
    else if (is_member)
      parse_named_member(p);
    else if (path_accept(p, '['))
      parse_path_selector(p);
    else
      return;
  }
}

static bool is_plain_path(const pbx_path *path) {
  for (const pbx_step *step = path->steps; step; step = step->next)
    if (step->kind != PBX_STEP_FIELD || step->field->is_repeated || step->field->is_extension) return false;
  return path->steps && !path->target.type && path->ending_text.size == 0;
}

static const pbx_path *compile_path(pbx_ctx *ctx, pbx_shape root, pbx_str text, bool wants_elements) {
  pbx_path *path = PBX_NEW(ctx, pbx_path);
  path->text = pbx_copy_str(ctx, pbx_str_trim(text));
  path->target = root;
  path_parser p = {.ctx = ctx, .in = {path->text, 0}, .path = path, .links = {&path->steps}};
  parse_path_members(&p);
  if (p.in.at < path->text.size) path_fail_expected(&p, "\".\" or \"[\"");
  const bool is_container = path_well_known(&p) >= PBX_STRUCT && p.fanouts.count == 0;
  if (wants_elements && (path->target.is_list || is_container)) select_every(&p);
  path->is_plain = is_plain_path(path);
  path->fanouts = p.fanouts.items;
  path->fanout_count = p.fanouts.count;
  return path;
}

const pbx_path *pbx_path_compile(pbx_ctx *ctx, pbx_shape root, pbx_str text) {
  return compile_path(ctx, root, text, false);
}

const pbx_path *pbx_path_compile_to_elements(pbx_ctx *ctx, pbx_shape root, pbx_str text) {
  return compile_path(ctx, root, text, true);
}
