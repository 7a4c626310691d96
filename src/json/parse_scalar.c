// Converts JSON's numbers, words and strings to the values of scalar fields.
#include "base/base64.h"
#include "base/number.h"
#include "json/parser.h"

#include <math.h>

// A number may also be written in quotes. The scanner is at the token.
static pbx_str json_scan_numeral(json_scanner *in, const char *what) {
  return *in->at == '"' ? json_scan_string(in, what) : pbx_json_scan_number(in, what);
}

static _Noreturn void json_fail_range(const json_scanner *in, const char *start, pbx_kind kind) {
  pbx_json_fail(in, start, "%s is out of range for %s", pbx_json_excerpt(in, start), pbx_kind_name(kind));
}

// `text` is the content of the token that was just scanned, which starts at `start`.
static uint64_t json_convert_integer(const json_scanner *in, const char *start, pbx_str text, pbx_kind kind) {
  pbx_integer integer;
  const pbx_integer_status status = pbx_parse_integer(text.data, text.size, &integer);
  if (status == PBX_INTEGER_MALFORMED || status == PBX_INTEGER_FRACTIONAL)
    pbx_json_fail(in, start, "%s is not an integer", pbx_json_excerpt(in, start));
  if (status == PBX_INTEGER_TOO_LARGE || !pbx_kind_holds(kind, integer.is_negative, integer.magnitude))
    json_fail_range(in, start, kind);
  return pbx_integer_bits(integer);
}

uint64_t pbx_json_read_integer(json_scanner *in, pbx_kind kind) {
  json_peek(in);
  const char *start = in->at;
  return json_convert_integer(in, start, json_scan_numeral(in, "an integer"), kind);
}

uint64_t pbx_json_convert_key(json_scanner *in, const char *start, pbx_str key, pbx_kind kind) {
  if (kind != PBX_BOOL) return json_convert_integer(in, start, key, kind);
  if (!pbx_str_is(key, "true") && !pbx_str_is(key, "false"))
    pbx_json_fail(in, start, "the key %s is not \"true\" or \"false\"", pbx_json_excerpt(in, start));
  return key.data[0] == 't';
}

static uint64_t json_convert_real_word(const json_scanner *in, const char *start, pbx_str text, pbx_kind kind) {
  const bool is_float = kind == PBX_FLOAT;
  if (pbx_str_is(text, "NaN")) return is_float ? UINT64_C(0x7FC00000) : UINT64_C(0x7FF8000000000000);
  if (!pbx_str_is(text, "Infinity") && !pbx_str_is(text, "-Infinity"))
    pbx_json_fail(in, start, "%s is not a number, \"NaN\", \"Infinity\" or \"-Infinity\"", pbx_json_excerpt(in, start));
  const float infinity = text.data[0] == '-' ? -INFINITY : INFINITY;
  return is_float ? pbx_float_bits(infinity) : pbx_double_bits(infinity);
}

uint64_t pbx_json_read_real(json_scanner *in, pbx_kind kind) {
  json_peek(in);
  const char *start = in->at;
  if (json_accept_word(in, PBX_STR("NaN")) || json_accept_word(in, PBX_STR("Infinity")) ||
      json_accept_word(in, PBX_STR("-Infinity")))
    pbx_json_fail(in, start, "%s needs quotes in JSON", pbx_json_excerpt(in, start));
  const pbx_str text = json_scan_numeral(in, "a number");
  float narrow = 0;
  double wide = 0;
  const size_t length = kind == PBX_FLOAT ? pbx_parse_float(text.data, text.size, &narrow)
                                          : pbx_parse_double(text.data, text.size, &wide);
  if (length == 0 || length < text.size) return json_convert_real_word(in, start, text, kind);
  if (isinf(narrow) || isinf(wide)) json_fail_range(in, start, kind);
  return kind == PBX_FLOAT ? pbx_float_bits(narrow) : pbx_double_bits(wide);
}

uint64_t pbx_json_read_bool(json_scanner *in) {
  if (json_accept_word(in, PBX_STR("true"))) return 1;
  if (!json_accept_word(in, PBX_STR("false"))) pbx_json_fail_expected(in, "true or false");
  return 0;
}

bool pbx_json_read_enum(json_parser *parser, const pbx_enum *enumeration, uint64_t *bits) {
  json_scanner *in = &parser->in;
  *bits = 0;
  if (enumeration->is_null_value && json_accept_word(in, PBX_STR("null"))) return true;
  json_peek(in);
  const char *start = in->at;
  const pbx_str text = json_scan_numeral(in, "the name or number of an enum value");
  const pbx_enum_value *named = pbx_enum_named(enumeration, text);
  if (named) {
    *bits = (uint64_t)(int64_t)named->number;
    return true;
  }
  pbx_integer integer;
  if (pbx_parse_integer(text.data, text.size, &integer) != PBX_INTEGER_MALFORMED) {
    *bits = json_convert_integer(in, start, text, PBX_ENUM);
    if (!enumeration->is_closed || pbx_enum_numbered(enumeration, (int32_t)*bits)) return true;
  }
  if (parser->flags & PBX_JSON_IGNORE_UNKNOWN) return false;
  pbx_json_fail(in, start, "%s has no value %s%s", enumeration->full_name.data, pbx_json_excerpt(in, start),
                pbx_nearest_enum_value(in->ctx, enumeration, text));
}

void pbx_json_read_bytes(json_parser *parser, const pbx_field *field) {
  json_scanner *in = &parser->in;
  const bool is_hex = pbx_json_is_hex(field, parser->flags);
  json_peek(in);
  const char *start = in->at;
  const pbx_str text = json_scan_string(in, is_hex ? "a string of hex digits" : "a string of base64");
  if (text.size == 0 && !pbx_writes_zero(field)) return;
  const pbx_open open = pbx_open_len(in->ctx, parser->builder, field->number);
  uint8_t *to = pbx_reserve(in->ctx, &parser->builder->out, pbx_base64_decoded_limit(text.size));
  const pbx_decoded decoded =
      is_hex ? pbx_hex_decode(to, text.data, text.size) : pbx_base64_decode(to, text.data, text.size);
  if (!decoded.ok) {
    const char *encoding = is_hex ? "hex" : "base64";
    if (decoded.size == text.size) pbx_json_fail(in, start, "the %s is cut short", encoding);
    pbx_json_fail(in, start, "the string is not %s, because of its character %zu", encoding, decoded.size + 1);
  }
  pbx_commit(&parser->builder->out, to + decoded.size);
  pbx_close_len(in->ctx, parser->builder, open);
}
