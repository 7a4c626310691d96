// Prints scalars, lists, maps and ordinary messages as JSON.
#include "base/base64.h"
#include "base/number.h"
#include "message/view.h"
#include "json/indent.h"
#include "json/printer.h"
#include "json/string.h"

#include <math.h>

PBX_NOINLINE char *pbx_json_resume(json_printer *printer, size_t size) {
  char *to = (char *)pbx_reserve(printer->ctx, printer->out, size);
  printer->limit = (const char *)printer->out->data + printer->out->capacity;
  return to;
}

// ---- Scalars

static PBX_NOINLINE char *json_put_escaped(json_printer *printer, char *to, const pbx_field *field, pbx_bytes text) {
  pbx_commit(printer->out, to);
  if (!pbx_json_quote(printer->ctx, printer->out, pbx_as_str(text)) &&
      (field->verifies_utf8 || !(printer->flags & PBX_JSON_TOLERANT)))
    pbx_fail_utf8(printer->ctx, text);
  return pbx_json_resume(printer, 1);
}

PBX_INLINE char *json_put_string(json_printer *printer, char *to, const pbx_field *field, pbx_bytes text) {
  to = json_room(printer, to, text.size + sizeof "\"\"");
  if (PBX_UNLIKELY(!pbx_json_copy_plain(to + 1, text))) return json_put_escaped(printer, to, field, text);
  to[0] = to[text.size + 1] = '"';
  return to + text.size + 2;
}

static char *json_put_bytes(json_printer *printer, char *to, const pbx_field *field, pbx_bytes bytes) {
  const bool is_hex = pbx_json_is_hex(field, printer->flags);
  to = json_room(printer, to, (is_hex ? 2 * bytes.size : pbx_base64_encoded_size(bytes.size)) + sizeof "\"\"");
  *to++ = '"';
  to = is_hex ? pbx_hex_encode(to, bytes.data, bytes.size) : pbx_base64_encode(to, bytes.data, bytes.size);
  *to++ = '"';
  return to;
}

static char *json_put_real(char *to, pbx_kind kind, pbx_value value) {
  const double real = kind == PBX_FLOAT ? pbx_value_float(value) : pbx_value_double(value);
  if (isnan(real)) return json_put(to, PBX_STR("\"NaN\""));
  if (isinf(real)) return json_put(to, real > 0 ? PBX_STR("\"Infinity\"") : PBX_STR("\"-Infinity\""));
  if (real == 0 && signbit(real)) return json_put(to, PBX_STR("-0.0")); // most readers take -0 for the integer 0
  return kind == PBX_FLOAT ? pbx_print_float(to, pbx_value_float(value)) : pbx_print_double(to, real);
}

PBX_INLINE char *json_put_bool(char *to, uint64_t bits) {
  return bits ? json_put(to, PBX_STR("true")) : json_put(to, PBX_STR("false"));
}

PBX_INLINE char *json_put_integer(char *to, pbx_kind kind, uint64_t bits) {
  return pbx_kind_is_uint64(kind) ? pbx_print_uint64(to, bits) : pbx_print_int64(to, (int64_t)bits);
}

PBX_INLINE char *json_put_quoted_integer(char *to, pbx_kind kind, uint64_t bits) {
  *to = '"';
  to = json_put_integer(to + 1, kind, bits);
  *to = '"';
  return to + 1;
}

PBX_INLINE char *json_put_64_bits(const json_printer *printer, char *to, pbx_kind kind, uint64_t bits) {
  if (printer->flags & PBX_JSON_INT64_NUMBERS) return json_put_integer(to, kind, bits);
  return json_put_quoted_integer(to, kind, bits);
}

static char *json_put_enum(json_printer *printer, char *to, const pbx_field *field, uint64_t bits) {
  if (field->enumeration->is_null_value) return json_put(to, PBX_STR("null"));
  const pbx_enum_value *named = pbx_enum_numbered(field->enumeration, (int32_t)bits);
  if (!named || (printer->flags & PBX_JSON_ENUM_NUMBERS)) return json_put_integer(to, PBX_ENUM, bits);
  return json_put_string(printer, to, field, pbx_as_bytes(named->name));
}

// ---- Values

PBX_INLINE char *json_put_message(json_printer *printer, char *to, const pbx_type *type, pbx_value message,
                                  unsigned depth) {
  if (type->well_known) return pbx_json_put_well_known(printer, to, type, message, depth);
  *to = '{';
  return pbx_json_put_fields(printer, to + 1, type, message, depth);
}

PBX_INLINE char *json_put_value(json_printer *printer, char *to, const pbx_field *field, pbx_value value,
                                unsigned depth) {
  if (field->kind == PBX_STRING) return json_put_string(printer, to, field, pbx_value_bytes(value));
  switch (field->kind) {
  case PBX_BYTES: return json_put_bytes(printer, to, field, pbx_value_bytes(value));
  case PBX_MESSAGE:
  case PBX_GROUP: return json_put_message(printer, to, field->message, value, depth + 1);
  case PBX_ENUM: return json_put_enum(printer, to, field, value.bits);
  case PBX_BOOL: return json_put_bool(to, value.bits);
  case PBX_DOUBLE:
  case PBX_FLOAT: return json_put_real(to, field->kind, value);
  case PBX_UINT64:
  case PBX_FIXED64: return json_put_64_bits(printer, to, PBX_UINT64, value.bits);
  case PBX_INT64:
  case PBX_SINT64:
  case PBX_SFIXED64: return json_put_64_bits(printer, to, PBX_INT64, value.bits);
  default: return pbx_print_int64(to, (int64_t)value.bits);
  }
}

char *pbx_json_put_value(json_printer *printer, char *to, const pbx_field *field, pbx_value value, unsigned depth) {
  return json_put_value(printer, to, field, value, depth);
}

// ---- Lists and maps

static char *json_put_list(json_printer *printer, char *to, const pbx_field *field, pbx_value records, unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  *to++ = '[';
  pbx_value element;
  for (pbx_elements in = pbx_elements_of(ctx, field, records, depth); pbx_next_element(ctx, &in, &element);) {
    to = json_put_value(printer, json_room(printer, to, JSON_VALUE_ROOM), field, element, depth);
    *to++ = ',';
  }
  return json_put_close(printer, to, ']');
}

PBX_INLINE char *json_put_map_key(json_printer *printer, char *to, const pbx_field *field, pbx_value key) {
  if (field->kind == PBX_STRING) return json_put_string(printer, to, field, pbx_value_bytes(key));
  if (field->kind == PBX_BOOL) return json_put(to, key.bits ? PBX_STR("\"true\"") : PBX_STR("\"false\""));
  return json_put_quoted_integer(to, field->kind, key.bits);
}

static char *json_put_map(json_printer *printer, char *to, const pbx_field *field, pbx_value records, unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(printer->ctx);
  const pbx_map map = pbx_map_of(printer->ctx, field, records, depth);
  *to++ = '{';
  for (const pbx_entry *entry = map.entries; entry < map.entries + map.count; entry++) {
    to = json_put_map_key(printer, json_room(printer, to, JSON_VALUE_ROOM), pbx_map_key(field), entry->key);
    *to++ = ':';
    to =
        json_put_value(printer, json_room(printer, to, JSON_VALUE_ROOM), pbx_map_value(field), entry->value, depth + 1);
    *to++ = ',';
  }
  pbx_rewind(printer->ctx, mark);
  return json_put_close(printer, to, '}');
}

char *pbx_json_put_repeated(json_printer *printer, char *to, const pbx_field *field, pbx_value records,
                            unsigned depth) {
  return field->is_map ? json_put_map(printer, to, field, records, depth)
                       : json_put_list(printer, to, field, records, depth);
}

// ---- Messages

// Also makes room for the value.
PBX_INLINE char *json_put_key(json_printer *printer, char *to, const pbx_field *field) {
  const pbx_str key = printer->flags & PBX_JSON_PROTO_NAMES ? field->proto_key : field->json_key;
  to = json_room(printer, to, key.size + JSON_VALUE_ROOM);
  if (PBX_UNLIKELY(key.size > PBX_NAME_PADDING)) return json_put(to, key);
  memcpy(to, key.data, PBX_NAME_PADDING);
  return to + key.size;
}

// Gives a slot to each absent field that has no presence. An empty run of records is an empty list.
static PBX_NOINLINE pbx_view json_view_with_defaults(pbx_ctx *ctx, const pbx_type *type, pbx_view view) {
  pbx_slot *slots = pbx_alloc(ctx, (view.count + type->field_count) * sizeof *slots);
  uint32_t count = 0;
  uint32_t taken = 0;
  for (const pbx_field *field = type->fields; field < type->fields + type->field_count; field++) {
    while (taken < view.count && view.slots[taken].field->number <= field->number) slots[count++] = view.slots[taken++];
    if (field->has_presence || (count > 0 && slots[count - 1].field == field)) continue;
    slots[count++] = (pbx_slot){field, field->is_repeated ? pbx_bytes_value(PBX_NO_BYTES) : pbx_default_value(field)};
  }
  while (taken < view.count) slots[count++] = view.slots[taken++];
  return (pbx_view){slots, count, view.has_unknown};
}

char *pbx_json_put_fields(json_printer *printer, char *to, const pbx_type *type, pbx_value message, unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(printer->ctx);
  pbx_view view = pbx_view_of(printer->ctx, type, message, depth);
  if (printer->flags & PBX_JSON_DEFAULTS) view = json_view_with_defaults(printer->ctx, type, view);
  for (const pbx_slot *slot = view.slots; slot < view.slots + view.count; slot++) {
    to = json_put_key(printer, to, slot->field);
    to = slot->field->is_repeated ? pbx_json_put_repeated(printer, to, slot->field, slot->value, depth)
                                  : json_put_value(printer, to, slot->field, slot->value, depth);
    *to++ = ',';
  }
  pbx_rewind(printer->ctx, mark);
  return json_put_close(printer, to, '}');
}

// ---- Entry points

static char *json_start_printing(json_printer *printer, pbx_ctx *ctx, pbx_buffer *out, unsigned flags) {
  *printer = (json_printer){.ctx = ctx, .out = out, .start = out->size, .flags = flags};
  return pbx_json_resume(printer, JSON_VALUE_ROOM);
}

static void json_finish_printing(json_printer *printer, const char *end) {
  pbx_commit(printer->out, end);
  if (printer->flags & PBX_JSON_PRETTY) pbx_json_indent(printer->ctx, printer->out, printer->start);
}

void pbx_json_print_message(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_value message, unsigned depth,
                            unsigned flags) {
  json_printer printer;
  char *to = json_start_printing(&printer, ctx, out, flags);
  json_finish_printing(&printer, json_put_message(&printer, to, type, message, depth));
}

void pbx_json_print_value(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value value, unsigned depth,
                          unsigned flags) {
  json_printer printer;
  char *to = json_start_printing(&printer, ctx, out, flags);
  json_finish_printing(&printer, pbx_json_put_value(&printer, to, field, value, depth));
}

void pbx_json_print_repeated(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value records, unsigned depth,
                             unsigned flags) {
  json_printer printer;
  char *to = json_start_printing(&printer, ctx, out, flags);
  json_finish_printing(&printer, pbx_json_put_repeated(&printer, to, field, records, depth));
}
