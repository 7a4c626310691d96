// The package and the imports of a .proto file, found without parsing it. They tell a loader which other files to read,
// and what to call this one.
#ifndef PBX_COMPILER_OUTLINE_H
#define PBX_COMPILER_OUTLINE_H

#include "base/arena.h"

typedef struct {
  pbx_str name;
  pbx_str quoted; // where the name stands in the text
} pbx_outline_import;

typedef struct {
  pbx_str text; // as pbx_proto_text gives it
  pbx_str package;
  PBX_LIST(pbx_outline_import) imports;
} pbx_outline;

// Stops quietly at text that does not compile, since the parser will say more about it.
pbx_outline pbx_outline_proto(pbx_ctx *ctx, pbx_bytes saved);

#endif
