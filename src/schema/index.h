// A hash table whose nodes lie inside their owners, and which may hold a key many times. All zeros is empty.
//
// Removing a node takes constant time and cannot fail, which is what lets the pool undo a change.
#ifndef PBX_SCHEMA_INDEX_H
#define PBX_SCHEMA_INDEX_H

#include "base/context.h"

// The key is `name` and `number` together.
typedef struct pbx_index_node pbx_index_node;
struct pbx_index_node {
  pbx_str name;
  uint32_t number;
  uint32_t hash;
  pbx_index_node *next;
  pbx_index_node **link; // what points to this node; NULL while it is in no index
};

// Its address seeds the hash, so it must not be moved.
typedef struct {
  pbx_index_node **buckets; // from the host
  size_t bucket_count, count;
} pbx_index;

void pbx_index_add(pbx_ctx *ctx, pbx_index *index, pbx_index_node *node);
void pbx_index_remove(pbx_index *index, pbx_index_node *node);

// The nodes with one key, in no particular order, and then NULL.
pbx_index_node *pbx_index_first(const pbx_index *index, pbx_str name, uint32_t number);
pbx_index_node *pbx_index_next(const pbx_index_node *node);

#endif
