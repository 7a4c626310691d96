// Scans the tokens of .proto text, and words the errors about them.
#include "compiler/lexer.h"

#include "base/arena.h"
#include "base/utf8.h"
#include "schema/schema.h"

#include <inttypes.h>

#define PROTO_FAIL_AT(lexer, at, ...)                                                                                  \
  pbx_fail_in_proto((lexer)->ctx, &(lexer)->source, (size_t)((at) - (lexer)->source.text.data), __VA_ARGS__)

// ---- Characters that do not belong

// What word processors, web pages and East Asian keyboards put in the place of ASCII.
static const char *proto_advice_on_character(uint32_t code_point) {
  static const struct {
    uint32_t first, last;
    const char *advice;
  } lookalikes[] = {
      {0x2018, 0x201F, " is a typographic quote; use a straight one (\")"},
      {0x2010, 0x2015, " is a typographic dash; use a minus sign (-)"},
      {0x2212, 0x2212, " is a typographic dash; use a minus sign (-)"},
      {0x00A0, 0x00A0, " is a no-break space; use a plain space"},
      {0x202F, 0x202F, " is a no-break space; use a plain space"},
      {0x2000, 0x200A, " is a typographic space; use a plain space"},
      {0x3000, 0x3000, " is a typographic space; use a plain space"},
      {0x200B, 0x200F, " is an invisible character; delete it"},
      {0xFEFF, 0xFEFF, " is a byte order mark, which belongs only at the start of a file"},
      {0xFF01, 0xFF5E, " is a full-width character; use its ASCII form"},
  };
  for (size_t i = 0; i < PBX_COUNT(lookalikes); i++)
    if (code_point >= lookalikes[i].first && code_point <= lookalikes[i].last) return lookalikes[i].advice;
  return code_point < 0x80 ? " is a control character; delete it" : " is allowed only in comments and strings";
}

static PBX_COLD _Noreturn void proto_fail_on_character(const pbx_proto_lexer *lexer, const char *at, const char *end) {
  uint32_t code_point;
  if (!pbx_utf8_decode((const uint8_t *)at, (const uint8_t *)end, &code_point))
    PROTO_FAIL_AT(lexer, at, "the byte 0x%02X is neither ASCII nor UTF-8", (unsigned)(uint8_t)*at);
  PROTO_FAIL_AT(lexer, at, "U+%04" PRIX32 "%s", code_point, proto_advice_on_character(code_point));
}

// ---- Scanning

const char *pbx_proto_comment_end(const char *at, const char *end) {
  const char *body = at + 2;
  if (at[1] == '/') {
    const char *line_feed = memchr(body, '\n', (size_t)(end - body));
    return line_feed ? line_feed + 1 : end;
  }
  for (; end - body >= 2; body++)
    if (body[0] == '*' && body[1] == '/') return body + 2;
  return NULL;
}

static const char *proto_skip_comment(const pbx_proto_lexer *lexer, const char *start, const char *end) {
  const char *after = pbx_proto_comment_end(start, end);
  if (!after) PROTO_FAIL_AT(lexer, start, "the comment is not closed with \"*/\"");
  if (start[1] == '*')
    for (const char *at = start + 2; at + 1 < after; at++)
      if (at[0] == '/' && at[1] == '*') PROTO_FAIL_AT(lexer, at, "\"/*\" cannot stand inside a block comment");
  return after;
}

static const char *proto_skip_gap(pbx_proto_lexer *lexer, const char *at, const char *end) {
  lexer->follows_comment = false;
  for (;;) {
    while (at < end && pbx_is_space(*at)) at++;
    if (end - at < 2 || at[0] != '/' || (at[1] != '/' && at[1] != '*')) return at;
    lexer->follows_comment = true;
    at = proto_skip_comment(lexer, at, end);
    pbx_tick(lexer->ctx);
  }
}

static const char *proto_end_of_literal(const pbx_proto_lexer *lexer, pbx_scan scan) {
  if (scan.problem) PROTO_FAIL_AT(lexer, scan.end, "%s", scan.problem);
  return scan.end;
}

// Sets the kind of the token that starts at `at`, and returns its end.
static const char *proto_scan_token(pbx_proto_lexer *lexer, const char *at, const char *end) {
  pbx_proto_token *token = &lexer->token;
  if (at == end) {
    token->kind = PBX_PROTO_END;
  } else if (pbx_is_name_start(*at)) {
    token->kind = PBX_PROTO_NAME;
    while (at < end && pbx_is_name_part(*at)) at++;
  } else if (pbx_starts_number(at, end)) {
    token->kind = PBX_PROTO_NUMBER;
    at = proto_end_of_literal(lexer, pbx_scan_number(at, end, &token->number));
    if (token->number.has_suffix) PROTO_FAIL_AT(lexer, at - 1, "a number in a .proto file takes no \"f\"");
  } else if (*at == '"' || *at == '\'') {
    token->kind = PBX_PROTO_STRING;
    lexer->string.size = 0;
    at = proto_end_of_literal(lexer, pbx_scan_string(lexer->ctx, at, end, PBX_PROTO_FILE_STRING, &lexer->string));
  } else {
    if (*at == '#') PROTO_FAIL_AT(lexer, at, "a comment starts with \"//\", not \"#\"");
    if ((uint8_t)*at < ' ' || (uint8_t)*at > '~') proto_fail_on_character(lexer, at, end);
    token->kind = PBX_PROTO_SYMBOL;
    at++;
  }
  return at;
}

void pbx_proto_advance(pbx_proto_lexer *lexer) {
  const char *end = lexer->source.text.data + lexer->source.text.size;
  lexer->previous = lexer->token.text;
  const char *start = proto_skip_gap(lexer, lexer->previous.data + lexer->previous.size, end);
  lexer->token.text = pbx_str_between(start, proto_scan_token(lexer, start, end));
  pbx_tick(lexer->ctx);
}

void pbx_proto_start(pbx_proto_lexer *lexer, pbx_ctx *ctx, pbx_source source) {
  *lexer = (pbx_proto_lexer){.ctx = ctx, .source = source, .token.text = {source.text.data, 0}};
  const char *zero = memchr(source.text.data, '\0', source.text.size);
  if (zero) PROTO_FAIL_AT(lexer, zero, ".proto text cannot hold a zero byte");
  pbx_proto_advance(lexer);
}

// ---- Reading by the grammar

void pbx_proto_fail_expecting(const pbx_proto_lexer *lexer, const char *wanted, const char *advice) {
  const pbx_proto_token *token = &lexer->token;
  if (token->kind == PBX_PROTO_END)
    PROTO_FAIL_AT(lexer, pbx_proto_gap(lexer).data, "expected %s, but the file ends", wanted);
  const char *quote = token->kind == PBX_PROTO_STRING || token->kind == PBX_PROTO_NUMBER ? "" : "\"";
  PBX_PROTO_FAIL(lexer, "expected %s, not %s%s%s%s", wanted, quote, pbx_excerpt(lexer->ctx, token->text).data, quote,
                 advice);
}

void pbx_proto_fail_missing(const pbx_proto_lexer *lexer, char symbol) {
  const pbx_str gap = pbx_proto_gap(lexer);
  const char *advice = "";
  if (symbol == ';' && memchr(gap.data, '\n', gap.size)) {
    const pbx_position where = pbx_locate(lexer->source.text, (size_t)(gap.data - lexer->source.text.data));
    advice = pbx_format(lexer->ctx, "; is a semicolon missing at the end of line %zu?", where.line).data;
  }
  pbx_proto_fail_expecting(lexer, pbx_format(lexer->ctx, "\"%c\"", symbol).data, advice);
}

pbx_str pbx_proto_expect_name(pbx_proto_lexer *lexer, const char *wanted) {
  if (lexer->token.kind != PBX_PROTO_NAME) pbx_proto_fail_expecting(lexer, wanted, "");
  pbx_proto_advance(lexer);
  return lexer->previous;
}

static pbx_str proto_without_gaps(pbx_ctx *ctx, pbx_str name) {
  char *const copy = pbx_alloc(ctx, name.size), *to = copy;
  for (const char *at = name.data, *end = at + name.size; at < end;) {
    if (*at == '/')
      at = pbx_proto_comment_end(at, end);
    else if (pbx_is_space(*at))
      at++;
    else
      *to++ = *at++;
  }
  return pbx_str_between(copy, to);
}

pbx_str pbx_proto_expect_full_name(pbx_proto_lexer *lexer, const char *wanted) {
  const char *start = lexer->token.text.data;
  size_t size = pbx_proto_accept(lexer, '.');
  size += pbx_proto_expect_name(lexer, wanted).size;
  while (pbx_proto_accept(lexer, '.')) size += 1 + pbx_proto_expect_name(lexer, "a name after \".\"").size;
  const pbx_str name = pbx_str_between(start, pbx_proto_gap(lexer).data);
  return name.size == size ? name : proto_without_gaps(lexer->ctx, name);
}

pbx_str pbx_proto_expect_string(pbx_proto_lexer *lexer, const char *wanted) {
  if (lexer->token.kind != PBX_PROTO_STRING) pbx_proto_fail_expecting(lexer, wanted, "");
  pbx_buffer joined = {0};
  for (; lexer->token.kind == PBX_PROTO_STRING; pbx_proto_advance(lexer))
    pbx_append_bytes(lexer->ctx, &joined, pbx_buffer_bytes(&lexer->string));
  return pbx_buffer_to_arena(lexer->ctx, &joined);
}

int32_t pbx_proto_expect_int32(pbx_proto_lexer *lexer, bool is_signed, const char *wanted) {
  const bool is_negative = is_signed && pbx_proto_accept(lexer, '-');
  const pbx_number_literal number = lexer->token.number;
  if (lexer->token.kind != PBX_PROTO_NUMBER || number.form == PBX_FLOAT_LITERAL)
    pbx_proto_fail_expecting(lexer, wanted, "");
  if (number.overflows || !pbx_kind_holds(PBX_INT32, is_negative, number.magnitude))
    PBX_PROTO_FAIL(lexer, "%s%s is out of range for %s", is_negative ? "-" : "",
                   pbx_excerpt(lexer->ctx, lexer->token.text).data, wanted);
  pbx_proto_advance(lexer);
  return (int32_t)(is_negative ? -(int64_t)number.magnitude : (int64_t)number.magnitude);
}
