// Serialized FileDescriptorSets, in and out.
#ifndef PBX_SCHEMA_DESCRIPTOR_SET_H
#define PBX_SCHEMA_DESCRIPTOR_SET_H

#include "base/buffer.h"
#include "schema/pool.h"

// Reads one serialized FileDescriptorProto.
const pbx_frontend *pbx_descriptor_frontend(void);

// Whether `bytes` are meant as a descriptor set, though perhaps a damaged one, and not as .proto text.
bool pbx_is_descriptor_set(pbx_bytes bytes);

typedef struct {
  pbx_file_source *items; // in the context's arena, pointing into the set
  size_t count;
} pbx_file_sources;

// The files of a set, in its order, ready for pbx_pool_add. Fails if there are none, or if two differ under one name.
pbx_file_sources pbx_split_descriptor_set(pbx_ctx *ctx, pbx_bytes set);

// Appends a set of `files` and all that they import, each after its imports, without the options of source retention.
void pbx_write_descriptor_set(pbx_ctx *ctx, pbx_buffer *out, pbx_file_list files, bool with_comments);

// Appends one FileDescriptorProto.
void pbx_write_file_descriptor(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file, bool with_comments);

// Whether two files have the same descriptor, apart from their names and comments.
bool pbx_files_are_alike(pbx_ctx *ctx, const pbx_file *a, const pbx_file *b);

#endif
