// Parses the well-known types that have JSON forms of their own.
#include "base/time.h"
#include "schema/any.h"
#include "schema/pool.h"
#include "json/skip.h"

// The fields of google.protobuf.Value, in order.
typedef enum {
  JSON_NULL_MEMBER,
  JSON_NUMBER_MEMBER,
  JSON_STRING_MEMBER,
  JSON_BOOL_MEMBER,
  JSON_STRUCT_MEMBER,
  JSON_LIST_MEMBER
} json_member;

// "2026-12-24T09:30:00Z" or "1.5s"
static void json_read_time(json_parser *parser, const pbx_type *type) {
  json_scanner *in = &parser->in;
  const bool is_timestamp = type->well_known == PBX_TIMESTAMP;
  const char *start = in->at;
  const pbx_str text =
      json_scan_string(in, is_timestamp ? "a string such as \"2026-12-24T09:30:00Z\"" : "a string such as \"1.5s\"");
  pbx_time time;
  const char *problem = (is_timestamp ? pbx_parse_rfc3339 : pbx_parse_duration)(text.data, text.size, &time);
  if (problem) pbx_json_fail(in, start, "%s is not a %s: %s", pbx_json_excerpt(in, start), type->name.data, problem);
  if (time.seconds) pbx_build_number(in->ctx, parser->builder, &type->fields[0], (uint64_t)time.seconds);
  if (time.nanos) pbx_build_number(in->ctx, parser->builder, &type->fields[1], (uint64_t)(int64_t)time.nanos);
}

// "user.displayName,photo"
static void json_read_field_mask(json_parser *parser, const pbx_type *type) {
  json_scanner *in = &parser->in;
  pbx_builder *builder = parser->builder;
  const char *start = in->at;
  const pbx_str text = json_scan_string(in, "a string of paths");
  if (memchr(text.data, '_', text.size))
    pbx_json_fail(in, start, "the FieldMask %s is not in lowerCamelCase", pbx_json_excerpt(in, start));
  if (text.size == 0) return;
  for (size_t at = 0; at <= text.size; at++) {
    const pbx_open path = pbx_open_len(in->ctx, builder, type->fields[0].number);
    for (; at < text.size && text.data[at] != ','; at++) {
      if (pbx_is_upper(text.data[at])) pbx_append_char(in->ctx, &builder->out, '_');
      pbx_append_char(in->ctx, &builder->out, pbx_to_lower(text.data[at]));
    }
    pbx_close_len(in->ctx, builder, path);
    pbx_tick(in->ctx);
  }
}

static json_member json_member_at(json_scanner *in) {
  switch (*in->at) {
  case '"': return JSON_STRING_MEMBER;
  case '{': return JSON_STRUCT_MEMBER;
  case '[': return JSON_LIST_MEMBER;
  case 't':
  case 'f': return JSON_BOOL_MEMBER;
  default:
    if (strncmp(in->at, "null", 4) == 0) return JSON_NULL_MEMBER;
    if (*in->at != '-' && !pbx_is_digit(*in->at)) pbx_json_fail_expected(in, "a value");
    return JSON_NUMBER_MEMBER;
  }
}

// ---- Any

// Writes the URL that follows `type_key`, and returns the type that it names: NULL if that is unknown but tolerated.
static const pbx_type *json_read_type_url(json_parser *parser, const pbx_type *any, const char *type_key) {
  json_scanner *in = &parser->in;
  in->at = type_key;
  json_scan_key(in);
  json_expect_colon(in);
  json_peek(in);
  const char *start = in->at;
  const pbx_str url = json_scan_string(in, "a type URL");
  const pbx_type *held = pbx_find_any_type(in->ctx, any, url);
  if (!held && !(parser->flags & PBX_JSON_TOLERANT)) {
    if (!memchr(url.data, '/', url.size))
      pbx_json_fail(in, start, "%s is not a type URL, such as \"type.googleapis.com/pkg.Message\"",
                    pbx_json_excerpt(in, start));
    pbx_json_fail(in, start, "%s", pbx_why_no_any_type(in->ctx, any, url));
  }
  pbx_write_len(in->ctx, &parser->builder->out, any->fields[0].number, pbx_as_bytes(url));
  return held;
}

// Writes the Any's bytes from the JSON of a message of type `held`, or from base64 if `held` is NULL.
static void json_read_held(json_parser *parser, const pbx_type *any, const pbx_type *held, const char *type_key,
                           unsigned depth) {
  if (!held) {
    pbx_json_read_bytes(parser, &any->fields[1]);
    return;
  }
  const pbx_open open = pbx_open_len(parser->in.ctx, parser->builder, any->fields[1].number);
  if (held->well_known)
    pbx_json_read_well_known(parser, held, depth + 1);
  else
    pbx_json_read_object(parser, held, type_key, depth + 1);
  pbx_close_or_cancel_empty(parser->in.ctx, parser->builder, open);
}

// {"@type": URL, "value": a form of its own}
static void json_read_boxed(json_parser *parser, const pbx_type *any, const pbx_type *held, const char *type_key,
                            unsigned depth) {
  json_scanner *in = &parser->in;
  const char *object = in->at;
  const char *name = held ? held->full_name.data : "an unknown type";
  bool has_value = false;
  for (bool more = json_open_object(in); more; more = json_continues(in, '}')) {
    json_peek(in);
    const char *start = in->at;
    const pbx_str key = json_scan_key(in);
    const bool is_value = pbx_str_is(key, "value");
    if (is_value ? has_value : start != type_key && pbx_str_is(key, "@type"))
      pbx_json_fail(in, start, "%s is given twice", pbx_json_excerpt(in, start));
    if (!is_value && start != type_key && !(parser->flags & PBX_JSON_IGNORE_UNKNOWN))
      pbx_json_fail(in, start, "an Any that holds %s has only \"@type\" and \"value\", not %s", name,
                    pbx_json_excerpt(in, start));
    json_expect_colon(in);
    if (is_value)
      json_read_held(parser, any, held, NULL, depth);
    else
      pbx_json_skip_value(parser, depth);
    has_value |= is_value;
  }
  if (!has_value) pbx_json_fail(in, object, "an Any that holds %s needs a \"value\"", name);
}

static void json_read_any(json_parser *parser, const pbx_type *any, unsigned depth) {
  json_scanner *in = &parser->in;
  const char *object = in->at;
  const char *type_key = pbx_json_find_type_key(parser);
  if (!type_key) {
    if (json_open_object(in)) pbx_json_fail(in, object, "an Any needs an \"@type\"");
    return;
  }
  const pbx_type *held = json_read_type_url(parser, any, type_key);
  in->at = object;
  if (held && !held->well_known)
    json_read_held(parser, any, held, type_key, depth);
  else
    json_read_boxed(parser, any, held, type_key, depth);
}

void pbx_json_read_well_known(json_parser *parser, const pbx_type *type, unsigned depth) {
  json_peek(&parser->in);
  if (depth > PBX_MAX_DEPTH) pbx_json_fail_too_deep(&parser->in);
  switch (type->well_known) {
  case PBX_TIMESTAMP:
  case PBX_DURATION: json_read_time(parser, type); break;
  case PBX_ANY: json_read_any(parser, type, depth); break;
  case PBX_FIELD_MASK: json_read_field_mask(parser, type); break;
  case PBX_VALUE: pbx_json_read_value(parser, &type->fields[json_member_at(&parser->in)], depth); break;
  case PBX_WRAPPER: pbx_json_read_value(parser, type->fields, depth); break;
  default: pbx_json_read_repeated(parser, type->fields, depth); break; // Struct and ListValue
  }
}
