// Errors in a .proto file, which show the line that they are about.
#ifndef PBX_SCHEMA_DIAGNOSTIC_H
#define PBX_SCHEMA_DIAGNOSTIC_H

#include "base/source.h"

// Fails as pbx_fail_at does, and adds two lines: that of the source, and a caret under the place.
PBX_COLD _Noreturn void pbx_fail_in_proto(pbx_ctx *ctx, const pbx_source *source, size_t offset, const char *format,
                                          ...) PBX_PRINTF(4, 5);

#endif
