// The tokens of Protoscope. A "long-form:N" is not a token here, but a part of the one that follows it.
#ifndef PBX_PROTOSCOPE_LEXER_H
#define PBX_PROTOSCOPE_LEXER_H

#include "base/buffer.h"
#include "base/source.h"
#include "wire/wire.h"

typedef enum {
  PBX_SCOPE_END,
  PBX_SCOPE_BYTES,  // "string" or `hex`
  PBX_SCOPE_NUMBER, // of any wire type, or a tag that states its own
  PBX_SCOPE_TAG,    // "1:", whose wire type comes from the next token
  PBX_SCOPE_OPEN,
  PBX_SCOPE_OPEN_GROUP,
  PBX_SCOPE_CLOSE,
} pbx_scope_token_kind;

typedef struct {
  pbx_scope_token_kind kind;
  pbx_wire_type wire_type; // what it gives a tag before it
  uint64_t bits;           // of a number; of a tag, with the wire type still 0
  bool is_zigzag;          // `bits` are yet to be encoded
  bool is_long_form;
  size_t padding;    // the N of long-form:N
  const char *start; // with the long-form
} pbx_scope_token;

typedef struct {
  pbx_ctx *ctx;
  const pbx_source *source;
  const char *at, *end;
  char line_end;    // LF, or CR in a text that has none
  pbx_buffer bytes; // of the last PBX_SCOPE_BYTES
} pbx_scope_lexer;

pbx_scope_token pbx_scope_next(pbx_scope_lexer *lexer);

PBX_COLD _Noreturn void pbx_scope_fail(const pbx_scope_lexer *lexer, const char *at, const char *reason);

#endif
