// The .proto compiler, as the pool sees it: a frontend that parses text and interprets its options.
#ifndef PBX_COMPILER_COMPILER_H
#define PBX_COMPILER_COMPILER_H

#include "schema/descriptor_set.h"

enum { PBX_MAX_PROTO_MEGABYTES = 64 };

const pbx_frontend *pbx_proto_frontend(void);

// The text of a .proto file, however it was saved: UTF-8 without a byte order mark. Fails past the limit on size.
pbx_str pbx_proto_text(pbx_ctx *ctx, pbx_str name, pbx_bytes saved);

// The files of a descriptor set, or else the one file of .proto text, ready for pbx_pool_add. If `name` is absent, text
// gets a name that is made from it.
pbx_file_sources pbx_sources_of(pbx_ctx *ctx, pbx_str name, pbx_bytes source);

// Adds the files in an open change. Returns the name of the last one that no other imports, which lies in `files`.
pbx_str pbx_add_sources(pbx_ctx *ctx, pbx_pool *pool, pbx_file_sources files);

#endif
