// The files that a pattern such as logs/2026-??-*.pb names.
//
// Within a name, * matches any characters, ? matches one, and [a-z] or [!a-z] one of a set. A part that is just **
// matches any number of folders. Wildcards pass over names that start with a dot.
#ifndef PBX_STREAM_GLOB_H
#define PBX_STREAM_GLOB_H

#include "base/arena.h"

typedef PBX_LIST(pbx_str) pbx_disk_paths;

// In name order, without folders. A file whose own name is `pattern` is the only match. Fails if there is none.
pbx_disk_paths pbx_glob(pbx_ctx *ctx, pbx_str pattern);

#endif
