// Reads messages and their fields, and writes each value as soon as it is read.
#include "base/arena.h"
#include "text/parser.h"

enum {
  TEXT_FIELDS_GUESSED = 4,            // fields whose names are tried before the hash table
  TEXT_LONGEST_PLAIN = 7 * PBX_CHUNK, // of a string on the fast path, so that its length takes one byte
};

static const char *text_read_message(pbx_text_parser *parser, const char *at, const pbx_type *type);

// ---- What a message has had so far

typedef struct {
  const void *member; // a field or a oneof
  uintptr_t depth;
  const char *last_message; // not part of the key
} text_sighting;

static pbx_str text_sighting_key(const text_sighting *sighting) {
  return (pbx_str){(const char *)sighting, offsetof(text_sighting, last_message)};
}

static text_sighting *text_find_sighting(const pbx_text_parser *parser, const void *member) {
  const text_sighting wanted = {member, parser->level->depth, NULL};
  return pbx_hash_get(&parser->late_seen, text_sighting_key(&wanted));
}

// Messages at one depth never overlap, so they can share an entry.
static PBX_NOINLINE bool text_note_late(pbx_text_parser *parser, const void *member) {
  text_sighting *sighting = text_find_sighting(parser, member);
  if (!sighting) {
    sighting = PBX_NEW(parser->ctx, text_sighting);
    *sighting = (text_sighting){member, parser->level->depth, NULL};
    pbx_hash_add(parser->ctx, &parser->late_seen, text_sighting_key(sighting), sighting);
  }
  const bool was_seen = sighting->last_message == parser->level->start;
  sighting->last_message = parser->level->start;
  return was_seen;
}

// Notes a field or a oneof, and returns whether the message had it already.
PBX_INLINE bool text_note(pbx_text_parser *parser, pbx_text_level *level, size_t bit, const void *member) {
  if (PBX_UNLIKELY(bit / 64 >= PBX_TEXT_SEEN_WORDS)) return text_note_late(parser, member);
  const bool was_seen = level->seen[bit / 64] >> bit % 64 & 1;
  level->seen[bit / 64] |= UINT64_C(1) << bit % 64;
  return was_seen;
}

// Not for an extension.
static bool text_has_seen(const pbx_text_parser *parser, const pbx_field *field) {
  const size_t bit = field->index;
  if (bit / 64 < PBX_TEXT_SEEN_WORDS) return parser->level->seen[bit / 64] >> bit % 64 & 1;
  const text_sighting *sighting = text_find_sighting(parser, field);
  return sighting && sighting->last_message == parser->level->start;
}

static PBX_COLD _Noreturn void text_fail_oneof(const pbx_text_parser *parser, const pbx_field *field) {
  const pbx_field *const *other = field->oneof->fields;
  while (*other == field || !text_has_seen(parser, *other)) other++;
  pbx_text_fail(parser, parser->level->field_start, "the oneof \"%s\" already has \"%s\"", field->oneof->name.data,
                (*other)->text_name.data);
}

PBX_INLINE void text_note_singular(pbx_text_parser *parser, pbx_text_level *level, const pbx_field *field) {
  if (PBX_UNLIKELY(text_note(parser, level, field->is_extension ? SIZE_MAX : field->index, field)))
    pbx_text_fail(parser, level->field_start, "the field is given twice, and it is not repeated");
  if (field->oneof && text_note(parser, level, level->type->field_count + field->oneof->index, field->oneof))
    text_fail_oneof(parser, field);
  level->required_seen += field->is_required;
}

static PBX_COLD _Noreturn void text_fail_required(const pbx_text_parser *parser, const char *at) {
  const pbx_type *type = parser->level->type;
  const pbx_field *field = type->fields;
  while (!field->is_required || text_has_seen(parser, field)) field++;
  pbx_text_fail(parser, at, "%s lacks its required field \"%s\"%s", type->full_name.data, field->text_name.data,
                parser->options->is_in_proto_file ? "" : "; the option \"partial\" allows that");
}

// ---- Scalars

static PBX_NOINLINE const char *text_read_any_string(pbx_text_parser *parser, const char *at, const pbx_field *field) {
  pbx_builder *builder = &parser->builder;
  if (!pbx_text_is_quote(pbx_text_peek(parser, at))) pbx_text_fail_expected(parser, at, "a quoted string");
  const pbx_open open = pbx_open_len(parser->ctx, builder, field->number);
  const char *next = pbx_text_read_strings(parser, at, &builder->out);
  const pbx_bytes value = {builder->out.data + open.body, builder->out.size - open.body};
  if (field->verifies_utf8 && !pbx_utf8_is_valid(value)) pbx_text_fail(parser, at, "the string is not valid UTF-8");
  if (value.size == 0 && !pbx_writes_zero(field))
    pbx_cancel_open(builder, open);
  else
    pbx_close_len(parser->ctx, builder, open);
  return next;
}

// Most strings are short, ASCII, and free of escapes. Any other is read again from its start.
PBX_INLINE const char *text_read_string(pbx_text_parser *parser, const char *at, const pbx_field *field) {
  if (PBX_UNLIKELY(pbx_text_peek(parser, at) != '"')) return text_read_any_string(parser, at, field);
  pbx_buffer *out = &parser->builder.out;
  uint8_t *length = pbx_put_varint(pbx_reserve(parser->ctx, out, PBX_MAX_HEADER_SIZE + TEXT_LONGEST_PLAIN), field->tag);
  const char *const body = at + 1;
  size_t size = 0;
  for (size_t plain = PBX_CHUNK; plain == PBX_CHUNK; size += plain) {
    if (PBX_UNLIKELY(size == TEXT_LONGEST_PLAIN || parser->end - (body + size) < PBX_CHUNK))
      return text_read_any_string(parser, at, field);
    plain = pbx_chunk_count_plain(body + size);
    memcpy(length + 1 + size, body + size, PBX_CHUNK);
  }
  if (PBX_UNLIKELY(body[size] != '"' || size == 0)) return text_read_any_string(parser, at, field);
  const char *next = pbx_text_skip_space(parser, body + size + 1);
  if (PBX_UNLIKELY(pbx_text_is_quote(pbx_text_peek(parser, next)))) return text_read_any_string(parser, at, field);
  *length = (uint8_t)size;
  pbx_commit(out, length + 1 + size);
  return next;
}

// Reads a decimal integer that cannot overflow 63 bits. Returns NULL for anything else, errors included.
PBX_INLINE const char *text_read_plain_integer(const char *at, const char *end, pbx_kind kind, uint64_t *bits) {
  if (pbx_kind_is_real(kind) || kind == PBX_BOOL || kind == PBX_ENUM || at == end) return NULL;
  const bool is_negative = *at == '-';
  const char *const digits = at + is_negative;
  uint64_t magnitude = 0;
  for (at = digits; at < end && pbx_is_digit(*at); at++) magnitude = magnitude * 10 + (uint64_t)(*at - '0');
  const size_t count = (size_t)(at - digits);
  if (count - 1 >= 18 || (*digits == '0' && count > 1) || (at < end && (*at == '.' || pbx_is_name_start(*at))))
    return NULL;
  if ((magnitude > INT32_MAX && !pbx_kind_is_64_bit_integer(kind)) || (is_negative && pbx_kind_is_unsigned(kind)))
    return NULL;
  *bits = is_negative ? 0 - magnitude : magnitude;
  return at;
}

PBX_INLINE const char *text_read_numeric(pbx_text_parser *parser, const char *at, pbx_text_level *level,
                                         const pbx_field *field) {
  uint64_t bits;
  const char *end = text_read_plain_integer(at, parser->end, field->kind, &bits);
  at = end ? pbx_text_skip_space(parser, end) : pbx_text_read_bits(parser, at, field, &bits);
  if (!field->is_packed) {
    if (bits || pbx_writes_zero(field)) pbx_build_number(parser->ctx, &parser->builder, field, bits);
    return at;
  }
  if (!level->packed_field) {
    level->packed_field = field;
    level->packed_run = pbx_open_len(parser->ctx, &parser->builder, field->number);
  }
  pbx_build_packed(parser->ctx, &parser->builder, field, bits);
  return at;
}

// A run stays open for as long as its field is given again.
PBX_INLINE void text_end_packed_run(pbx_text_parser *parser, pbx_text_level *level, const pbx_field *next) {
  if (PBX_LIKELY(!level->packed_field) || level->packed_field == next) return;
  pbx_close_len(parser->ctx, &parser->builder, level->packed_run);
  level->packed_field = NULL;
}

// ---- Fields

PBX_INLINE const char *text_read_value(pbx_text_parser *parser, const char *at, pbx_text_level *level,
                                       const pbx_field *field) {
  if (pbx_kind_is_bytes(field->kind)) return text_read_string(parser, at, field);
  if (!field->message) return text_read_numeric(parser, at, level, field);
  const pbx_open open = pbx_open_message(parser->ctx, &parser->builder, field);
  at = text_read_message(parser, at, field->message);
  pbx_close_message(parser->ctx, &parser->builder, field, open);
  return at;
}

// list = "[" [ value { "," value } ] "]"
static PBX_NOINLINE const char *text_read_list(pbx_text_parser *parser, const char *at, pbx_text_level *level) {
  const pbx_field *field = level->field;
  if (!field->is_repeated) pbx_text_fail(parser, at, "the field is not repeated, so it takes no list");
  at = pbx_text_step(parser, at);
  if (pbx_text_peek(parser, at) == ']') return pbx_text_step(parser, at);
  for (;; level->list_index++) {
    pbx_tick(parser->ctx);
    at = text_read_value(parser, at, level, field);
    if (!pbx_text_continues_list(parser, &at)) break;
  }
  level->list_index = 0;
  return at;
}

// What follows the name: [ ":" ] ( value | list ), where only a message may go without the colon.
PBX_INLINE const char *text_read_field(pbx_text_parser *parser, const char *at, pbx_text_level *level,
                                       const pbx_field *field) {
  level->field = field;
  text_end_packed_run(parser, level, field);
  if (!field->is_repeated) text_note_singular(parser, level, field);
  if (pbx_text_peek(parser, at) == ':')
    at = pbx_text_step(parser, at);
  else if (PBX_UNLIKELY(!field->message))
    pbx_text_fail_expected(parser, at, "\":\"");
  at = PBX_UNLIKELY(pbx_text_peek(parser, at) == '[') ? text_read_list(parser, at, level)
                                                      : text_read_value(parser, at, level, field);
  level->field = NULL;
  return at;
}

// What follows "[" url "]" in an Any: [ ":" ] message
static const char *text_read_expanded_any(pbx_text_parser *parser, const char *at, pbx_text_level *level, pbx_str url) {
  pbx_ctx *ctx = parser->ctx;
  const pbx_field *url_field = &level->type->fields[0];
  const pbx_field *value_field = &level->type->fields[1];
  if (text_note(parser, level, url_field->index, url_field) ||
      text_note(parser, level, value_field->index, value_field))
    pbx_text_fail(parser, level->field_start, "the Any already has a type or a value");
  level->required_seen = level->type->required_count;
  const pbx_type *type = pbx_text_any_type(parser, level->field_start, url);
  pbx_write_len(ctx, &parser->builder.out, url_field->number, pbx_as_bytes(url));

  const pbx_open open = pbx_open_len(ctx, &parser->builder, value_field->number);
  at = text_read_message(parser, pbx_text_peek(parser, at) == ':' ? pbx_text_step(parser, at) : at, type);
  if (pbx_open_is_empty(&parser->builder, open) && !pbx_writes_zero(value_field))
    pbx_cancel_open(&parser->builder, open);
  else
    pbx_close_len(ctx, &parser->builder, open);
  return at;
}

// For a name that is no field: an Any's URL, a reserved name, or a mistake.
static PBX_NOINLINE const char *text_read_other(pbx_text_parser *parser, const char *at, pbx_text_level *level,
                                                pbx_str name) {
  if (level->type->well_known == PBX_ANY && memchr(name.data, '/', name.size))
    return text_read_expanded_any(parser, at, level, name);
  pbx_text_check_unknown(parser, level->field_start, name);
  size_t count = 0;
  return pbx_text_skip_field(parser, at, level->depth, &count);
}

PBX_INLINE bool text_is_name_at(const pbx_text_parser *parser, const char *at, pbx_str name) {
  const size_t left = (size_t)(parser->end - at);
  if (PBX_UNLIKELY(left <= name.size)) return false;
  const bool is_equal = PBX_LIKELY(left >= PBX_CHUNK && name.size <= PBX_CHUNK)
                            ? pbx_chunk_count_equal(at, name.data) >= name.size
                            : memcmp(at, name.data, name.size) == 0;
  return is_equal && (at[name.size] == ':' || at[name.size] == ' ');
}

// Fields mostly come in number order, so the name is likely to be that of the field at `from`, or of one soon after.
PBX_INLINE const pbx_field *text_guess_field(const pbx_text_parser *parser, const char *at, const pbx_type *type,
                                             size_t from) {
  const size_t stop = pbx_min(from + TEXT_FIELDS_GUESSED, type->field_count);
  for (size_t i = from; i < stop; i++)
    if (text_is_name_at(parser, at, type->fields[i].text_name)) return &type->fields[i];
  return NULL;
}

// ---- Messages

// Like protoc, writes the key and the value of an entry even if the text leaves them out.
static PBX_NOINLINE void text_complete_entry(pbx_text_parser *parser, const char *at) {
  const pbx_type *entry = parser->level->type;
  for (const pbx_field *field = entry->fields; field < entry->fields + entry->field_count; field++) {
    if (text_has_seen(parser, field)) continue;
    if (field->message && field->message->required_count && !parser->options->partial)
      pbx_text_fail(parser, at, "the entry needs a value, because %s has required fields",
                    field->message->full_name.data);
    pbx_build_value(parser->ctx, &parser->builder, field, pbx_default_value(field));
  }
}

// Member by member, because clearing the whole struct shows in a profile.
PBX_INLINE void text_enter_level(pbx_text_parser *parser, pbx_text_level *level, const pbx_type *type, const char *at) {
  level->outer = parser->level;
  level->type = type;
  level->depth = level->outer ? level->outer->depth + 1 : 0;
  level->start = at;
  level->field = level->packed_field = NULL;
  level->list_index = level->required_seen = 0;
  memset(level->seen, 0, sizeof level->seen);
  parser->level = level;
}

// Reads { field }, and stops at `closer`. For the outermost message that is a zero byte: the end of the text.
static const char *text_read_body(pbx_text_parser *parser, const char *at, const pbx_type *type, char closer) {
  pbx_text_level level;
  text_enter_level(parser, &level, type, at);
  for (size_t likely = 0; pbx_text_peek(parser, at) != closer; at = pbx_text_skip_separator(parser, at)) {
    pbx_tick(parser->ctx);
    level.field_start = at;
    const pbx_field *field = text_guess_field(parser, at, type, likely);
    if (PBX_LIKELY(field)) {
      at += field->text_name.size;
      if (*at == ' ') at = pbx_text_step(parser, at - 1);
    } else {
      const char c = pbx_text_peek(parser, at);
      if (!pbx_is_name_part(c) && c != '[') pbx_text_fail_in_body(parser, at, closer);
      const pbx_field *named;
      pbx_str name;
      at = pbx_text_read_field_name(parser, at, type, &named, &name);
      if (!named) {
        at = text_read_other(parser, at, &level, name);
        continue;
      }
      field = named;
    }
    at = text_read_field(parser, at, &level, field);
    likely = field->index + !field->is_repeated;
  }
  if (PBX_UNLIKELY(!closer && at < parser->end)) pbx_text_fail_in_body(parser, at, closer);
  text_end_packed_run(parser, &level, NULL);
  if (PBX_UNLIKELY(level.required_seen < type->required_count) && !parser->options->partial)
    text_fail_required(parser, at);
  if (type->is_map_entry && PBX_UNLIKELY(level.seen[0] != 3)) text_complete_entry(parser, at);
  parser->level = level.outer;
  return at;
}

// message = "{" { field } "}" | "<" { field } ">"
static const char *text_read_message(pbx_text_parser *parser, const char *at, const pbx_type *type) {
  const char closer = pbx_text_closer_of(pbx_text_peek(parser, at));
  if (PBX_UNLIKELY(!closer)) pbx_text_fail_expected(parser, at, "\"{\"");
  if (PBX_UNLIKELY(parser->level->depth == PBX_MAX_DEPTH)) pbx_text_fail_too_deep(parser, at);
  at = text_read_body(parser, pbx_text_skip_space(parser, at + 1), type, closer);
  return pbx_text_skip_space(parser, at + 1);
}

void pbx_parse_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_source *source, pbx_str text, const pbx_type *type,
                    const pbx_text_parse_options *options) {
  pbx_text_parser parser = {
      .ctx = ctx, .end = text.data + text.size, .builder = {.out = *out}, .options = options, .source = source};
  *out = (pbx_buffer){0}; // the builder may move the memory, and then fail
  text_read_body(&parser, pbx_text_skip_space(&parser, text.data), type, '\0');
  *out = *pbx_builder_finish(ctx, &parser.builder);
  pbx_buffer_free(ctx, &parser.scratch);
}
