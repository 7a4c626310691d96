// Reads the value of a numeric field, in every spelling that the text format has.
#include "base/number.h"
#include "text/parser.h"

#include <float.h>
#include <math.h>

typedef struct {
  const char *start; // with the sign
  bool is_negative;
  const char *token, *end; // without it
  bool is_number;          // otherwise a word, which may be empty
  pbx_number_literal number;
} text_scalar;

static _Noreturn void text_fail_scalar(const pbx_text_parser *parser, const text_scalar *scalar, const char *reason,
                                       const char *subject) {
  const pbx_str token = pbx_excerpt(parser->ctx, pbx_str_between(scalar->token, scalar->end));
  pbx_text_fail(parser, scalar->start, "%s%s %s%s", scalar->is_negative ? "-" : "", token.data, reason, subject);
}

static bool text_is_integer(const text_scalar *scalar) {
  return scalar->is_number && scalar->number.form != PBX_FLOAT_LITERAL;
}

static uint64_t text_integer_bits(const pbx_text_parser *parser, const text_scalar *scalar, pbx_kind kind) {
  if (!text_is_integer(scalar)) pbx_text_fail_expected(parser, scalar->token, "an integer");
  const uint64_t magnitude = scalar->number.magnitude;
  if (scalar->number.overflows || !pbx_kind_holds(kind, scalar->is_negative, magnitude) ||
      (scalar->is_negative && pbx_kind_is_unsigned(kind)))
    text_fail_scalar(parser, scalar, "is out of range for ", pbx_kind_name(kind));
  return scalar->is_negative ? 0 - magnitude : magnitude;
}

static uint64_t text_bool_bits(const pbx_text_parser *parser, const text_scalar *scalar) {
  const pbx_str word = pbx_str_between(scalar->start, scalar->end);
  if (pbx_str_is(word, "true") || pbx_str_is(word, "True") || pbx_str_is(word, "t")) return 1;
  if (pbx_str_is(word, "false") || pbx_str_is(word, "False") || pbx_str_is(word, "f")) return 0;
  if (!text_is_integer(scalar) || scalar->is_negative || scalar->number.overflows || scalar->number.magnitude > 1)
    pbx_text_fail_expected(parser, scalar->start, "true or false");
  return scalar->number.magnitude;
}

static uint64_t text_enum_bits(const pbx_text_parser *parser, const text_scalar *scalar, const pbx_enum *enumeration) {
  if (text_is_integer(scalar)) {
    const uint64_t bits = text_integer_bits(parser, scalar, PBX_ENUM);
    if (enumeration->is_closed && !pbx_enum_numbered(enumeration, (int32_t)bits))
      text_fail_scalar(parser, scalar, "is not a value of the closed enum ", enumeration->full_name.data);
    return bits;
  }
  const pbx_str name = pbx_str_between(scalar->token, scalar->end);
  if (scalar->is_negative || scalar->is_number || name.size == 0)
    pbx_text_fail_expected(parser, scalar->start, "an enum value's name or number");
  const pbx_enum_value *value = pbx_enum_named(enumeration, name);
  if (!value)
    pbx_text_fail(parser, scalar->start, "%s has no value \"%s\"%s", enumeration->full_name.data,
                  pbx_excerpt(parser->ctx, name).data, pbx_nearest_enum_value(parser->ctx, enumeration, name));
  return (uint64_t)(int64_t)value->number;
}

// A float is rounded from the nearest double, as protoc does it. A tie with infinity goes to the largest float.
static uint64_t text_real_to_bits(pbx_kind kind, bool is_negative, double magnitude) {
  if (kind == PBX_DOUBLE) return pbx_double_bits(magnitude) | (uint64_t)is_negative << 63;
  const float rounded = magnitude > 0x1.FFFFFFp127 ? INFINITY : magnitude > FLT_MAX ? FLT_MAX : (float)magnitude;
  return pbx_float_bits(rounded) | (uint64_t)is_negative << 31;
}

static uint64_t text_real_bits(const pbx_text_parser *parser, const text_scalar *scalar, pbx_kind kind) {
  const pbx_str token = pbx_str_between(scalar->token, scalar->end);
  double magnitude = NAN;
  if (scalar->is_number) {
    if (scalar->number.form == PBX_OCTAL_LITERAL || scalar->number.form == PBX_HEX_LITERAL)
      pbx_text_fail_expected(parser, scalar->token, "a decimal number");
    pbx_parse_double(token.data, token.size, &magnitude);
  } else if (pbx_str_equal_ignoring_case(token, PBX_STR("inf")) ||
             pbx_str_equal_ignoring_case(token, PBX_STR("infinity"))) {
    magnitude = INFINITY;
  } else if (!pbx_str_equal_ignoring_case(token, PBX_STR("nan"))) {
    pbx_text_fail_expected(parser, scalar->token, "a number");
  }
  return text_real_to_bits(kind, scalar->is_negative, magnitude);
}

// Reads an ordinary decimal in one pass. Returns NULL for any other spelling, and for errors.
static const char *text_read_plain_real(const pbx_text_parser *parser, const text_scalar *scalar, pbx_kind kind,
                                        uint64_t *bits) {
  const char *at = scalar->token;
  if (at[0] == '0' && pbx_is_digit(pbx_text_peek(parser, at + 1))) return NULL;
  double magnitude;
  at += pbx_parse_double(at, (size_t)(parser->end - at), &magnitude);
  const char next = pbx_text_peek(parser, at);
  if (next == '.' || pbx_is_name_part(next)) return NULL;
  *bits = text_real_to_bits(kind, scalar->is_negative, magnitude);
  return at;
}

const char *pbx_text_read_bits(const pbx_text_parser *parser, const char *at, const pbx_field *field, uint64_t *bits) {
  text_scalar scalar = {.start = at, .is_negative = pbx_text_peek(parser, at) == '-'};
  scalar.token = scalar.is_negative ? pbx_text_skip_space(parser, at + 1) : at;
  scalar.is_number = pbx_starts_number(scalar.token, parser->end);
  if (scalar.is_number && pbx_kind_is_real(field->kind)) {
    const char *end = text_read_plain_real(parser, &scalar, field->kind, bits);
    if (end) return pbx_text_skip_space(parser, end);
  }
  scalar.end = scalar.is_number ? pbx_text_read_number(parser, scalar.token, &scalar.number)
                                : scalar.token + pbx_text_word(parser, scalar.token).size;
  if (field->kind == PBX_ENUM)
    *bits = text_enum_bits(parser, &scalar, field->enumeration);
  else if (field->kind == PBX_BOOL)
    *bits = text_bool_bits(parser, &scalar);
  else if (pbx_kind_is_real(field->kind))
    *bits = text_real_bits(parser, &scalar, field->kind);
  else
    *bits = text_integer_bits(parser, &scalar, field->kind);
  return pbx_text_skip_space(parser, scalar.end);
}
