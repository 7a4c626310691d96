// Reads .proto files from disk, with all that they import.
#ifndef PBX_STREAM_PROTO_TREE_H
#define PBX_STREAM_PROTO_TREE_H

#include "compiler/outline.h"

typedef struct pbx_disk_proto pbx_disk_proto;
struct pbx_disk_proto {
  pbx_str path;     // absolute, with / between its parts
  pbx_str identity; // the same for every path that leads to this file
  pbx_bytes saved;
  pbx_outline outline;
  pbx_disk_proto **imports;     // in step with the outline's; NULL for one that is not on disk
  const pbx_disk_proto *origin; // the file that was asked for and led here, which may be this one
  pbx_str own_name;             // if it was asked for: its path from the likeliest import root
  pbx_str import_name;          // if it is imported: as the first import spells it
  pbx_str name;                 // for the loader to set
};

typedef struct {
  PBX_LIST(pbx_disk_proto *) files; // those that were asked for come first
  PBX_LIST(pbx_str) roots;          // absolute, each with a final /
  pbx_bytes descriptor_set;         // instead of `files`, if the path is one
  bool is_folder;
} pbx_proto_tree;

// `path` is a file or a folder, here or below one of `roots`, which is a list like PATH. The result is in the arena.
pbx_proto_tree pbx_read_proto_tree(pbx_ctx *ctx, pbx_str path, pbx_str roots);

// Fails with the cure, if `saved` is gzip or the like. buf writes descriptor sets that way.
void pbx_refuse_compressed_schema(pbx_ctx *ctx, pbx_str name, pbx_bytes saved);

// Whether `name` is a path that leads only downwards. No other import is looked for on disk.
bool pbx_is_plain_import(pbx_str name);

#endif
