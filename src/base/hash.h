// A hash table from runs of bytes to pointers. All zeros is an empty table.
//
// It grows in the current arena and borrows its keys. It has no order: keep a list beside it for that.
#ifndef PBX_BASE_HASH_H
#define PBX_BASE_HASH_H

#include "base/context.h"

typedef struct {
  pbx_str key;
  void *value; // NULL in a free entry
  size_t hash;
} pbx_hash_entry;

typedef struct {
  pbx_hash_entry *entries;
  size_t count, capacity;
  uint64_t seed; // taken from an address, so that input cannot be prepared to collide
} pbx_hash_table;

// The same on every platform.
uint64_t pbx_hash(pbx_bytes bytes, uint64_t seed);

// NULL if the key is absent.
void *pbx_hash_get(const pbx_hash_table *table, pbx_str key);

// Adds the key unless it is there. Returns the value that it had, or NULL if it is new. `value` is not NULL.
void *pbx_hash_add(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, const void *value);

// Adds the key, or replaces both it and its value.
void pbx_hash_put(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, const void *value);
void pbx_hash_remove(pbx_hash_table *table, pbx_str key);

// After this, adding `extra` keys cannot fail.
void pbx_hash_reserve(pbx_ctx *ctx, pbx_hash_table *table, size_t extra);

#endif
