#include "sqlite/value.h"

#include "base/base64.h"
#include "base/number.h"
#include "base/time.h"
#include "message/validate.h"
#include "text/print_node.h"
#include "json/print.h"
#include "json/string.h"

// ---- Values

static PBX_NOINLINE void result_large_uint64(sqlite3_context *result, uint64_t bits) {
  char digits[PBX_NUMBER_SIZE];
  sqlite3_result_text(result, digits, (int)(pbx_print_uint64(digits, bits) - digits), SQLITE_TRANSIENT);
}

PBX_INLINE void result_enum(sqlite3_context *result, const pbx_enum *enumeration, int32_t number) {
  const pbx_enum_value *named = pbx_enum_numbered(enumeration, number);
  if (named)
    sqlite3_result_text(result, named->name.data, (int)named->name.size, SQLITE_TRANSIENT);
  else
    sqlite3_result_int(result, number);
}

// SQLite turns NaN into NULL. A string is part of a message, so it is within the limit on length.
PBX_INLINE void result_verified_scalar(sqlite3_context *result, const pbx_field *field, pbx_value value) {
  switch (field->kind) {
  case PBX_STRING: sqlite3_result_text(result, (const char *)value.data, (int)value.size, SQLITE_TRANSIENT); break;
  case PBX_BYTES: sqlite3_result_blob(result, value.data, (int)value.size, SQLITE_TRANSIENT); break;
  case PBX_DOUBLE: sqlite3_result_double(result, pbx_value_double(value)); break;
  case PBX_FLOAT: sqlite3_result_double(result, pbx_widen_float(pbx_value_float(value))); break;
  case PBX_ENUM: result_enum(result, field->enumeration, (int32_t)value.bits); break;
  default:
    if (value.bits > INT64_MAX && pbx_kind_is_uint64(field->kind))
      result_large_uint64(result, value.bits);
    else
      sqlite3_result_int64(result, (int64_t)value.bits);
    break;
  }
}

static void result_scalar(pbx_ctx *ctx, sqlite3_context *result, const pbx_field *field, pbx_value value) {
  pbx_verify_string(ctx, field, value);
  result_verified_scalar(result, field, value);
}

PBX_INLINE bool try_result_plain(sqlite3_context *result, const pbx_path *path, pbx_bytes message, unsigned depth,
                                 pbx_level_indexes *indexes) {
  const uint8_t *limit = message.data + message.size;
  for (const pbx_step *step = path->steps;; step = step->next) {
    const pbx_field *field = step->field;
    pbx_value value;
    const pbx_finding finding = pbx_look_up(indexes, message, depth++, field, &value);
    if (PBX_UNLIKELY(finding == PBX_IS_UNSETTLED)) return false;
    if (finding == PBX_IS_ABSENT) {
      if (field->has_presence && !field->has_default) return true;
      value = pbx_default_value(field);
    }
    message = pbx_value_bytes(value);
    if (step->next) continue;
    if (field->verifies_utf8 && finding == PBX_IS_FOUND && !pbx_utf8_is_valid_before(message, limit)) return false;
    result_verified_scalar(result, field, value);
    return true;
  }
}

// Each way of searching gets a loop of its own.
static PBX_NOINLINE bool try_result_unindexed(sqlite3_context *result, const pbx_path *path, pbx_bytes message,
                                              unsigned depth) {
  return try_result_plain(result, path, message, depth, NULL);
}

bool pbx_try_result_plain(sqlite3_context *result, const pbx_path *path, pbx_bytes message, unsigned depth,
                          pbx_level_indexes *indexes) {
  if (PBX_UNLIKELY(message.size > PBX_LONGEST_QUICK_SCAN)) return false;
  return indexes ? try_result_plain(result, path, message, depth, indexes)
                 : try_result_unindexed(result, path, message, depth);
}

static pbx_time time_of_node(pbx_ctx *ctx, const pbx_node *node) {
  const pbx_entry parts = pbx_entry_of(ctx, node->type, node->value, node->depth);
  return (pbx_time){(int64_t)parts.key.bits, (int32_t)parts.value.bits};
}

static _Noreturn void fail_time_node(pbx_ctx *ctx, const pbx_node *node, pbx_time time, const char *reason) {
  pbx_fail_at_byte(ctx, pbx_value_start(node->value), "the %s of %lld seconds and %ld nanos %s; read .seconds instead",
                   node->type->name.data, (long long)time.seconds, (long)time.nanos, reason);
}

static pbx_time timestamp_of_node(pbx_ctx *ctx, const pbx_node *node) {
  const pbx_time time = time_of_node(ctx, node);
  if (!pbx_timestamp_is_valid(time)) fail_time_node(ctx, node, time, "is not a time in the years 1 to 9999");
  return time;
}

static void result_timestamp(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node) {
  const pbx_time time = timestamp_of_node(ctx, node);
  char text[PBX_TIME_SIZE];
  pbx_result_text(ctx, result, pbx_str_between(text, pbx_print_sql_time(text, time)));
}

// While the nanoseconds are exact as a double, one division gives the nearest, so that 1.14s equals 1.14.
static double duration_in_seconds(pbx_time time) {
  const int64_t exact_until = 9000000;
  if (time.seconds < -exact_until || time.seconds > exact_until) return (double)time.seconds + time.nanos / 1e9;
  return (double)(time.seconds * PBX_NANOS_PER_SECOND + time.nanos) / 1e9;
}

static void result_field_mask(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node) {
  const pbx_field *paths = &node->type->fields[0];
  pbx_buffer joined = {0};
  pbx_value path;
  pbx_elements in = pbx_elements_of(ctx, paths, node->value, node->depth);
  for (bool is_first = true; pbx_next_element(ctx, &in, &path); is_first = false) {
    pbx_verify_string(ctx, paths, path);
    if (!is_first) pbx_append_char(ctx, &joined, ',');
    pbx_append_str(ctx, &joined, pbx_value_str(path));
  }
  pbx_result_buffer(ctx, result, &joined, PBX_AS_TEXT);
}

static void append_node_json(pbx_ctx *ctx, pbx_buffer *out, const pbx_node *node, unsigned flags) {
  if (node->state == PBX_NODE_LIST)
    pbx_json_print_repeated(ctx, out, node->field, node->value, node->depth - 1, flags);
  else if (node->type)
    pbx_json_print_message(ctx, out, node->type, node->value, node->depth, flags);
  else
    pbx_json_print_value(ctx, out, node->field, node->value, node->depth - 1, flags);
}

static void result_node_json(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node, unsigned flags) {
  pbx_buffer out = {0};
  append_node_json(ctx, &out, node, flags);
  pbx_result_buffer(ctx, result, &out, PBX_AS_JSON);
}

static void result_json_value(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node) {
  pbx_value value;
  const pbx_field *member = pbx_find_member(ctx, node->type->oneofs, node->value, node->depth, &value);
  if (member && member->message)
    result_node_json(ctx, result, node, PBX_JSON_SQL_STYLE);
  else if (member && member->kind != PBX_ENUM)
    result_scalar(ctx, result, member, value);
}

static pbx_node unwrapped_node(pbx_ctx *ctx, const pbx_node *node) {
  if (!node->type || node->type->well_known != PBX_WRAPPER) return *node;
  return pbx_value_node(&node->type->fields[0], pbx_entry_of(ctx, node->type, node->value, node->depth).key,
                        node->depth);
}

static PBX_NOINLINE void result_message(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node) {
  switch (node->type->well_known) {
  case PBX_TIMESTAMP: result_timestamp(ctx, result, node); break;
  case PBX_DURATION: sqlite3_result_double(result, duration_in_seconds(time_of_node(ctx, node))); break;
  case PBX_WRAPPER: result_scalar(ctx, result, &node->type->fields[0], unwrapped_node(ctx, node).value); break;
  case PBX_FIELD_MASK: result_field_mask(ctx, result, node); break;
  case PBX_STRUCT:
  case PBX_LIST_VALUE: result_node_json(ctx, result, node, PBX_JSON_SQL_STYLE); break;
  case PBX_VALUE: result_json_value(ctx, result, node); break;
  default: pbx_result_blob(ctx, result, pbx_join_pieces(ctx, node->value)); break;
  }
}

void pbx_result_node(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node) {
  if (pbx_node_is_null(node)) return;
  if (node->state == PBX_NODE_LIST)
    result_node_json(ctx, result, node, PBX_JSON_SQL_STYLE);
  else if (node->type)
    result_message(ctx, result, node);
  else
    result_scalar(ctx, result, node->field, node->value);
}

// ---- Endings

// Gives a null node what a getter would, if the path asks for that. False if it stays null.
static bool apply_default(const pbx_path *path, pbx_node *node) {
  const bool is_value = node->state == PBX_NODE_VALUE && !node->type;
  if (is_value && path->ending == PBX_ENDING_STRING && pbx_kind_is_numeric(node->field->kind))
    return false; // a raw step's
  if (!pbx_node_is_null(node)) return true;
  const pbx_shape *shape = &path->target;
  if (!path->gives_default || (!shape->field && !shape->type)) return false;
  const pbx_value value =
      shape->field && !shape->is_list ? pbx_default_value(shape->field) : pbx_bytes_value(PBX_NO_BYTES);
  *node = (pbx_node){shape->is_list ? PBX_NODE_LIST : PBX_NODE_VALUE, 1, shape->field, shape->type, value};
  return true;
}

static int64_t number_of_node(pbx_ctx *ctx, const pbx_node *node) {
  if (!node->type || node->type->well_known == PBX_WRAPPER) return (int64_t)unwrapped_node(ctx, node).value.bits;
  const pbx_time time = time_of_node(ctx, node);
  // The wrapped sum is right unless it is far from an estimate in floating point.
  const int64_t nanos = (int64_t)((uint64_t)time.seconds * PBX_NANOS_PER_SECOND + (uint64_t)(int64_t)time.nanos);
  const double error = (double)time.seconds * 1e9 - (double)nanos;
  if (error < -1e12 || error > 1e12) fail_time_node(ctx, node, time, "has more nanoseconds than an INTEGER holds");
  return nanos;
}

// For @string and @blob.
static pbx_bytes bytes_of_node(pbx_ctx *ctx, const pbx_node *node, pbx_ending ending) {
  return pbx_join_pieces(ctx, ending == PBX_ENDING_STRING ? unwrapped_node(ctx, node).value : node->value);
}

static PBX_NOINLINE void result_with_endings(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path,
                                             pbx_node node) {
  if (!apply_default(path, &node)) return;
  pbx_buffer text;
  switch (path->ending) {
  case PBX_ENDING_NONE: pbx_result_node(ctx, result, &node); break;
  case PBX_ENDING_NUMBER: sqlite3_result_int64(result, number_of_node(ctx, &node)); break;
  case PBX_ENDING_STRING: pbx_result_text(ctx, result, pbx_as_str(bytes_of_node(ctx, &node, path->ending))); break;
  case PBX_ENDING_BLOB: pbx_result_blob(ctx, result, bytes_of_node(ctx, &node, path->ending)); break;
  case PBX_ENDING_JSON: result_node_json(ctx, result, &node, 0); break;
  case PBX_ENDING_TEXT:
    text = pbx_text_of_node(ctx, &node);
    pbx_result_buffer(ctx, result, &text, PBX_AS_TEXT);
    break;
  }
}

void pbx_result_match(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path, const pbx_node *node) {
  if (PBX_LIKELY(path->ending_text.size == 0))
    pbx_result_node(ctx, result, node);
  else
    result_with_endings(ctx, result, path, *node);
}

// ---- Wildcards

static void append_base64_json(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes bytes) {
  pbx_append_char(ctx, out, '"');
  char *to = (char *)pbx_reserve(ctx, out, pbx_base64_encoded_size(bytes.size));
  pbx_commit(out, pbx_base64_encode(to, bytes.data, bytes.size));
  pbx_append_char(ctx, out, '"');
}

static void append_match_json(pbx_ctx *ctx, pbx_buffer *out, const pbx_path *path, pbx_node node) {
  if (!apply_default(path, &node)) {
    pbx_append_text(ctx, out, "null");
    return;
  }
  char digits[PBX_NUMBER_SIZE];
  pbx_buffer text;
  switch (path->ending) {
  case PBX_ENDING_NONE: append_node_json(ctx, out, &node, PBX_JSON_SQL_STYLE); break;
  case PBX_ENDING_NUMBER:
    pbx_append_str(ctx, out, pbx_str_between(digits, pbx_print_int64(digits, number_of_node(ctx, &node))));
    break;
  case PBX_ENDING_STRING: pbx_json_quote(ctx, out, pbx_as_str(bytes_of_node(ctx, &node, path->ending))); break;
  case PBX_ENDING_BLOB: append_base64_json(ctx, out, bytes_of_node(ctx, &node, path->ending)); break;
  case PBX_ENDING_JSON: append_node_json(ctx, out, &node, 0); break;
  case PBX_ENDING_TEXT:
    text = pbx_text_of_node(ctx, &node);
    pbx_json_quote(ctx, out, pbx_buffer_str(&text));
    pbx_buffer_free(ctx, &text);
    break;
  }
}

// `holder` is what the steps before the first wildcard led to.
static pbx_buffer json_of_every_match(pbx_ctx *ctx, pbx_path rest, const pbx_step *wildcard, const pbx_node *holder) {
  pbx_buffer out = {0};
  if (holder->state != PBX_NODE_VALUE && !rest.gives_default) return out;
  rest.steps = wildcard;
  pbx_matches matches = pbx_matches_of(ctx, &rest, holder);
  matches.takes_first_passing = true;
  pbx_append_char(ctx, &out, '[');
  while (pbx_next_match(ctx, &matches)) {
    if (out.size > 1) pbx_append_char(ctx, &out, ',');
    append_match_json(ctx, &out, &rest, matches.node);
  }
  pbx_append_char(ctx, &out, ']');
  return out;
}

static PBX_NOINLINE void result_every_match(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path,
                                            const pbx_step *wildcard, const pbx_node *holder) {
  pbx_buffer out = json_of_every_match(ctx, *path, wildcard, holder);
  if (out.size) pbx_result_buffer(ctx, result, &out, PBX_AS_JSON);
}

pbx_buffer pbx_json_of_list(pbx_ctx *ctx, const pbx_path *path, pbx_node node) {
  const pbx_step *wildcard = pbx_follow(ctx, &node, path->steps, NULL);
  if (wildcard) return json_of_every_match(ctx, *path, wildcard, &node);
  pbx_buffer out = {0};
  if (apply_default(path, &node)) append_match_json(ctx, &out, path, node);
  return out;
}

void pbx_result_path(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path, const pbx_node *root,
                     pbx_level_indexes *indexes) {
  const bool may_be_quick = path->is_plain && root->state == PBX_NODE_VALUE && root->value.piece_count == 0;
  if (may_be_quick && pbx_try_result_plain(result, path, pbx_value_bytes(root->value), root->depth, indexes)) return;
  pbx_node node = *root;
  const pbx_step *wildcard = pbx_follow(ctx, &node, path->steps, indexes);
  if (PBX_UNLIKELY(wildcard))
    result_every_match(ctx, result, path, wildcard, &node);
  else
    pbx_result_match(ctx, result, path, &node);
}

void pbx_result_fanout_key(pbx_ctx *ctx, sqlite3_context *result, const pbx_fanout *fanout) {
  const pbx_field *field = fanout->step->field;
  if (field->is_map)
    result_scalar(ctx, result, pbx_map_key(field), fanout->key);
  else
    sqlite3_result_int64(result, (int64_t)fanout->index);
}

// ---- Checks that give no result

bool pbx_path_can_fail_when_valid(const pbx_path *path) {
  for (const pbx_step *step = path->steps; step; step = step->next)
    if (step->kind == PBX_STEP_CAST || step->kind == PBX_STEP_RAW || step->kind == PBX_STEP_ONEOF_VALUE) return true;
  const pbx_well_known well_known = path->target.type ? path->target.type->well_known : PBX_ORDINARY;
  return path->ending || path->has_wildcard || path->target.is_list || well_known == PBX_TIMESTAMP ||
         well_known >= PBX_STRUCT;
}

static void check_match(pbx_ctx *ctx, const pbx_path *path, pbx_node node) {
  if (!apply_default(path, &node) || path->ending == PBX_ENDING_BLOB) return;
  const pbx_well_known well_known = node.type ? node.type->well_known : PBX_ORDINARY;
  pbx_buffer ignored = {0};
  if (path->ending || path->has_wildcard || node.state == PBX_NODE_LIST || well_known >= PBX_STRUCT)
    append_match_json(ctx, &ignored, path, node);
  else if (well_known == PBX_TIMESTAMP)
    timestamp_of_node(ctx, &node);
  else if (node.field && (!node.type || well_known))
    pbx_check_value(ctx, node.field, node.value, node.depth - 1);
  pbx_buffer_free(ctx, &ignored);
}

void pbx_check_path(pbx_ctx *ctx, const pbx_path *path, const pbx_node *root) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_matches matches = pbx_matches_of(ctx, path, root);
  matches.takes_first_passing = true;
  while (pbx_next_match(ctx, &matches)) check_match(ctx, path, matches.node);
  pbx_rewind(ctx, mark);
}

void pbx_result_field_key(pbx_ctx *ctx, sqlite3_context *result, const pbx_field *field) {
  pbx_result_text(ctx, result, field->is_extension ? pbx_format(ctx, "(%s)", field->full_name.data) : field->name);
}

// ---- Types

void pbx_result_kind(sqlite3_context *result, const pbx_field *field) {
  sqlite3_result_text(result, pbx_kind_name(field->message ? PBX_MESSAGE : field->kind), -1, SQLITE_STATIC);
}

void pbx_result_type_name(pbx_ctx *ctx, sqlite3_context *result, const pbx_field *field) {
  if (field->message)
    pbx_result_text(ctx, result, field->message->full_name);
  else if (field->enumeration)
    pbx_result_text(ctx, result, field->enumeration->full_name);
}
