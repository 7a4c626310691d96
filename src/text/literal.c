// Scans numbers and strings, and escapes strings.
#include "text/literal.h"

#include "base/number.h"
#include "base/utf8.h"
#include "text/chunk.h"

// Strings are worked on a slice at a time, so that reserving for the worst case stays cheap.
enum { LITERAL_SLICE = 1024, LONGEST_BYTE_ESCAPE = sizeof "\\377" - 1 };

// ---- Numbers

static const char *skip_digits_of_base(const char *at, const char *end, unsigned base) {
  while (at < end && pbx_hex_value(*at) < base) at++;
  return at;
}

static bool is_letter_at(const char *at, const char *end, char lower) { return at < end && pbx_to_lower(*at) == lower; }

static pbx_scan end_number_literal(const char *at, const char *end) {
  if (at < end && *at == '.') return (pbx_scan){at, "a number cannot have a point here"};
  if (at < end && pbx_is_name_start(*at)) return (pbx_scan){at, "a space must separate a number from a name"};
  return (pbx_scan){at, NULL};
}

static pbx_scan scan_integer_literal(const char *digits, const char *end, unsigned base, pbx_number_literal *number) {
  const char *at = skip_digits_of_base(digits, end, base);
  if (at == digits) return (pbx_scan){at, "hex digits must follow \"0x\""};
  if (at < end && pbx_is_digit(*at)) return (pbx_scan){at, "a number that starts with 0 must be octal"};
  number->overflows = pbx_parse_uint64(digits, (size_t)(at - digits), base, &number->magnitude) != PBX_INTEGER_OK;
  return end_number_literal(at, end);
}

// What follows the whole part: [ "." { digit } ] [ "e" [ "+" | "-" ] digit { digit } ] [ "f" ]
static pbx_scan scan_float_tail(const char *at, const char *end, pbx_number_literal *number) {
  if (*at == '.') at = skip_digits_of_base(at + 1, end, 10);
  if (is_letter_at(at, end, 'e')) {
    const char *digits = at + 1;
    if (digits < end && (*digits == '+' || *digits == '-')) digits++;
    at = skip_digits_of_base(digits, end, 10);
    if (at == digits) return (pbx_scan){at, "an exponent needs digits"};
  }
  number->has_suffix = is_letter_at(at, end, 'f');
  return end_number_literal(at + number->has_suffix, end);
}

pbx_scan pbx_scan_number(const char *at, const char *end, pbx_number_literal *number) {
  *number = (pbx_number_literal){.form = PBX_DECIMAL_LITERAL};
  if (*at == '0' && is_letter_at(at + 1, end, 'x')) {
    number->form = PBX_HEX_LITERAL;
    return scan_integer_literal(at + 2, end, 16, number);
  }
  const char *tail = skip_digits_of_base(at, end, 10);
  if (*at == '0' && tail - at > 1) {
    number->form = PBX_OCTAL_LITERAL;
    return scan_integer_literal(at, end, 8, number);
  }
  if (is_letter_at(tail, end, '.') || is_letter_at(tail, end, 'e') || is_letter_at(tail, end, 'f')) {
    number->form = PBX_FLOAT_LITERAL;
    return scan_float_tail(tail, end, number);
  }
  return scan_integer_literal(at, end, 10, number);
}

// ---- Reading strings

// Reads at most `most` digits, and returns where they end.
PBX_INLINE const char *read_escape_digits(const char *at, const char *end, unsigned base, size_t most,
                                          uint32_t *value) {
  *value = 0;
  for (; most > 0 && at < end && pbx_hex_value(*at) < base; most--) *value = *value * base + pbx_hex_value(*at++);
  return at;
}

// If a low surrogate follows as a \u escape, joins it to the high one in `value`. Returns where the reading goes on.
static const char *join_escaped_surrogate(const char *at, const char *end, uint32_t *value) {
  if (end - at < 2 || at[0] != '\\' || at[1] != 'u') return at;
  uint32_t low;
  const char *after = read_escape_digits(at + 2, end, 16, 4, &low);
  if (!pbx_is_low_surrogate(low)) return at;
  *value = pbx_join_surrogates(*value, low);
  return after;
}

static pbx_scan unescape_code_point(const char *backslash, const char *end, pbx_string_dialect dialect, uint8_t **to) {
  const bool is_long = backslash[1] == 'U';
  const size_t digit_count = is_long ? 8 : 4;
  uint32_t value;
  const char *at = read_escape_digits(backslash + 2, end, 16, digit_count, &value);
  if ((size_t)(at - backslash) != 2 + digit_count)
    return (pbx_scan){backslash, is_long ? "\\U needs eight hex digits" : "\\u needs four hex digits"};
  if (value > PBX_MAX_CODE_POINT) return (pbx_scan){backslash, "Unicode ends at \\U0010FFFF"};
  if (dialect == PBX_TEXT_FORMAT_STRING && (pbx_is_high_surrogate(value) || pbx_is_low_surrogate(value)))
    return (pbx_scan){backslash, "a surrogate is not a character; write the code point as \\U and eight hex digits"};
  if (pbx_is_high_surrogate(value)) at = join_escaped_surrogate(at, end, &value);
  *to = pbx_utf8_encode(*to, value);
  return (pbx_scan){at, NULL};
}

// There is a character after the backslash.
static pbx_scan unescape_sequence(const char *backslash, const char *end, pbx_string_dialect dialect, uint8_t **to) {
  static const uint8_t simple[UINT8_MAX + 1] = {
      ['a'] = '\a', ['b'] = '\b', ['f'] = '\f',  ['n'] = '\n',  ['r'] = '\r', ['t'] = '\t',
      ['v'] = '\v', ['?'] = '?',  ['\\'] = '\\', ['\''] = '\'', ['"'] = '"',
  };
  const char letter = backslash[1];
  const char *at = backslash + 2;
  uint32_t value = simple[(uint8_t)letter];
  if (letter == 'u' || letter == 'U') return unescape_code_point(backslash, end, dialect, to);
  if (letter == 'x' || letter == 'X') {
    at = read_escape_digits(at, end, 16, 2, &value);
    if (at == backslash + 2) return (pbx_scan){backslash, "\\x needs a hex digit"};
  } else if (letter >= '0' && letter <= '7') {
    at = read_escape_digits(backslash + 1, end, 8, 3, &value);
  } else if (value == 0) {
    return (pbx_scan){backslash, "unknown escape sequence; a backslash itself is written \\\\"};
  }
  *(*to)++ = (uint8_t)value;
  return (pbx_scan){at, NULL};
}

// Three octal digits, which is how printers write most of a `bytes` field. Above \377, the low byte counts.
PBX_INLINE bool unescape_octal_triple(const char *at, uint8_t *to) {
  const uint32_t word = pbx_load32(at);
  if ((word & 0xF8F8F8FF) != ('\\' | 0x30303000)) return false;
  *to = (uint8_t)((word >> 2 & 0xC0) | (word >> 13 & 0x38) | (word >> 24 & 7));
  return true;
}

// Stops at the closing quote, at a line feed, or soon after `stop`.
static pbx_scan unescape_slice(const char *at, const char *stop, const char *end, char quote,
                               pbx_string_dialect dialect, uint8_t **out) {
  uint8_t *to = *out;
  while (at < stop && *at != quote && *at != '\n') {
    if (*at != '\\') {
      if (*at == '\0') return (pbx_scan){at, "a string cannot hold a zero byte; write it as \\0"};
      *to++ = (uint8_t)*at++;
      if (end - at < PBX_CHUNK) continue;
      const size_t plain = pbx_chunk_count_plain(at);
      memcpy(to, at, PBX_CHUNK);
      to += plain;
      at += plain;
    } else if (end - at >= LONGEST_BYTE_ESCAPE && unescape_octal_triple(at, to)) {
      to++;
      at += LONGEST_BYTE_ESCAPE;
    } else if (end - at == 1) {
      at = end;
    } else {
      *out = to;
      const pbx_scan escape = unescape_sequence(at, end, dialect, out);
      if (escape.problem) return escape;
      to = *out;
      at = escape.end;
    }
  }
  *out = to;
  return (pbx_scan){at, NULL};
}

pbx_scan pbx_scan_string(pbx_ctx *ctx, const char *at, const char *end, pbx_string_dialect dialect, pbx_buffer *out) {
  const char *const opening = at++;
  while (at < end && *at != '\n') {
    if (*at == *opening) return (pbx_scan){at + 1, NULL};
    const size_t size = pbx_min((size_t)(end - at), LITERAL_SLICE);
    uint8_t *to = pbx_reserve(ctx, out, size + PBX_CHUNK + 1);
    const pbx_scan slice = unescape_slice(at, at + size, end, *opening, dialect, &to);
    if (slice.problem) return slice;
    pbx_commit(out, to);
    at = slice.end;
    pbx_tick(ctx);
  }
  return (pbx_scan){opening, "the string is not closed on its line"};
}

// ---- Writing strings

// How each byte is spelt, as up to four characters in a little-endian word. A table, because in random bytes a branch
// would be guessed wrong every other time.
#define OCTAL_SPELLING(b) ('\\' | 0x30303000U | (b) >> 6 << 8 | ((b) >> 3 & 7) << 16 | ((b)&7) << 24)
#define ESCAPE_LETTER(b)                                                                                               \
  ((b) == '\n' ? 'n' : (b) == '\r' ? 'r' : (b) == '\t' ? 't' : (b) == '"' || (b) == '\'' || (b) == '\\' ? (b) : 0)
#define SPELLING(b)                                                                                                    \
  (ESCAPE_LETTER(b) ? '\\' | ESCAPE_LETTER(b) << 8 : (b) >= ' ' && (b) < 0x7F ? (b) : OCTAL_SPELLING(b))
#define SPELLINGS_4(b) SPELLING(b), SPELLING((b) + 1), SPELLING((b) + 2), SPELLING((b) + 3)
#define SPELLINGS_16(b) SPELLINGS_4(b), SPELLINGS_4((b) + 4), SPELLINGS_4((b) + 8), SPELLINGS_4((b) + 12)
#define SPELLINGS_64(b) SPELLINGS_16(b), SPELLINGS_16((b) + 16), SPELLINGS_16((b) + 32), SPELLINGS_16((b) + 48)
static const uint32_t byte_spellings[] = {SPELLINGS_64(0U), SPELLINGS_64(64U), SPELLINGS_64(128U), SPELLINGS_64(192U)};

PBX_INLINE uint8_t *spell_byte(uint8_t *to, uint8_t byte) {
  const uint32_t spelling = byte_spellings[byte];
  pbx_store32(to, spelling);
  return to + (64 + 7 - pbx_leading_zeros(spelling)) / 8;
}

// Returns where it stopped, which may be a little after `stop`.
static const uint8_t *escape_text_slice(const uint8_t *at, const uint8_t *stop, const uint8_t *end, uint8_t **out) {
  uint8_t *to = *out;
  while (at < stop) {
    if (end - at > PBX_CHUNK) {
      const size_t plain = pbx_chunk_count_plain(at);
      memcpy(to, at, PBX_CHUNK);
      to += plain;
      at += plain;
    }
    uint32_t code_point;
    size_t size = *at < 0x80 ? 0 : pbx_utf8_decode(at, end, &code_point);
    if (size == 0) to = spell_byte(to, *at++);
    for (; size > 0; size--) *to++ = *at++;
  }
  *out = to;
  return at;
}

void pbx_append_escaped(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes bytes, pbx_escaping escaping) {
  if (bytes.size == 0) return;
  const uint8_t *const end = bytes.data + bytes.size;
  for (const uint8_t *at = bytes.data; at < end; pbx_tick(ctx)) {
    const size_t size = pbx_min((size_t)(end - at), LITERAL_SLICE);
    const uint8_t *const stop = at + size;
    uint8_t *to = pbx_reserve(ctx, out, (size + PBX_CHUNK) * LONGEST_BYTE_ESCAPE);
    if (escaping == PBX_KEEP_UTF8) at = escape_text_slice(at, stop, end, &to);
    while (at < stop) to = spell_byte(to, *at++);
    pbx_commit(out, to);
  }
}
