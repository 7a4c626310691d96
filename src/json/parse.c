// Parses lists, maps and ordinary messages from JSON. Records are written in the order of the text.
#include "base/arena.h"
#include "base/sort.h"
#include "base/utf8.h"
#include "schema/pool.h"
#include "json/skip.h"

// ---- Values

// `text` comes from the scanner, so a short one can be copied as a whole block.
PBX_INLINE void json_write_string(json_parser *parser, const pbx_field *field, pbx_str text) {
  pbx_buffer *out = &parser->builder->out;
  uint8_t *to = pbx_reserve(parser->in.ctx, out, PBX_MAX_HEADER_SIZE + text.size + JSON_PADDING);
  to = pbx_put_varint(pbx_put_varint(to, field->tag), text.size);
  if (text.size <= JSON_PADDING)
    memcpy(to, text.data, JSON_PADDING);
  else
    memcpy(to, text.data, text.size);
  pbx_commit(out, to + text.size);
}

// Appends the digits among the eight bytes at `at` to `value`, all at once, and returns how many there are.
PBX_INLINE unsigned json_take_digits(const char *at, uint64_t *value) {
  static const uint32_t scales[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
  uint64_t digits = pbx_load64(at) ^ UINT64_C(0x3030303030303030);
  const uint64_t others = (digits | (digits + UINT64_C(0x7676767676767676))) & PBX_HIGH_BITS;
  const unsigned count = others ? pbx_trailing_zeros(others) / 8 : 8;
  if (count == 0) return 0;
  digits <<= 64 - 8 * count;
  digits = (digits * (10 << 8 | 1) >> 8) & UINT64_C(0x00FF00FF00FF00FF);
  digits = (digits * (100 << 16 | 1) >> 16) & UINT64_C(0x0000FFFF0000FFFF);
  *value = *value * scales[count] + (digits * (UINT64_C(10000) << 32 | 1) >> 32);
  return count;
}

// The commonest integers have up to 19 digits and nothing unusual about them. Returns false, without moving, for
// others.
PBX_INLINE bool json_accept_plain_integer(json_scanner *in, pbx_kind kind, uint64_t *bits) {
  const char *first = in->at;
  const bool is_quoted = *first == '"';
  if (is_quoted) first++;
  const uint64_t is_negative = *first == '-';
  first += is_negative;
  uint64_t magnitude = 0;
  size_t count = json_take_digits(first, &magnitude);
  if (count == 8) {
    count += json_take_digits(first + 8, &magnitude);
    if (count == 16) count += json_take_digits(first + 16, &magnitude);
    if (count > 19 || !pbx_kind_holds(kind, is_negative, magnitude)) return false;
  }
  if (count == 0 || (*first == '0' && count > 1) || (pbx_kind_is_unsigned(kind) & is_negative)) return false;
  const char next = first[count];
  if (is_quoted ? next != '"' : next != ',' && next != '}' && next != ']' && next != '\n') return false;
  *bits = (magnitude ^ (0 - is_negative)) + is_negative;
  in->at = first + count + is_quoted;
  return true;
}

// Returns false for an enum's value that is ignored.
PBX_INLINE bool json_read_number(json_parser *parser, const pbx_field *field, uint64_t *bits) {
  json_scanner *in = &parser->in;
  json_peek(in);
  if (field->kind == PBX_ENUM) return pbx_json_read_enum(parser, field->enumeration, bits);
  if (field->kind == PBX_BOOL)
    *bits = pbx_json_read_bool(in);
  else if (pbx_kind_is_real(field->kind))
    *bits = pbx_json_read_real(in, field->kind);
  else if (!json_accept_plain_integer(in, field->kind, bits))
    *bits = pbx_json_read_integer(in, field->kind);
  return true;
}

PBX_INLINE void json_read_message(json_parser *parser, const pbx_type *type, unsigned depth) {
  if (type->well_known)
    pbx_json_read_well_known(parser, type, depth);
  else
    pbx_json_read_object(parser, type, NULL, depth);
}

PBX_INLINE bool json_read_value(json_parser *parser, const pbx_field *field, unsigned depth) {
  pbx_ctx *ctx = parser->in.ctx;
  if (field->kind == PBX_STRING) {
    const pbx_str text = json_scan_string(&parser->in, "a string");
    if (text.size > 0 || pbx_writes_zero(field)) json_write_string(parser, field, text);
  } else if (field->message) {
    const pbx_open open = pbx_open_message(ctx, parser->builder, field);
    json_read_message(parser, field->message, depth + 1);
    pbx_close_message(ctx, parser->builder, field, open);
  } else if (field->kind == PBX_BYTES) {
    pbx_json_read_bytes(parser, field);
  } else {
    uint64_t bits;
    if (!json_read_number(parser, field, &bits)) return false;
    if (bits != 0 || pbx_writes_zero(field)) pbx_build_number(ctx, parser->builder, field, bits);
  }
  return true;
}

bool pbx_json_read_value(json_parser *parser, const pbx_field *field, unsigned depth) {
  return json_read_value(parser, field, depth);
}

static bool json_null_is_a_value(const pbx_field *field) {
  if (field->is_repeated) return false;
  return field->message ? field->message->well_known == PBX_VALUE
                        : field->enumeration && field->enumeration->is_null_value;
}

PBX_INLINE bool json_read_field(json_parser *parser, const pbx_field *field, unsigned depth) {
  json_scanner *in = &parser->in;
  if (PBX_UNLIKELY(json_peek(in) == 'n') && !json_null_is_a_value(field) && json_accept_word(in, PBX_STR("null")))
    return false;
  if (!field->is_repeated) return json_read_value(parser, field, depth);
  pbx_json_read_repeated(parser, field, depth);
  return true;
}

// ---- Keys that may be given only once: those of a map, and the extensions of a message

enum { JSON_FEW_KEYS = 8 }; // more are sorted

typedef struct {
  const char *text; // NULL for a number
  uint64_t bits;    // the number, or the size of the text
  const char *place;
} json_key;

PBX_INLINE void json_note_key(json_parser *parser, json_key key) {
  *(json_key *)(void *)pbx_reserve(parser->in.ctx, &parser->keys, sizeof key) = key;
  parser->keys.size += sizeof key;
}

static inline int json_compare_keys(const void *a, const void *b) {
  const json_key *x = a;
  const json_key *y = b;
  if (x->bits != y->bits || !x->text) return PBX_COMPARE(x->bits, y->bits);
  return memcmp(x->text, y->text, (size_t)x->bits);
}

static _Noreturn void json_fail_repeated_key(json_scanner *in, const char *place) {
  in->at = place;
  json_scan_key(in);
  pbx_json_fail(in, place, "%s is given twice", pbx_json_excerpt(in, place));
}

// Checks and forgets the keys that were noted since the buffer had the size `start`.
static void json_check_keys(json_parser *parser, size_t start) {
  json_key *keys = (void *)(parser->keys.data + start);
  const size_t count = (parser->keys.size - start) / sizeof *keys;
  if (count > JSON_FEW_KEYS) pbx_sort(parser->in.ctx, keys, count, sizeof *keys, json_compare_keys);
  for (size_t i = 1; i < count; i++)
    for (size_t earlier = count > JSON_FEW_KEYS ? i - 1 : 0; earlier < i; earlier++)
      if (json_compare_keys(&keys[earlier], &keys[i]) == 0) json_fail_repeated_key(&parser->in, keys[i].place);
  parser->keys.size = start;
}

// ---- Lists and maps

static void json_read_packed(json_parser *parser, const pbx_field *field, json_step *step) {
  pbx_ctx *ctx = parser->in.ctx;
  const pbx_open run = pbx_open_len(ctx, parser->builder, field->number);
  for (bool more = true; more; more = json_continues(&parser->in, ']'), step->index++) {
    uint64_t bits;
    if (json_read_number(parser, field, &bits)) pbx_build_packed(ctx, parser->builder, field, bits);
  }
  pbx_close_or_cancel_empty(ctx, parser->builder, run);
}

static void json_read_list(json_parser *parser, const pbx_field *field, unsigned depth) {
  json_scanner *in = &parser->in;
  if (!json_open_array(in)) return;
  json_step step = {.outer = in->step, .kind = JSON_STEP_INDEX};
  in->step = &step;
  if (field->is_packed)
    json_read_packed(parser, field, &step);
  else
    for (bool more = true; more; more = json_continues(in, ']'), step.index++) json_read_value(parser, field, depth);
  in->step = step.outer;
}

// Writes and notes the key, and returns it as it is written.
PBX_INLINE pbx_str json_read_map_key(json_parser *parser, const pbx_field *field) {
  json_scanner *in = &parser->in;
  json_peek(in);
  const char *start = in->at;
  pbx_str text = json_scan_string(in, "a key in double quotes");
  if (field->kind == PBX_STRING) {
    json_write_string(parser, field, text);
    if (text.data != start + 1) text = pbx_copy_str(in->ctx, text); // the next string with an escape would replace it
    json_note_key(parser, (json_key){text.data, text.size, start});
  } else {
    const uint64_t bits = pbx_json_convert_key(in, start, text, field->kind);
    pbx_build_number(in->ctx, parser->builder, field, bits);
    json_note_key(parser, (json_key){NULL, bits, start});
  }
  return pbx_str_between(start, in->at);
}

static void json_read_map(json_parser *parser, const pbx_field *field, unsigned depth) {
  json_scanner *in = &parser->in;
  if (!json_open_object(in)) return;
  if (depth == PBX_MAX_DEPTH) pbx_json_fail_too_deep(in);
  const pbx_mark mark = pbx_mark_arena(in->ctx);
  const size_t keys_start = parser->keys.size;
  json_step step = {.outer = in->step,
                    .kind = pbx_map_key(field)->kind == PBX_STRING ? JSON_STEP_STRING_KEY : JSON_STEP_OTHER_KEY};
  in->step = &step;
  do {
    const pbx_open entry = pbx_open_len(in->ctx, parser->builder, field->number);
    step.key = json_read_map_key(parser, pbx_map_key(field));
    json_expect_colon(in);
    if (json_read_value(parser, pbx_map_value(field), depth + 1))
      pbx_close_len(in->ctx, parser->builder, entry);
    else
      pbx_cancel_open(parser->builder, entry);
    step.key.size = 0;
  } while (json_continues(in, '}'));
  in->step = step.outer;
  json_check_keys(parser, keys_start);
  pbx_rewind(in->ctx, mark);
}

void pbx_json_read_repeated(json_parser *parser, const pbx_field *field, unsigned depth) {
  if (field->is_map)
    json_read_map(parser, field, depth);
  else
    json_read_list(parser, field, depth);
}

// ---- Messages

enum { JSON_FEW_FIELDS = 128 }; // a type with more keeps its marks in the arena

// The object that a message is being read from.
typedef struct {
  const pbx_type *type;
  const char *type_key;
  uint64_t *named;   // a bit for each field whose key has come
  uint64_t *present; // a bit for each required field or oneof member that has a value
} json_object;

PBX_INLINE bool json_is_marked(const uint64_t *marks, const pbx_field *field) {
  return marks[field->index / 64] >> field->index % 64 & 1;
}
PBX_INLINE void json_mark(uint64_t *marks, const pbx_field *field) {
  marks[field->index / 64] |= UINT64_C(1) << field->index % 64;
}

// Both may be read for JSON_PADDING bytes, however short they are.
PBX_INLINE bool json_starts_with(const char *text, pbx_str key) {
#ifdef PBX_SSE2
  if (PBX_LIKELY(key.size <= 16)) {
    const __m128i equal = _mm_cmpeq_epi8(_mm_loadu_si128((const void *)text), _mm_loadu_si128((const void *)key.data));
    return pbx_trailing_zeros(~(uint64_t)_mm_movemask_epi8(equal)) >= key.size;
  }
#endif
  for (size_t at = 0; at < pbx_min(key.size, JSON_PADDING); at += 8) {
    const uint64_t difference = pbx_load64(text + at) ^ pbx_load64(key.data + at);
    if (difference) return at + pbx_trailing_zeros(difference) / 8 >= key.size;
  }
  return key.size <= JSON_PADDING;
}

// Takes the key of `field`, with its colon, if that is exactly what comes next.
PBX_INLINE bool json_accept_key_of(json_scanner *in, const pbx_field *field) {
  const pbx_str key = field->json_key;
  if (!json_starts_with(in->at, key)) return false;
  in->at += key.size;
  return true;
}

static bool json_names_extension(pbx_str name) {
  return name.size > 2 && name.data[0] == '[' && name.data[name.size - 1] == ']';
}
static pbx_str json_extension_name(pbx_str name) { return (pbx_str){name.data + 1, name.size - 2}; }

// Go writes an Empty within an Any as {"@type": URL, "value": {}}.
static bool json_is_value_of_empty(const json_object *object, pbx_str name) {
  return object->type_key && pbx_str_is(name, "value") && pbx_str_is(object->type->full_name, "google.protobuf.Empty");
}

// Takes a key and its colon. Takes the value too, and returns NULL, if the key names no field.
static PBX_NOINLINE const pbx_field *json_read_key(json_parser *parser, const json_object *object, unsigned depth) {
  json_scanner *in = &parser->in;
  const pbx_type *type = object->type;
  const char *start = in->at;
  const pbx_str name = json_scan_key(in);
  const pbx_field *field = start == object->type_key ? NULL : pbx_field_json_named(type, name);
  if (!field) field = pbx_field_named(type, name);
  if (!field && json_names_extension(name)) field = pbx_find_extension_named(in->ctx, type, json_extension_name(name));
  if (field || start == object->type_key) {
    json_expect_colon(in);
    if (!field) pbx_json_skip_value(parser, depth);
    return field;
  }
  if (object->type_key && pbx_str_is(name, "@type")) json_fail_repeated_key(in, start);
  if (parser->flags & PBX_JSON_IGNORE_UNKNOWN) {
    json_expect_colon(in);
    pbx_json_skip_value(parser, depth);
  } else if (json_is_value_of_empty(object, name)) {
    json_expect_colon(in);
    pbx_json_read_object(parser, type, NULL, depth);
  } else if (json_names_extension(name)) {
    pbx_json_fail(in, start, "%s has no extension %s%s", type->full_name.data, pbx_json_excerpt(in, start),
                  pbx_nearest_extension(in->ctx, type, json_extension_name(name)));
  } else {
    pbx_json_fail(in, start, "%s has no field %s%s", type->full_name.data, pbx_json_excerpt(in, start),
                  pbx_nearest_field(in->ctx, type, name));
  }
  return NULL;
}

static void json_mark_present(json_scanner *in, json_object *object, const pbx_field *field, const char *key) {
  for (size_t i = 0; field->oneof && i < field->oneof->field_count; i++)
    if (json_is_marked(object->present, field->oneof->fields[i]))
      pbx_json_fail(in, key, "\"%s\" and \"%s\" are both given, but the oneof \"%s\" holds only one",
                    field->oneof->fields[i]->name.data, field->name.data, field->oneof->name.data);
  json_mark(object->present, field);
}

static void json_check_required(json_scanner *in, const json_object *object) {
  const pbx_type *type = object->type;
  for (const pbx_field *field = type->fields; field < type->fields + type->field_count; field++)
    if (field->is_required && !json_is_marked(object->present, field))
      pbx_json_fail(in, in->at - 1, "%s lacks its required field \"%s\"; the option \"partial\" allows that",
                    type->full_name.data, field->name.data);
}

PBX_INLINE void json_read_members(json_parser *parser, json_object *object, unsigned depth) {
  json_scanner *in = &parser->in;
  const size_t keys_start = parser->keys.size;
  const pbx_type *type = object->type;
  size_t likely = 0; // writers mostly keep the fields in order
  json_step step = {.outer = in->step, .kind = JSON_STEP_FIELD};
  in->step = &step;
  do {
    json_peek(in);
    const char *key = in->at;
    const bool is_likely =
        likely < type->field_count && key != object->type_key && json_accept_key_of(in, &type->fields[likely]);
    const pbx_field *field = is_likely ? &type->fields[likely] : json_read_key(parser, object, depth);
    if (!field) continue;
    if (PBX_UNLIKELY(field->is_extension)) {
      json_note_key(parser, (json_key){NULL, field->number, key});
    } else {
      if (json_is_marked(object->named, field)) json_fail_repeated_key(in, key);
      json_mark(object->named, field);
      likely = field->index + 1;
    }
    step.field = field;
    const bool is_present = json_read_field(parser, field, depth);
    step.field = NULL;
    if ((field->oneof || field->is_required) && is_present) json_mark_present(in, object, field, key);
  } while (json_continues(in, '}'));
  in->step = step.outer;
  if (PBX_UNLIKELY(parser->keys.size > keys_start)) json_check_keys(parser, keys_start);
}

void pbx_json_read_object(json_parser *parser, const pbx_type *type, const char *type_key, unsigned depth) {
  json_scanner *in = &parser->in;
  if (PBX_UNLIKELY(depth > PBX_MAX_DEPTH)) pbx_json_fail_too_deep(in);
  uint64_t few[2][JSON_FEW_FIELDS / 64] = {{0}};
  json_object object = {type, type_key, few[0], few[1]};
  const pbx_mark mark = pbx_mark_arena(in->ctx);
  if (PBX_UNLIKELY(type->field_count > JSON_FEW_FIELDS)) {
    object.named = PBX_NEW_ARRAY(in->ctx, uint64_t, type->field_count / 64 + 1);
    object.present = PBX_NEW_ARRAY(in->ctx, uint64_t, type->field_count / 64 + 1);
  }
  if (json_open_object(in)) json_read_members(parser, &object, depth);
  if (type->required_count && !(parser->flags & PBX_JSON_PARTIAL)) json_check_required(in, &object);
  pbx_rewind(in->ctx, mark);
}

// ---- Entry points

static void json_start_parsing(json_parser *parser, pbx_ctx *ctx, pbx_builder *builder, pbx_bytes json,
                               unsigned flags) {
  pbx_json_start_scanning(&parser->in, ctx, json);
  parser->builder = builder;
  parser->flags = flags;
  parser->keys = parser->type_keys = (pbx_buffer){0};
  parser->type_keys_passed = 0;
  parser->looked_until = parser->in.at;
}

static void json_finish_parsing(json_parser *parser) {
  pbx_json_finish_scanning(&parser->in);
  if (parser->keys.data) pbx_buffer_free(parser->in.ctx, &parser->keys);
  if (parser->type_keys.data) pbx_buffer_free(parser->in.ctx, &parser->type_keys);
}

void pbx_json_parse_message(pbx_ctx *ctx, pbx_builder *builder, const pbx_type *type, pbx_bytes json, unsigned depth,
                            unsigned flags) {
  json_parser parser;
  json_start_parsing(&parser, ctx, builder, json, flags);
  json_read_message(&parser, type, depth);
  json_finish_parsing(&parser);
}

void pbx_json_parse_field(pbx_ctx *ctx, pbx_builder *builder, const pbx_field *field, pbx_bytes json, unsigned depth,
                          unsigned flags) {
  json_parser parser;
  json_start_parsing(&parser, ctx, builder, json, flags);
  json_read_field(&parser, field, depth);
  json_finish_parsing(&parser);
}
