// How a file can refer to a type or an extension: the short name that protobuf's scoping rules resolve to it.
#ifndef PBX_COMPILER_SPELLING_H
#define PBX_COMPILER_SPELLING_H

#include "schema/pool.h"

typedef struct {
  const pbx_file *file;
  pbx_hash_table symbols; // the full names that could hide another
} pbx_spelling;

// `file`, its imports, and what they import publicly.
pbx_file_list pbx_visible_files(pbx_ctx *ctx, const pbx_file *file);

pbx_spelling pbx_spelling_of(pbx_ctx *ctx, const pbx_file *file);

// `scope` is the full name of the message or service that holds the reference, or the package. The result has a leading
// dot only where nothing shorter is safe.
pbx_str pbx_spell_type(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str full_name);

// Never relative to a message, because the options of some elements are resolved from outside it.
pbx_str pbx_spell_option(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str full_name);

#endif
