// Splits .proto text into tokens, one at a time. Keywords are ordinary names: only their place makes them special.
#ifndef PBX_COMPILER_LEXER_H
#define PBX_COMPILER_LEXER_H

#include "schema/diagnostic.h"
#include "text/literal.h"

typedef enum {
  PBX_PROTO_END,
  PBX_PROTO_NAME,
  PBX_PROTO_NUMBER,
  PBX_PROTO_STRING,
  PBX_PROTO_SYMBOL
} pbx_proto_token_kind;

typedef struct {
  pbx_proto_token_kind kind;
  pbx_str text; // as it stands in the source
  pbx_number_literal number;
} pbx_proto_token;

typedef struct {
  pbx_ctx *ctx;
  pbx_source source;
  pbx_proto_token token; // the next one to be read
  pbx_str previous;      // the text of the token before it; empty at the start
  bool follows_comment;  // there is a comment between the two
  pbx_buffer string;     // the value of `token`, if it is a string
} pbx_proto_lexer;

// Reads the first token. The text is shorter than 4 GB.
void pbx_proto_start(pbx_proto_lexer *lexer, pbx_ctx *ctx, pbx_source source);
void pbx_proto_advance(pbx_proto_lexer *lexer);

// The end of the comment that starts at `at`: after its line feed or its "*/". NULL if a block comment is not closed.
const char *pbx_proto_comment_end(const char *at, const char *end);

static inline uint32_t pbx_proto_offset(const pbx_proto_lexer *lexer) {
  return (uint32_t)(lexer->token.text.data - lexer->source.text.data);
}

// The spaces and comments before the token.
static inline pbx_str pbx_proto_gap(const pbx_proto_lexer *lexer) {
  return pbx_str_between(lexer->previous.data + lexer->previous.size, lexer->token.text.data);
}

// ---- Reading by the grammar. "at" looks at the token, "accept" takes it if it fits, and "expect" fails unless it
// does.

static inline bool pbx_proto_at(const pbx_proto_lexer *lexer, char symbol) {
  return lexer->token.kind == PBX_PROTO_SYMBOL && lexer->token.text.data[0] == symbol;
}

PBX_INLINE bool pbx_proto_at_word(const pbx_proto_lexer *lexer, const char *word) {
  const size_t size = strlen(word);
  return lexer->token.text.size == size && memcmp(lexer->token.text.data, word, size) == 0;
}

static inline bool pbx_proto_accept(pbx_proto_lexer *lexer, char symbol) {
  if (!pbx_proto_at(lexer, symbol)) return false;
  pbx_proto_advance(lexer);
  return true;
}

PBX_INLINE bool pbx_proto_accept_word(pbx_proto_lexer *lexer, const char *word) {
  if (!pbx_proto_at_word(lexer, word)) return false;
  pbx_proto_advance(lexer);
  return true;
}

// `wanted` completes "expected ...", here and below.
PBX_COLD _Noreturn void pbx_proto_fail_expecting(const pbx_proto_lexer *lexer, const char *wanted, const char *advice);
PBX_COLD _Noreturn void pbx_proto_fail_missing(const pbx_proto_lexer *lexer, char symbol);

static inline void pbx_proto_expect(pbx_proto_lexer *lexer, char symbol) {
  if (!pbx_proto_accept(lexer, symbol)) pbx_proto_fail_missing(lexer, symbol);
}

pbx_str pbx_proto_expect_name(pbx_proto_lexer *lexer, const char *wanted);

// [ "." ] name { "." name }, without the spaces that may stand between the parts.
pbx_str pbx_proto_expect_full_name(pbx_proto_lexer *lexer, const char *wanted);

// One or more strings in a row, joined in the arena.
pbx_str pbx_proto_expect_string(pbx_proto_lexer *lexer, const char *wanted);

// A minus sign is allowed only if `is_signed`.
int32_t pbx_proto_expect_int32(pbx_proto_lexer *lexer, bool is_signed, const char *wanted);

// Fails at the token.
#define PBX_PROTO_FAIL(lexer, ...)                                                                                     \
  pbx_fail_in_proto((lexer)->ctx, &(lexer)->source, pbx_proto_offset(lexer), __VA_ARGS__)

#endif
