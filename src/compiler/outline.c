// Picks the "import" and "package" statements out of a file's tokens.
#include "compiler/outline.h"

#include "compiler/compiler.h"
#include "compiler/lexer.h"

typedef struct {
  pbx_bytes saved;
  pbx_proto_lexer lexer;
  pbx_outline outline;
} outline_reading;

static void outline_read_import(pbx_proto_lexer *lexer, pbx_outline *outline) {
  if (lexer->token.kind == PBX_PROTO_NAME) pbx_proto_advance(lexer);
  const char *start = lexer->token.text.data;
  const pbx_str name = pbx_proto_expect_string(lexer, "a file");
  PBX_PUSH(lexer->ctx, outline->imports, (pbx_outline_import){name, pbx_str_between(start, pbx_proto_gap(lexer).data)});
}

// A statement ends with a ";" or a "}" outside all braces.
static void outline_skip_statement(pbx_proto_lexer *lexer) {
  for (ptrdiff_t depth = 0; lexer->token.kind != PBX_PROTO_END;) {
    const bool may_end = pbx_proto_at(lexer, ';') || pbx_proto_at(lexer, '}');
    depth += pbx_proto_at(lexer, '{') - pbx_proto_at(lexer, '}');
    pbx_proto_advance(lexer);
    if (may_end && depth <= 0) return;
  }
}

// Just past the last place where "import" or "package" may start. In most files that is near the top.
static const char *outline_last_keyword(pbx_str text) {
  const char *last = text.data, *end = text.data + text.size;
  for (const char *at = text.data; (at = memchr(at, 'p', (size_t)(end - at))) != NULL; at++) {
    const pbx_str rest = pbx_str_between(at, end);
    const bool ends_import = at > text.data && at[-1] == 'm' && pbx_str_starts_with(rest, PBX_STR("port"));
    if (ends_import || pbx_str_starts_with(rest, PBX_STR("package"))) last = at + 1;
  }
  return last;
}

static void outline_read(pbx_ctx *ctx, void *state) {
  outline_reading *reading = state;
  pbx_proto_lexer *lexer = &reading->lexer;
  pbx_outline *outline = &reading->outline;
  outline->text = pbx_proto_text(ctx, PBX_STR(""), reading->saved);
  pbx_proto_start(lexer, ctx, (pbx_source){.text = outline->text});
  for (const char *last = outline_last_keyword(outline->text); lexer->token.text.data < last;) {
    if (pbx_proto_accept_word(lexer, "import"))
      outline_read_import(lexer, outline);
    else if (pbx_proto_accept_word(lexer, "package"))
      outline->package = pbx_proto_expect_full_name(lexer, "a package");
    outline_skip_statement(lexer);
  }
}

pbx_outline pbx_outline_proto(pbx_ctx *ctx, pbx_bytes saved) {
  outline_reading reading = {.saved = saved};
  pbx_attempt(ctx, outline_read, &reading);
  pbx_buffer_free(ctx, &reading.lexer.string);
  return reading.outline;
}
