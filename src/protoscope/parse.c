// Writes the bytes that Protoscope's tokens stand for. It checks the notation, and nothing about the result.
#include "base/arena.h"
#include "protoscope/lexer.h"
#include "protoscope/protoscope.h"

static pbx_scope_token scope_parse_tokens(pbx_scope_lexer *lexer, pbx_builder *builder, unsigned depth);

static void scope_write_varint(pbx_ctx *ctx, pbx_buffer *out, uint64_t value, size_t padding) {
  if (padding) pbx_check_length(ctx, (uint64_t)out->size + padding, "the result");
  uint8_t *to = pbx_put_varint(pbx_reserve(ctx, out, PBX_MAX_VARINT_SIZE + padding), value);
  if (padding) {
    memset(to, 0x80, padding - 1);
    to[-1] |= 0x80;
    to[padding - 1] = 0;
  }
  pbx_commit(out, to + padding);
}

static void scope_write_tag(pbx_ctx *ctx, pbx_buffer *out, const pbx_scope_token *tag, pbx_wire_type wire_type,
                            size_t padding) {
  const uint64_t bits = tag->bits | wire_type;
  scope_write_varint(ctx, out, tag->is_zigzag ? pbx_zigzag(bits) : bits, padding);
}

static void scope_refuse_long_form(const pbx_scope_lexer *lexer, const pbx_scope_token *token) {
  if (token->is_long_form)
    pbx_scope_fail(lexer, token->start, "long-form must come before a varint, a tag, \"{\" or the \"}\" of a group");
}

static void scope_write_number(const pbx_scope_lexer *lexer, pbx_buffer *out, const pbx_scope_token *token) {
  if (token->wire_type == PBX_WIRE_VARINT) {
    scope_write_varint(lexer->ctx, out, token->is_zigzag ? pbx_zigzag(token->bits) : token->bits, token->padding);
    return;
  }
  scope_refuse_long_form(lexer, token);
  pbx_commit(out, pbx_put_number(pbx_reserve(lexer->ctx, out, sizeof token->bits), token->wire_type, token->bits));
}

// Returns the closing brace.
static pbx_scope_token scope_parse_braced(pbx_scope_lexer *lexer, pbx_builder *builder, const pbx_scope_token *opening,
                                          unsigned depth) {
  if (depth == PBX_MAX_DEPTH)
    pbx_scope_fail(lexer, opening->start,
                   pbx_format(lexer->ctx, "nesting is deeper than %d levels", PBX_MAX_DEPTH).data);
  const pbx_scope_token closing = scope_parse_tokens(lexer, builder, depth + 1);
  if (closing.kind != PBX_SCOPE_CLOSE) pbx_scope_fail(lexer, opening->start, "this brace is not closed");
  if (opening->kind == PBX_SCOPE_OPEN) scope_refuse_long_form(lexer, &closing);
  return closing;
}

// "{" tokens "}"
static void scope_parse_prefixed(pbx_scope_lexer *lexer, pbx_builder *builder, const pbx_scope_token *opening,
                                 unsigned depth) {
  pbx_ctx *ctx = lexer->ctx;
  if (opening->padding == 0) {
    const pbx_open open = pbx_open_length(ctx, builder);
    scope_parse_braced(lexer, builder, opening, depth);
    pbx_close_len(ctx, builder, open);
    return;
  }
  // A builder writes only the shortest lengths, so this body gets one of its own.
  pbx_builder inner = {0};
  scope_parse_braced(lexer, &inner, opening, depth);
  const pbx_bytes body = pbx_buffer_bytes(pbx_builder_finish(ctx, &inner));
  scope_write_varint(ctx, &builder->out, body.size, opening->padding);
  pbx_append_bytes(ctx, &builder->out, body);
  pbx_buffer_free(ctx, &inner.out);
}

// Returns the token that ends them: a closing brace, or the end of the text.
static pbx_scope_token scope_parse_tokens(pbx_scope_lexer *lexer, pbx_builder *builder, unsigned depth) {
  pbx_ctx *ctx = lexer->ctx;
  pbx_scope_token previous = {.kind = PBX_SCOPE_END};
  for (;;) {
    const pbx_scope_token token = pbx_scope_next(lexer);
    if (previous.kind == PBX_SCOPE_TAG)
      scope_write_tag(ctx, &builder->out, &previous, token.wire_type, previous.padding);
    switch (token.kind) {
    case PBX_SCOPE_END: scope_refuse_long_form(lexer, &token); return token;
    case PBX_SCOPE_CLOSE: return token;
    case PBX_SCOPE_TAG: break;
    case PBX_SCOPE_NUMBER: scope_write_number(lexer, &builder->out, &token); break;
    case PBX_SCOPE_OPEN: scope_parse_prefixed(lexer, builder, &token, depth); break;
    case PBX_SCOPE_BYTES:
      scope_refuse_long_form(lexer, &token);
      pbx_append_bytes(ctx, &builder->out, pbx_buffer_bytes(&lexer->bytes));
      break;
    case PBX_SCOPE_OPEN_GROUP:
      scope_refuse_long_form(lexer, &token);
      if (previous.kind != PBX_SCOPE_TAG)
        pbx_scope_fail(lexer, token.start, "a group needs a tag before it, as in 1: !{}");
      scope_write_tag(ctx, &builder->out, &previous, PBX_WIRE_EGROUP,
                      scope_parse_braced(lexer, builder, &token, depth).padding);
      break;
    }
    previous = token;
  }
}

void pbx_parse_protoscope(pbx_ctx *ctx, pbx_builder *builder, const pbx_source *source) {
  const pbx_str text = source->text;
  const char line_end = memchr(text.data, '\n', text.size) ? '\n' : '\r';
  pbx_scope_lexer lexer = {ctx, source, text.data, text.data + text.size, line_end, {0}};
  const pbx_scope_token last = scope_parse_tokens(&lexer, builder, 0);
  if (last.kind == PBX_SCOPE_CLOSE) pbx_scope_fail(&lexer, last.start, "this brace closes nothing");
  pbx_buffer_free(ctx, &lexer.bytes);
}
