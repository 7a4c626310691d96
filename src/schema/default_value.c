// Reads a field's default from the text that a descriptor has, and rewrites that text as protoc would print it.
#include "base/number.h"
#include "base/source.h"
#include "schema/linker.h"

#include <float.h>
#include <math.h>

static _Noreturn void fail_bad_default(pbx_ctx *ctx, const pbx_field *field) {
  PBX_REFUSE(ctx, field, field->def->default_offset, "\"%s\" is not a default that fits %s",
             pbx_excerpt(ctx, field->def->default_value).data, pbx_kind_name(field->kind));
}

static bool take_default_prefix(pbx_str *text, pbx_str prefix) {
  if (!pbx_str_starts_with(*text, prefix)) return false;
  *text = pbx_str_from(*text, prefix.size);
  return true;
}

// Returns the end of the usual spelling, which it writes at `out`.
static char *parse_integer_default(pbx_ctx *ctx, pbx_field *field, char *out) {
  pbx_str text = field->def->default_value;
  pbx_integer value = {.is_negative = take_default_prefix(&text, PBX_STR("-"))};
  const bool is_hex = take_default_prefix(&text, PBX_STR("0x")) || take_default_prefix(&text, PBX_STR("0X"));
  const unsigned base = is_hex ? 16 : pbx_str_starts_with(text, PBX_STR("0")) ? 8 : 10;
  if (pbx_parse_uint64(text.data, text.size, base, &value.magnitude) != PBX_INTEGER_OK ||
      !pbx_kind_holds(field->kind, value.is_negative, value.magnitude))
    fail_bad_default(ctx, field);
  field->default_bits = pbx_integer_bits(value);
  if (value.is_negative && value.magnitude) *out++ = '-';
  return pbx_print_uint64(out, value.magnitude);
}

// Protoc reads a double first, and keeps the largest float for all that would round to it.
static float narrow_default(double value) {
  const double halfway_past_largest = 0x1.ffffffp127;
  if (!(value > FLT_MAX || value < -FLT_MAX)) return (float)value;
  const float size = value > halfway_past_largest || value < -halfway_past_largest ? INFINITY : FLT_MAX;
  return value < 0 ? -size : size;
}

static char *parse_real_default(pbx_ctx *ctx, pbx_field *field, char *out) {
  const pbx_str text = field->def->default_value;
  double value = NAN;
  if (pbx_str_is(text, "inf") || pbx_str_is(text, "-inf"))
    value = text.data[0] == '-' ? -INFINITY : INFINITY;
  else if (!pbx_str_is(text, "nan") && !pbx_str_is(text, "-nan") &&
           (text.size == 0 || pbx_parse_double(text.data, text.size, &value) != text.size))
    fail_bad_default(ctx, field);
  if (field->kind == PBX_DOUBLE) {
    memcpy(&field->default_bits, &value, sizeof value);
    return pbx_print_double_as_protoc(out, value);
  }
  const float narrow = narrow_default(value);
  uint32_t bits;
  memcpy(&bits, &narrow, sizeof bits);
  field->default_bits = bits;
  return pbx_print_float_as_protoc(out, narrow);
}

// Takes what follows a backslash. Returns -1 if that is not an escape of one byte.
static int take_byte_escape(pbx_str *text) {
  static const char letters[] = "abfnrtv\\?'\"";
  static const char meanings[] = "\a\b\f\n\r\t\v\\?'\"";
  const char *letter = text->size ? memchr(letters, text->data[0], sizeof letters - 1) : NULL;
  if (letter) {
    *text = pbx_str_from(*text, 1);
    return meanings[letter - letters];
  }
  const bool is_hex = take_default_prefix(text, PBX_STR("x")) || take_default_prefix(text, PBX_STR("X"));
  const unsigned base = is_hex ? 16 : 8;
  unsigned value = 0;
  size_t count = 0;
  for (; count < pbx_min(text->size, is_hex ? 2 : 3) && pbx_hex_value(text->data[count]) < base; count++)
    value = value * base + pbx_hex_value(text->data[count]);
  *text = pbx_str_from(*text, count);
  return count > 0 && value <= UINT8_MAX ? (int)value : -1;
}

static pbx_bytes parse_bytes_default(pbx_ctx *ctx, const pbx_field *field) {
  pbx_str text = field->def->default_value;
  uint8_t *const start = pbx_alloc(ctx, text.size);
  uint8_t *to = start;
  while (text.size) {
    int byte = (uint8_t)text.data[0];
    text = pbx_str_from(text, 1);
    if (byte == '\\') byte = take_byte_escape(&text);
    if (byte < 0) fail_bad_default(ctx, field);
    *to++ = (uint8_t)byte;
  }
  return pbx_bytes_between(start, to);
}

static uint64_t parse_enum_default(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_str name = field->def->default_value;
  const pbx_enum_value *value = name.data ? pbx_enum_named(field->enumeration, name) : &field->enumeration->values[0];
  if (!value)
    PBX_REFUSE(ctx, field, field->def->default_offset, "enum %s has no value named \"%s\"%s",
               field->enumeration->full_name.data, pbx_excerpt(ctx, name).data,
               pbx_nearest_enum_value(ctx, field->enumeration, name));
  return (uint64_t)(int64_t)value->number;
}

void pbx_parse_default(pbx_ctx *ctx, pbx_field *field) {
  pbx_field_def *def = field->def;
  field->has_default = def->default_value.data != NULL;
  if (field->has_default && (field->is_repeated || field->message))
    PBX_REFUSE(ctx, field, def->default_offset, "a %s field cannot have a default",
               field->is_repeated ? "repeated" : "message");
  if (field->kind == PBX_ENUM) field->default_bits = parse_enum_default(ctx, field);
  if (!field->has_default || field->kind == PBX_ENUM) return;

  if (field->kind == PBX_STRING) {
    field->default_bytes = pbx_as_bytes(def->default_value);
  } else if (field->kind == PBX_BYTES) {
    field->default_bytes = parse_bytes_default(ctx, field);
  } else if (field->kind == PBX_BOOL) {
    field->default_bits = pbx_str_is(def->default_value, "true");
    if (!field->default_bits && !pbx_str_is(def->default_value, "false")) fail_bad_default(ctx, field);
  } else {
    char text[PBX_NUMBER_SIZE + 1];
    const char *end =
        pbx_kind_is_real(field->kind) ? parse_real_default(ctx, field, text) : parse_integer_default(ctx, field, text);
    def->default_value = pbx_copy_str(ctx, pbx_str_between(text, end));
  }
}
