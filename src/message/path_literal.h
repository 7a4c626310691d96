// The literals in a path's brackets. They are written as in JSON, and take their type from the field that they meet.
#ifndef PBX_MESSAGE_PATH_LITERAL_H
#define PBX_MESSAGE_PATH_LITERAL_H

#include "message/path.h"

typedef struct {
  pbx_str text; // the whole path
  size_t at;
} pbx_path_reader;

typedef struct {
  pbx_str written;
  pbx_str content; // without quotes and escapes
  bool is_quoted;
} pbx_path_literal;

// A quoted string, or a run of the characters that numbers and words have, which may be empty.
pbx_path_literal pbx_read_path_literal(pbx_ctx *ctx, pbx_path_reader *in);

static inline bool pbx_path_literal_is(const pbx_path_literal *literal, const char *word) {
  return !literal->is_quoted && pbx_str_is(literal->content, word);
}

// Fails unless `field`, which is not a message, can hold the literal. `role` is its name in the error.
pbx_value pbx_path_literal_value(pbx_ctx *ctx, pbx_str path, const pbx_path_literal *literal, const pbx_field *field,
                                 const char *role);

#endif
