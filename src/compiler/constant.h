// The value after the "=" of an option, and what it means for a field of a given type.
#ifndef PBX_COMPILER_CONSTANT_H
#define PBX_COMPILER_CONSTANT_H

#include "compiler/lexer.h"
#include "schema/schema.h"

typedef enum { PBX_CONSTANT_NAME, PBX_CONSTANT_NUMBER, PBX_CONSTANT_STRING, PBX_CONSTANT_MESSAGE } pbx_constant_kind;

typedef struct {
  pbx_constant_kind kind;
  bool is_negative;
  uint32_t offset;
  pbx_str text; // a name or number without its sign, a string's value, or the source between a message's braces
  pbx_number_literal number;
} pbx_constant;

pbx_constant pbx_parse_constant(pbx_proto_lexer *lexer);

// The place where a constant is used. The functions below fail if it does not fit there.
typedef struct {
  const pbx_source *source;
  const pbx_constant *value;
  pbx_kind kind;
  pbx_str option; // as the text spells it
} pbx_constant_use;

// For a numeric kind other than an enum: two's complement, or the bits of a float or a double.
uint64_t pbx_constant_bits(pbx_ctx *ctx, const pbx_constant_use *use);

// Its `text`, which must be of this kind.
pbx_str pbx_constant_text(pbx_ctx *ctx, const pbx_constant_use *use, pbx_constant_kind kind);

// For FieldDescriptorProto.default_value.
pbx_str pbx_constant_as_default(pbx_ctx *ctx, const pbx_constant_use *use);

#endif
