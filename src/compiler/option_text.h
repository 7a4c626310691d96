// Reads the serialized options of a declaration back: their type, and their spelling in .proto text.
#ifndef PBX_COMPILER_OPTION_TEXT_H
#define PBX_COMPILER_OPTION_TEXT_H

#include "base/arena.h"
#include "compiler/spelling.h"

// The type under which to read `options`, which belong to an element of `file`. Unrelated files often give their custom
// options the same number, so this is not always the pool's FieldOptions or the like.
const pbx_type *pbx_type_of_options(pbx_ctx *ctx, const pbx_file *file, pbx_element_kind kind, pbx_bytes options);

typedef PBX_LIST(pbx_str) pbx_option_texts;

// "name = value" for each option, in the order of their numbers. `options` may be NULL. An option that no known file
// declares has no spelling, and is left out.
pbx_option_texts pbx_spell_options(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_element_kind kind,
                                   const pbx_options_def *options);

#endif
