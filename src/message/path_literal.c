#include "message/path_literal.h"

#include "base/arena.h"
#include "base/base64.h"
#include "base/number.h"
#include "base/source.h"

static bool read_path_hex(pbx_path_reader *in, size_t digits, uint32_t *value) {
  uint64_t parsed = 0;
  if (in->text.size - in->at < digits ||
      pbx_parse_uint64(in->text.data + in->at, digits, 16, &parsed) != PBX_INTEGER_OK)
    return false;
  in->at += digits;
  *value = (uint32_t)parsed;
  return true;
}

static bool read_path_code_point(pbx_path_reader *in, uint32_t *code_point) {
  if (!read_path_hex(in, 4, code_point) || pbx_is_low_surrogate(*code_point)) return false;
  if (!pbx_is_high_surrogate(*code_point)) return true;
  if (!pbx_str_starts_with(pbx_str_from(in->text, in->at), PBX_STR("\\u"))) return false;
  in->at += 2;
  uint32_t low;
  if (!read_path_hex(in, 4, &low) || !pbx_is_low_surrogate(low)) return false;
  *code_point = pbx_join_surrogates(*code_point, low);
  return true;
}

// JSON's escapes, and \xFF for a byte of a key that is not UTF-8.
static void read_path_escape(pbx_ctx *ctx, pbx_path_reader *in, pbx_buffer *out) {
  static const char letters[] = "\"\\/bfnrt";
  static const char meanings[] = "\"\\/\b\f\n\r\t";
  const char letter = in->text.data[in->at++];
  const char *found = memchr(letters, letter, sizeof letters - 1);
  uint32_t code;
  if (found)
    pbx_append_char(ctx, out, meanings[found - letters]);
  else if (letter == 'x' && read_path_hex(in, 2, &code))
    pbx_append_char(ctx, out, (char)code);
  else if (letter == 'u' && read_path_code_point(in, &code))
    pbx_commit(out, pbx_utf8_encode(pbx_reserve(ctx, out, PBX_MAX_UTF8_SIZE), code));
  else
    pbx_fail_path(ctx, in->text, "a string has a bad escape that starts with \\%c", letter);
}

static pbx_str read_path_string(pbx_ctx *ctx, pbx_path_reader *in) {
  pbx_buffer content = {0};
  for (in->at++; in->at < in->text.size;) {
    const char c = in->text.data[in->at++];
    if (c == '"') return pbx_buffer_to_arena(ctx, &content);
    if (c == '\\' && in->at < in->text.size)
      read_path_escape(ctx, in, &content);
    else
      pbx_append_char(ctx, &content, c);
  }
  pbx_fail_path(ctx, in->text, "a string has no closing quote");
}

static bool is_bare_literal_part(char c) { return pbx_is_name_part(c) || c == '-' || c == '+' || c == '.'; }

pbx_path_literal pbx_read_path_literal(pbx_ctx *ctx, pbx_path_reader *in) {
  const char *text = in->text.data;
  const size_t start = in->at;
  if (text[start] == '\'') pbx_fail_path(ctx, in->text, "strings take double quotes, as in JSON");
  pbx_path_literal literal = {.is_quoted = text[start] == '"'};
  if (literal.is_quoted)
    literal.content = read_path_string(ctx, in);
  else
    while (is_bare_literal_part(text[in->at])) in->at++;
  literal.written = pbx_str_between(text + start, text + in->at);
  if (!literal.is_quoted) literal.content = literal.written;
  return literal;
}

// ---- Meaning

static bool literal_as_integer(pbx_str text, pbx_kind kind, pbx_value *value) {
  pbx_integer integer;
  if (pbx_parse_integer(text.data, text.size, &integer) != PBX_INTEGER_OK) return false;
  *value = pbx_number_value(pbx_integer_bits(integer));
  return pbx_kind_holds(kind, integer.is_negative, integer.magnitude);
}

static bool literal_as_real(pbx_str text, pbx_kind kind, pbx_value *value) {
  if (pbx_str_is(text, "Infinity")) text = PBX_STR("1e999");
  if (pbx_str_is(text, "-Infinity")) text = PBX_STR("-1e999");
  double wide = 0;
  float narrow = 0;
  const size_t size = kind == PBX_FLOAT ? pbx_parse_float(text.data, text.size, &narrow)
                                        : pbx_parse_double(text.data, text.size, &wide);
  *value = pbx_number_value(kind == PBX_FLOAT ? pbx_float_bits(narrow) : pbx_double_bits(wide));
  return size > 0 && size == text.size;
}

static bool literal_as_base64(pbx_ctx *ctx, pbx_str text, pbx_value *value) {
  uint8_t *bytes = pbx_alloc(ctx, pbx_base64_decoded_limit(text.size));
  const pbx_decoded decoded = pbx_base64_decode(bytes, text.data, text.size);
  *value = pbx_bytes_value((pbx_bytes){bytes, decoded.size});
  return decoded.ok;
}

static pbx_value enum_named_in_path(pbx_ctx *ctx, pbx_str path, const pbx_enum *enumeration, pbx_str name) {
  const pbx_enum_value *found = pbx_enum_named(enumeration, name);
  if (!found)
    pbx_fail_path(ctx, path, "%s has no value \"%s\"%s", enumeration->full_name.data, pbx_excerpt(ctx, name).data,
                  pbx_nearest_enum_value(ctx, enumeration, name));
  return pbx_number_value((uint64_t)(int64_t)found->number);
}

static bool convert_path_literal(pbx_ctx *ctx, const pbx_path_literal *literal, pbx_kind kind, pbx_value *value) {
  const pbx_str text = literal->content;
  switch (kind) {
  case PBX_STRING: *value = pbx_bytes_value(pbx_as_bytes(text)); return literal->is_quoted;
  case PBX_BYTES: return literal->is_quoted && literal_as_base64(ctx, text, value);
  case PBX_BOOL: *value = pbx_number_value(pbx_str_is(text, "true")); return value->bits || pbx_str_is(text, "false");
  case PBX_FLOAT:
  case PBX_DOUBLE: return literal_as_real(text, kind, value);
  default: return literal_as_integer(text, kind, value);
  }
}

pbx_value pbx_path_literal_value(pbx_ctx *ctx, pbx_str path, const pbx_path_literal *literal, const pbx_field *field,
                                 const char *role) {
  if (field->kind == PBX_ENUM && literal->is_quoted)
    return enum_named_in_path(ctx, path, field->enumeration, literal->content);
  pbx_value value;
  if (convert_path_literal(ctx, literal, field->kind, &value)) return value;
  const bool lacks_quotes = !literal->is_quoted && (field->kind == PBX_ENUM || pbx_kind_is_bytes(field->kind));
  pbx_fail_path(ctx, path, "%s has type %s, and cannot be %s%s", role, pbx_kind_name(field->kind),
                pbx_excerpt(ctx, literal->written).data,
                lacks_quotes               ? "; put it in double quotes"
                : field->kind == PBX_BYTES ? ", which is not base64"
                                           : "");
}
