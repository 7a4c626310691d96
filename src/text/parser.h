// What the parts of the text parser share: its state, and the steps between tokens.
//
// There is no stream of tokens. A function takes `at`, the start of a token or the end of the text, and returns the
// same for what follows the part that it read.
#ifndef PBX_TEXT_PARSER_H
#define PBX_TEXT_PARSER_H

#include "message/builder.h"
#include "text/chunk.h"
#include "text/literal.h"
#include "text/parse.h"

enum { PBX_TEXT_SEEN_WORDS = 4 };

// A message that is being read.
typedef struct pbx_text_level pbx_text_level;
struct pbx_text_level {
  const pbx_text_level *outer;
  const pbx_type *type;
  unsigned depth;
  const char *start; // of its first field, which tells it from every other message

  // For the path in an error.
  const pbx_field *field; // NULL between fields
  const char *field_start;
  size_t list_index;

  uint64_t seen[PBX_TEXT_SEEN_WORDS]; // a bit for each of the first singular fields, and then oneofs
  size_t required_seen;
  const pbx_field *packed_field; // whose run is open
  pbx_open packed_run;
};

typedef struct {
  pbx_ctx *ctx;
  const char *end;
  pbx_builder builder;
  const pbx_text_level *level;
  const pbx_text_parse_options *options;
  const pbx_source *source;
  pbx_buffer scratch;       // for a name between brackets, and for strings that are skipped
  pbx_hash_table late_seen; // for what has no bit in `seen`
} pbx_text_parser;

// ---- Tokens (lexer.c)

const char *pbx_text_skip_space_slow(const pbx_text_parser *parser, const char *at);

// The end of the text reads as a zero byte, which is no token.
PBX_INLINE char pbx_text_peek(const pbx_text_parser *parser, const char *at) {
  return (char)(PBX_LIKELY(at < parser->end) ? *at : '\0');
}

// False for white space and for what may start a comment, and for a few bytes that are never valid.
PBX_INLINE bool pbx_text_starts_token(char c) { return c > ' ' && c != '#' && c != '/'; }

// Passes over white space and comments.
PBX_INLINE const char *pbx_text_skip_space(const pbx_text_parser *parser, const char *at) {
  if (PBX_LIKELY(parser->end - at > PBX_CHUNK)) {
    at += pbx_chunk_count_blank(at);
    if (PBX_LIKELY(pbx_text_starts_token(*at))) return at;
  }
  return pbx_text_skip_space_slow(parser, at);
}

// Passes over a token of one character. At most one space is likely to follow.
PBX_INLINE const char *pbx_text_step(const pbx_text_parser *parser, const char *at) {
  if (PBX_LIKELY(parser->end - at > 2 && at[1] == ' ' && pbx_text_starts_token(at[2]))) return at + 2;
  return pbx_text_skip_space_slow(parser, at + 1);
}

static inline bool pbx_text_is_quote(char c) { return c == '"' || c == '\''; }

// '}' for '{', '>' for '<', and otherwise a zero byte.
static inline char pbx_text_closer_of(char c) { return (char)(c == '{' ? '}' : c == '<' ? '>' : '\0'); }

// The letters, digits and underscores at `at`.
pbx_str pbx_text_word(const pbx_text_parser *parser, const char *at);

// Appends a string, and those that directly follow it.
const char *pbx_text_read_strings(pbx_text_parser *parser, const char *at, pbx_buffer *out);

// Returns the end of the number itself.
const char *pbx_text_read_number(const pbx_text_parser *parser, const char *at, pbx_number_literal *number);

// Reads "[" name "]". The name has no white space in it, and lasts until `scratch` is next used.
const char *pbx_text_read_bracketed(pbx_text_parser *parser, const char *at, pbx_str *name);

// ---- Errors (parse_error.c)

PBX_COLD _Noreturn void pbx_text_fail(const pbx_text_parser *parser, const char *at, const char *format, ...)
    PBX_PRINTF(3, 4);

// "expected WANTED, but found TOKEN"
PBX_COLD _Noreturn void pbx_text_fail_expected(const pbx_text_parser *parser, const char *at, const char *wanted);

// For the end of the text, or a wrong token, where a field's name or `closer` should be.
PBX_COLD _Noreturn void pbx_text_fail_in_body(const pbx_text_parser *parser, const char *at, char closer);
PBX_COLD _Noreturn void pbx_text_fail_too_deep(const pbx_text_parser *parser, const char *at);

// ---- Names of fields (parse_name.c)

// Reads the name of a field or extension of `type`. `*field` is NULL if there is none: then `*name` is the name.
const char *pbx_text_read_field_name(pbx_text_parser *parser, const char *at, const pbx_type *type,
                                     const pbx_field **field, pbx_str *name);

// Passes if the field with this name may be skipped.
void pbx_text_check_unknown(const pbx_text_parser *parser, const char *at, pbx_str name);

// The type that an Any's URL names. Fails if there is none.
const pbx_type *pbx_text_any_type(const pbx_text_parser *parser, const char *at, pbx_str url);

// ---- Values (parse_scalar.c)

// The value of a numeric field, as in pbx_value.
const char *pbx_text_read_bits(const pbx_text_parser *parser, const char *at, const pbx_field *field, uint64_t *bits);

// ---- Fields without a schema (skip.c)

// Takes what follows a field's name, up to any separator, in a message at `depth`. Adds its values to `*count`.
const char *pbx_text_skip_field(pbx_text_parser *parser, const char *at, unsigned depth, size_t *count);

// field = name ... [ ";" | "," ]
PBX_INLINE const char *pbx_text_skip_separator(const pbx_text_parser *parser, const char *at) {
  const char c = pbx_text_peek(parser, at);
  return PBX_UNLIKELY(c == ';' || c == ',') ? pbx_text_step(parser, at) : at;
}

// Takes what follows an element of a list, and says whether another one is next.
PBX_INLINE bool pbx_text_continues_list(const pbx_text_parser *parser, const char **at) {
  const char c = pbx_text_peek(parser, *at);
  if (c != ',' && c != ']') pbx_text_fail_expected(parser, *at, "\",\" or \"]\"");
  *at = pbx_text_step(parser, *at);
  return c == ',';
}

#endif
