// Compiles .proto files from disk into a pool.
//
// A pool knows a file by one name, but on disk many names may lead to it, and one name may lead to different files.
// A file takes the name that imports it. Where that cannot be, the import is made to spell the name that the file has.
#ifndef PBX_STREAM_PROTO_LOAD_H
#define PBX_STREAM_PROTO_LOAD_H

#include "base/buffer.h"
#include "schema/pool.h"

// Which file on disk has which name in a pool. All zeros is empty; free the arena at the end.
typedef struct {
  pbx_arena arena;
  pbx_hash_table by_identity, by_name;
} pbx_loaded_protos;

// `path` and `roots` are as for pbx_read_proto_tree, and `path` is not empty. Returns the name of the file, or the path
// of a folder. A failure changes nothing.
pbx_str pbx_load_protos(pbx_ctx *ctx, pbx_pool *pool, pbx_loaded_protos *loaded, pbx_str path, pbx_str roots);

// Appends a descriptor set, with comments. `pool` only lends the imports that are not on disk.
void pbx_compile_protos(pbx_ctx *ctx, pbx_buffer *out, pbx_pool *pool, pbx_str path, pbx_str roots);

#endif
