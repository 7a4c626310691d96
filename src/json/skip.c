#include "json/skip.h"

#include "base/sort.h"

// A message at the greatest depth may lie within an array and an object for each level above it.
enum { JSON_MOST_BRACKETS = 2 * (PBX_MAX_DEPTH + 1) };

typedef struct {
  const char *object, *key;
} json_type_key;

static bool json_scan_is_type_key(json_scanner *in) { return pbx_str_equal(json_scan_key(in), PBX_STR("@type")); }

static void json_skip(json_scanner *in, unsigned levels_left, pbx_buffer *type_keys);

static void json_skip_object(json_scanner *in, unsigned levels_left, pbx_buffer *type_keys) {
  const char *object = in->at;
  bool wants_type = type_keys != NULL;
  for (bool more = json_open_object(in); more; more = json_continues(in, '}')) {
    json_peek(in);
    const json_type_key found = {object, in->at};
    if (json_scan_is_type_key(in) && wants_type) {
      pbx_append(in->ctx, type_keys, &found, sizeof found);
      wants_type = false;
    }
    json_expect_colon(in);
    json_skip(in, levels_left - 1, type_keys);
  }
}

// Adds to `type_keys`, unless it is NULL.
static void json_skip(json_scanner *in, unsigned levels_left, pbx_buffer *type_keys) {
  const char first = json_peek(in);
  if ((first == '{' || first == '[') && levels_left == 0) pbx_json_fail_too_deep(in);
  if (first == '{') {
    json_skip_object(in, levels_left, type_keys);
  } else if (first == '[') {
    for (bool more = json_open_array(in); more; more = json_continues(in, ']'))
      json_skip(in, levels_left - 1, type_keys);
  } else if (first == '"') {
    json_scan_string(in, "a value");
  } else if (!json_accept_word(in, PBX_STR("null")) && !json_accept_word(in, PBX_STR("true")) &&
             !json_accept_word(in, PBX_STR("false"))) {
    pbx_json_scan_number(in, "a value");
  }
}

void pbx_json_skip_value(json_parser *parser, unsigned depth) { json_skip(&parser->in, PBX_MAX_DEPTH - depth, NULL); }

static int json_compare_objects(const void *a, const void *b) {
  return PBX_COMPARE(((const json_type_key *)a)->object, ((const json_type_key *)b)->object);
}

static void json_look_ahead(json_parser *parser) {
  json_scanner *in = &parser->in;
  parser->type_keys.size = parser->type_keys_passed = 0;
  json_skip_object(in, JSON_MOST_BRACKETS, &parser->type_keys);
  parser->looked_until = in->at;
  pbx_sort(in->ctx, parser->type_keys.data, parser->type_keys.size / sizeof(json_type_key), sizeof(json_type_key),
           json_compare_objects);
}

// Objects are asked for in the order of the text, so the search goes on from where the last one ended.
static const char *json_recall_type_key(json_parser *parser, const char *object) {
  const json_type_key *found = (const void *)parser->type_keys.data;
  const size_t count = parser->type_keys.size / sizeof *found;
  size_t next = parser->type_keys_passed;
  while (next < count && found[next].object < object) next++;
  parser->type_keys_passed = next;
  return next < count && found[next].object == object ? found[next].key : NULL;
}

const char *pbx_json_find_type_key(json_parser *parser) {
  json_scanner *in = &parser->in;
  const char *object = in->at;
  const char *key = NULL;
  if (json_open_object(in)) {
    json_peek(in);
    key = in->at;
    if (!json_scan_is_type_key(in)) {
      in->at = object;
      if (object >= parser->looked_until) json_look_ahead(parser);
      key = json_recall_type_key(parser, object);
    }
  }
  in->at = object;
  return key;
}
