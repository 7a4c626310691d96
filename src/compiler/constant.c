// Reads constants, and converts them to the types of fields as protoc does.
#include "compiler/constant.h"

#include "base/arena.h"
#include "base/number.h"
#include "message/value.h"

#include <math.h>

// ---- Reading

static bool constant_names_a_number(pbx_str name) { return pbx_str_is(name, "inf") || pbx_str_is(name, "nan"); }

// Only finds the closing brace. The text parser reads what is inside, once the option's type is known.
static pbx_str constant_skip_message(pbx_proto_lexer *lexer) {
  const uint32_t opening = pbx_proto_offset(lexer);
  for (size_t depth = 1; depth > 0;) {
    pbx_proto_advance(lexer);
    if (lexer->token.kind == PBX_PROTO_END)
      pbx_fail_in_proto(lexer->ctx, &lexer->source, opening, "the option's value is not closed with \"}\"");
    if (pbx_proto_at(lexer, '{')) depth++;
    if (pbx_proto_at(lexer, '}')) depth--;
  }
  return pbx_str_between(lexer->source.text.data + opening + 1, lexer->token.text.data);
}

// constant = name | [ "-" | "+" ] ( number | "inf" | "nan" ) | string { string } | "{" text format "}"
pbx_constant pbx_parse_constant(pbx_proto_lexer *lexer) {
  const pbx_proto_token *token = &lexer->token;
  pbx_constant value = {.offset = pbx_proto_offset(lexer)};
  value.is_negative = pbx_proto_accept(lexer, '-');
  const bool has_sign = value.is_negative || pbx_proto_accept(lexer, '+');
  value.text = token->text;
  if (token->kind == PBX_PROTO_NUMBER) {
    value.kind = PBX_CONSTANT_NUMBER;
    value.number = token->number;
  } else if (has_sign && !constant_names_a_number(token->text)) {
    pbx_proto_fail_expecting(lexer, "a number after the sign", "");
  } else if (token->kind == PBX_PROTO_NAME) {
    value.kind = has_sign ? PBX_CONSTANT_NUMBER : PBX_CONSTANT_NAME;
    value.number.form = PBX_FLOAT_LITERAL;
  } else if (pbx_proto_at(lexer, '{')) {
    value.kind = PBX_CONSTANT_MESSAGE;
    value.text = constant_skip_message(lexer);
  } else {
    if (pbx_proto_at(lexer, '['))
      pbx_proto_fail_expecting(lexer, "a value", "; set a repeated option once for each of its values");
    value.kind = PBX_CONSTANT_STRING;
    value.text = pbx_proto_expect_string(lexer, "a value");
    return value;
  }
  pbx_proto_advance(lexer);
  return value;
}

// ---- Converting

static const char *constant_spelling(pbx_ctx *ctx, const pbx_constant *value) {
  if (value->kind == PBX_CONSTANT_MESSAGE) return "a message";
  if (value->kind == PBX_CONSTANT_STRING) return "a string";
  return pbx_format(ctx, "%s%s", value->is_negative ? "-" : "", pbx_excerpt(ctx, value->text).data).data;
}

static PBX_COLD _Noreturn void constant_fail_on_form(pbx_ctx *ctx, const pbx_constant_use *use, const char *wanted) {
  pbx_fail_in_proto(ctx, use->source, use->value->offset, "option \"%.*s\" takes %s, not %s", PBX_SHOW(use->option),
                    wanted, constant_spelling(ctx, use->value));
}

static PBX_COLD _Noreturn void constant_fail_on_range(pbx_ctx *ctx, const pbx_constant_use *use) {
  pbx_fail_in_proto(ctx, use->source, use->value->offset, "%s is out of range for the %s option \"%.*s\"",
                    constant_spelling(ctx, use->value), pbx_kind_name(use->kind), PBX_SHOW(use->option));
}

pbx_str pbx_constant_text(pbx_ctx *ctx, const pbx_constant_use *use, pbx_constant_kind kind) {
  static const char *const wanted[] = {
      [PBX_CONSTANT_NAME] = "the name of an enum value",
      [PBX_CONSTANT_NUMBER] = "a number",
      [PBX_CONSTANT_STRING] = "a quoted string",
      [PBX_CONSTANT_MESSAGE] = "a message in braces",
  };
  if (use->value->kind != kind) constant_fail_on_form(ctx, use, wanted[kind]);
  return use->value->text;
}

static bool constant_as_bool(pbx_ctx *ctx, const pbx_constant_use *use) {
  const bool is_true = pbx_str_is(use->value->text, "true");
  if (use->value->kind != PBX_CONSTANT_NAME || !(is_true || pbx_str_is(use->value->text, "false")))
    constant_fail_on_form(ctx, use, "true or false");
  return is_true;
}

static bool constant_is_integer(const pbx_constant *value) {
  return value->kind == PBX_CONSTANT_NUMBER && value->number.form != PBX_FLOAT_LITERAL;
}

static uint64_t constant_as_integer(pbx_ctx *ctx, const pbx_constant_use *use) {
  const pbx_constant *value = use->value;
  if (!constant_is_integer(value)) constant_fail_on_form(ctx, use, "an integer");
  if (value->number.overflows || (value->is_negative && pbx_kind_is_unsigned(use->kind)) ||
      !pbx_kind_holds(use->kind, value->is_negative, value->number.magnitude))
    constant_fail_on_range(ctx, use);
  return pbx_integer_bits((pbx_integer){value->number.magnitude, value->is_negative});
}

static double constant_magnitude(pbx_ctx *ctx, const pbx_constant_use *use) {
  const pbx_constant *value = use->value;
  const bool is_word = value->kind <= PBX_CONSTANT_NUMBER && constant_names_a_number(value->text);
  if (is_word) return value->text.data[0] == 'i' ? (double)INFINITY : (double)NAN;
  const pbx_str digits = pbx_constant_text(ctx, use, PBX_CONSTANT_NUMBER);
  if (value->number.form == PBX_HEX_LITERAL || value->number.form == PBX_OCTAL_LITERAL) {
    if (value->number.overflows) constant_fail_on_range(ctx, use);
    return (double)value->number.magnitude;
  }
  double magnitude;
  pbx_parse_double(digits.data, digits.size, &magnitude);
  return magnitude;
}

// protoc reads a float as a double first, so it rounds twice.
static double constant_as_double(pbx_ctx *ctx, const pbx_constant_use *use) {
  const double magnitude = constant_magnitude(ctx, use);
  return use->value->is_negative && !isnan(magnitude) ? -magnitude : magnitude;
}

uint64_t pbx_constant_bits(pbx_ctx *ctx, const pbx_constant_use *use) {
  if (use->kind == PBX_BOOL) return constant_as_bool(ctx, use);
  if (!pbx_kind_is_real(use->kind)) return constant_as_integer(ctx, use);
  const pbx_constant *value = use->value;
  double real = constant_as_double(ctx, use);
  if (constant_is_integer(value) && !value->number.overflows) { // it is rounded only once, and -0 has no sign
    const uint64_t magnitude = value->number.magnitude;
    real = use->kind == PBX_FLOAT ? (double)(float)magnitude : (double)magnitude;
    if (value->is_negative && magnitude) real = -real;
  }
  return use->kind == PBX_DOUBLE ? pbx_double_bits(real) : pbx_float_bits((float)real);
}

// A float stays a double here, so that only the linker rounds it.
static char *constant_print_number(pbx_ctx *ctx, const pbx_constant_use *use, char *out) {
  if (pbx_kind_is_real(use->kind)) return pbx_print_double(out, constant_as_double(ctx, use));
  if (constant_as_integer(ctx, use) != 0 && use->value->is_negative) *out++ = '-';
  return pbx_print_uint64(out, use->value->number.magnitude);
}

pbx_str pbx_constant_as_default(pbx_ctx *ctx, const pbx_constant_use *use) {
  pbx_buffer escaped = {0};
  char digits[1 + PBX_NUMBER_SIZE];
  switch (use->kind) {
  case PBX_BOOL: return constant_as_bool(ctx, use) ? PBX_STR("true") : PBX_STR("false");
  case PBX_ENUM: return pbx_constant_text(ctx, use, PBX_CONSTANT_NAME);
  case PBX_STRING: return pbx_constant_text(ctx, use, PBX_CONSTANT_STRING);
  case PBX_BYTES:
    pbx_append_escaped(ctx, &escaped, pbx_as_bytes(pbx_constant_text(ctx, use, PBX_CONSTANT_STRING)),
                       PBX_ESCAPE_HIGH_BYTES);
    return pbx_buffer_to_arena(ctx, &escaped);
  default: return pbx_copy_str(ctx, pbx_str_between(digits, constant_print_number(ctx, use, digits)));
  }
}
