// Splits Protoscope text into tokens, and works out the value of each.
#include "protoscope/lexer.h"

#include "base/arena.h"
#include "base/base64.h"
#include "base/decimal.h"
#include "base/number.h"
#include "message/value.h"

static const uint64_t scope_infinity32 = 0x7F800000;
static const uint64_t scope_infinity64 = UINT64_C(0x7FF0000000000000);

_Noreturn void pbx_scope_fail(const pbx_scope_lexer *lexer, const char *at, const char *reason) {
  const pbx_source lines = {lexer->source->name, pbx_with_line_feeds(lexer->ctx, lexer->source->text)};
  pbx_fail_at(lexer->ctx, &lines, (size_t)(at - lexer->source->text.data), "%s", reason);
}

static _Noreturn void scope_fail_word(const pbx_scope_lexer *lexer, pbx_str word, const char *reason) {
  pbx_scope_fail(lexer, word.data,
                 pbx_format(lexer->ctx, "\"%s\" %s", pbx_excerpt(lexer->ctx, word).data, reason).data);
}

static size_t scope_count_digits(pbx_str text, unsigned base) {
  size_t count = 0;
  while (count < text.size && pbx_hex_value(text.data[count]) < base) count++;
  return count;
}

static bool scope_take_prefix(pbx_str *text, pbx_str prefix) {
  if (!pbx_str_starts_with(*text, prefix)) return false;
  *text = pbx_str_from(*text, prefix.size);
  return true;
}

static bool scope_take_suffix(pbx_str *text, pbx_str suffix) {
  if (!pbx_str_ends_with(*text, suffix)) return false;
  text->size -= suffix.size;
  return true;
}

// ---- Bytes

// \\ \" \n \x00 \000
static char scope_read_escape(pbx_scope_lexer *lexer) {
  const char *const backslash = lexer->at;
  pbx_str rest = pbx_str_between(backslash + 1, lexer->end);
  const char letter = rest.data[0];
  lexer->at += 2;
  if (letter == '\\' || letter == '"') return letter;
  if (letter == 'n') return '\n';

  const bool is_hex = scope_take_prefix(&rest, PBX_STR("x"));
  const unsigned base = is_hex ? 16 : 8;
  rest.size = pbx_min(rest.size, is_hex ? 2 : 3);
  const size_t count = scope_count_digits(rest, base);
  uint64_t value;
  if (count < (is_hex ? 2U : 1U))
    pbx_scope_fail(lexer, backslash, "unknown escape sequence; Protoscope has \\\\, \\\", \\n, \\x00 and \\000");
  pbx_parse_uint64(rest.data, count, base, &value);
  if (value > UINT8_MAX) pbx_scope_fail(lexer, backslash, "an octal escape ends at \\377");
  lexer->at = rest.data + count;
  return (char)value;
}

static void scope_read_string(pbx_scope_lexer *lexer) {
  const char *const opening = lexer->at++;
  for (;; pbx_tick(lexer->ctx)) {
    const char *const run = lexer->at;
    while (lexer->at < lexer->end && *lexer->at != '"' && *lexer->at != '\\') lexer->at++;
    pbx_append_str(lexer->ctx, &lexer->bytes, pbx_str_between(run, lexer->at));
    if (lexer->at < lexer->end && *lexer->at == '"') break;
    if (lexer->end - lexer->at < 2) pbx_scope_fail(lexer, opening, "the string is not closed");
    pbx_append_char(lexer->ctx, &lexer->bytes, scope_read_escape(lexer));
  }
  lexer->at++;
}

static void scope_read_hex(pbx_scope_lexer *lexer) {
  const char *const digits = lexer->at + 1;
  const size_t count = scope_count_digits(pbx_str_between(digits, lexer->end), 16);
  if (digits + count == lexer->end) pbx_scope_fail(lexer, lexer->at, "the hex literal is not closed");
  if (digits[count] != '`') pbx_scope_fail(lexer, digits + count, "only hex digits may stand between backticks");
  if (count % 2) pbx_scope_fail(lexer, lexer->at, "the hex literal has an odd number of digits");
  lexer->bytes.size = pbx_hex_decode(pbx_reserve(lexer->ctx, &lexer->bytes, count / 2), digits, count).size;
  lexer->at = digits + count + 1;
}

// ---- Numbers

// [ "-" ] [ "0x" ] digits [ "z" | "i32" | "i64" ]
typedef struct {
  pbx_str word, digits;
  unsigned base;
  bool is_negative, is_zigzag;
  pbx_wire_type wire_type; // as the suffix has it
} scope_number;

static scope_number scope_split_number(pbx_str word, pbx_str text) {
  scope_number number = {.word = word, .is_negative = scope_take_prefix(&text, PBX_STR("-"))};
  number.base = scope_take_prefix(&text, PBX_STR("0x")) ? 16 : 10;
  if (scope_take_suffix(&text, PBX_STR("i32")))
    number.wire_type = PBX_WIRE_I32;
  else if (scope_take_suffix(&text, PBX_STR("i64")))
    number.wire_type = PBX_WIRE_I64;
  else
    number.is_zigzag = scope_take_suffix(&text, PBX_STR("z"));
  number.digits = text;
  return number;
}

// The value must fit in `width` bits, as a signed or as an unsigned number.
static uint64_t scope_integer_bits(const pbx_scope_lexer *lexer, const scope_number *number, unsigned width) {
  pbx_integer value = {.is_negative = number->is_negative};
  const pbx_integer_status status =
      pbx_parse_uint64(number->digits.data, number->digits.size, number->base, &value.magnitude);
  if (status == PBX_INTEGER_MALFORMED) scope_fail_word(lexer, number->word, "is not a token of Protoscope");
  const uint64_t half = UINT64_C(1) << (width - 1);
  const uint64_t largest = value.is_negative ? half : number->is_zigzag ? half - 1 : half - 1 + half;
  if (status != PBX_INTEGER_OK || value.magnitude > largest) scope_fail_word(lexer, number->word, "is out of range");
  return pbx_integer_bits(value);
}

// Rounds significand * 2^exponent to the nearest value, and a tie to the even one. Too much gives infinity or more.
static uint64_t scope_round_binary(uint64_t significand, int64_t exponent, pbx_float_format format) {
  if (significand == 0) return 0;
  const unsigned spare = pbx_leading_zeros(significand);
  significand <<= spare;
  exponent -= spare;
  int64_t unit = exponent + 63 - format.fraction_bits; // the exponent of the last bit that is kept
  if (unit > format.greatest_exponent) return UINT64_MAX;
  if (unit < format.least_exponent) unit = format.least_exponent;
  const int64_t dropped = unit - exponent;
  if (dropped > 64) return 0;
  const uint64_t kept = significand >> (dropped - 1) >> 1;
  const uint64_t rest = significand << (64 - dropped);
  const uint64_t half = UINT64_C(1) << 63;
  const bool rounds_up = rest > half || (rest == half && (kept & 1));
  return ((uint64_t)(unit - format.least_exponent) << format.fraction_bits) + kept + rounds_up;
}

// `mantissa` is hex digits with a point among them.
static uint64_t scope_hex_float_bits(pbx_str mantissa, int64_t exponent, pbx_float_format format) {
  uint64_t significand = 0;
  bool is_fraction = false;
  for (size_t i = 0; i < mantissa.size; i++) {
    const unsigned digit = pbx_hex_value(mantissa.data[i]);
    if (mantissa.data[i] == '.') {
      is_fraction = true;
    } else if (significand >> 60) {
      significand |= digit != 0; // enough to tell a tie from what is above it
      exponent += is_fraction ? 0 : 4;
    } else {
      significand = significand << 4 | digit;
      exponent -= is_fraction ? 4 : 0;
    }
  }
  return scope_round_binary(significand, exponent, format);
}

// [ ( "e" | "p" ) [ "-" ] digits ], and nothing after it
static bool scope_read_exponent(pbx_str text, char letter, int64_t *exponent) {
  const uint64_t out_of_reach = UINT64_C(1) << 40;
  *exponent = 0;
  if (text.size == 0) return true;
  if (pbx_to_lower(text.data[0]) != letter) return false;
  text = pbx_str_from(text, 1);
  const bool is_negative = scope_take_prefix(&text, PBX_STR("-"));
  uint64_t magnitude;
  const pbx_integer_status status = pbx_parse_uint64(text.data, text.size, 10, &magnitude);
  if (status != PBX_INTEGER_OK || magnitude > out_of_reach) magnitude = out_of_reach;
  *exponent = is_negative ? -(int64_t)magnitude : (int64_t)magnitude;
  return status != PBX_INTEGER_MALFORMED;
}

// digits "." digits [ exponent ], where `whole` digits come before the point
static uint64_t scope_float_bits(const pbx_scope_lexer *lexer, const scope_number *number, size_t whole) {
  const pbx_str text = number->digits;
  const size_t fraction = scope_count_digits(pbx_str_from(text, whole + 1), number->base);
  const pbx_str mantissa = {text.data, whole + 1 + fraction};
  int64_t exponent;
  if (whole == 0 || fraction == 0 || number->is_zigzag ||
      !scope_read_exponent(pbx_str_from(text, mantissa.size), number->base == 16 ? 'p' : 'e', &exponent))
    scope_fail_word(lexer, number->word, "is not a float, such as 1.0, -2.5e-3i32 or 0x1.8p3");

  const bool is_single = number->wire_type == PBX_WIRE_I32;
  uint64_t bits;
  if (number->base == 16) {
    bits = scope_hex_float_bits(mantissa, exponent, is_single ? PBX_BINARY32 : PBX_BINARY64);
  } else if (is_single) {
    float value;
    pbx_parse_float(text.data, text.size, &value);
    bits = pbx_float_bits(value);
  } else {
    double value;
    pbx_parse_double(text.data, text.size, &value);
    bits = pbx_double_bits(value);
  }
  if (bits >= (is_single ? scope_infinity32 : scope_infinity64))
    scope_fail_word(lexer, number->word, "is out of range");
  return bits;
}

static void scope_read_number(const pbx_scope_lexer *lexer, pbx_str word, pbx_scope_token *token) {
  const scope_number number = scope_split_number(word, word);
  const size_t whole = scope_count_digits(number.digits, number.base);
  if (whole < number.digits.size && number.digits.data[whole] == '.') {
    token->wire_type = number.wire_type == PBX_WIRE_I32 ? PBX_WIRE_I32 : PBX_WIRE_I64;
    token->bits = scope_float_bits(lexer, &number, whole);
  } else if (pbx_str_is(word, "inf32") || pbx_str_is(word, "-inf32")) {
    token->wire_type = PBX_WIRE_I32;
    token->bits = scope_infinity32;
  } else if (pbx_str_is(word, "inf64") || pbx_str_is(word, "-inf64")) {
    token->wire_type = PBX_WIRE_I64;
    token->bits = scope_infinity64;
  } else {
    token->wire_type = number.wire_type;
    token->is_zigzag = number.is_zigzag;
    token->bits = scope_integer_bits(lexer, &number, number.wire_type == PBX_WIRE_I32 ? 32 : 64);
    return;
  }
  token->bits |= (uint64_t)number.is_negative << (token->wire_type == PBX_WIRE_I32 ? 31 : 63);
}

// ---- Words

static unsigned scope_wire_type_named(const pbx_scope_lexer *lexer, pbx_str name) {
  if (name.size == 1 && pbx_hex_value(name.data[0]) < 8) return pbx_hex_value(name.data[0]);
  for (pbx_wire_type wire_type = PBX_WIRE_VARINT; wire_type <= PBX_WIRE_I32; wire_type++)
    if (pbx_str_is(name, pbx_wire_type_name(wire_type))) return wire_type;
  scope_fail_word(lexer, name, "is not a wire type; a space must separate a tag from its value");
}

// integer ":" [ wire type ]
static void scope_read_tag(const pbx_scope_lexer *lexer, pbx_str word, const char *colon, pbx_scope_token *token) {
  const scope_number number = scope_split_number(word, pbx_str_between(word.data, colon));
  const pbx_str wire_type = pbx_str_between(colon + 1, word.data + word.size);
  token->bits = scope_integer_bits(lexer, &number, 64 - 3) << 3;
  token->is_zigzag = number.is_zigzag;
  if (number.wire_type != PBX_WIRE_VARINT) scope_fail_word(lexer, word, "is a tag, so it cannot have a fixed width");
  if (wire_type.size)
    token->bits |= scope_wire_type_named(lexer, wire_type);
  else
    token->kind = PBX_SCOPE_TAG;
}

static void scope_read_word(const pbx_scope_lexer *lexer, pbx_str word, pbx_scope_token *token) {
  const char *colon = memchr(word.data, ':', word.size);
  token->kind = PBX_SCOPE_NUMBER;
  if (colon)
    scope_read_tag(lexer, word, colon, token);
  else if (pbx_str_is(word, "true") || pbx_str_is(word, "false"))
    token->bits = word.data[0] == 't';
  else
    scope_read_number(lexer, word, token);
}

static void scope_read_long_form(const pbx_scope_lexer *lexer, pbx_str word, pbx_str count, pbx_scope_token *token) {
  uint64_t padding;
  if (token->is_long_form) scope_fail_word(lexer, word, "cannot follow another long-form");
  if (pbx_parse_uint64(count.data, count.size, 10, &padding) != PBX_INTEGER_OK)
    scope_fail_word(lexer, word, "needs a decimal number of bytes after the colon");
  pbx_check_length(lexer->ctx, padding, "the result");
  token->is_long_form = true;
  token->padding = (size_t)padding;
}

static bool scope_is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

static void scope_skip_space(pbx_scope_lexer *lexer) {
  bool is_comment = false;
  for (; lexer->at < lexer->end; lexer->at++) {
    is_comment = is_comment ? *lexer->at != lexer->line_end : *lexer->at == '#';
    if (!is_comment && !scope_is_space(*lexer->at)) break;
  }
}

static pbx_str scope_take_word(pbx_scope_lexer *lexer) {
  const char *const start = lexer->at;
  for (; lexer->at < lexer->end; lexer->at++) {
    const char c = *lexer->at;
    if (scope_is_space(c) || c == '{' || c == '}' || c == '"' || c == '`' || c == '#' || c == '!') break;
  }
  return pbx_str_between(start, lexer->at);
}

static void scope_read_punctuated(pbx_scope_lexer *lexer, pbx_scope_token *token) {
  const char c = *lexer->at;
  if (c == '"' || c == '`') {
    token->kind = PBX_SCOPE_BYTES;
    lexer->bytes.size = 0;
    (c == '"' ? scope_read_string : scope_read_hex)(lexer);
  } else if (c == '!') {
    if (lexer->end - lexer->at < 2 || lexer->at[1] != '{') pbx_scope_fail(lexer, lexer->at, "\"{\" must follow \"!\"");
    token->kind = PBX_SCOPE_OPEN_GROUP;
    token->wire_type = PBX_WIRE_SGROUP;
    lexer->at += 2;
  } else {
    token->kind = c == '{' ? PBX_SCOPE_OPEN : PBX_SCOPE_CLOSE;
    token->wire_type = c == '{' ? PBX_WIRE_LEN : PBX_WIRE_VARINT;
    lexer->at++;
  }
}

pbx_scope_token pbx_scope_next(pbx_scope_lexer *lexer) {
  pbx_tick(lexer->ctx);
  scope_skip_space(lexer);
  pbx_scope_token token = {.kind = PBX_SCOPE_END, .start = lexer->at};
  while (lexer->at < lexer->end && token.kind == PBX_SCOPE_END) {
    const pbx_str word = scope_take_word(lexer);
    pbx_str count = word;
    if (word.size == 0) {
      scope_read_punctuated(lexer, &token);
    } else if (scope_take_prefix(&count, PBX_STR("long-form:"))) {
      scope_read_long_form(lexer, word, count, &token);
      scope_skip_space(lexer);
    } else {
      scope_read_word(lexer, word, &token);
    }
  }
  return token;
}
