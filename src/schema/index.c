#include "schema/index.h"

#include "base/hash.h"

enum { FIRST_BUCKET_COUNT = 64 };

static uint32_t hash_index_key(const pbx_index *index, pbx_str name, uint32_t number) {
  return (uint32_t)pbx_hash(pbx_as_bytes(name), (uintptr_t)index + (uint64_t)number * UINT64_C(0x9E3779B97F4A7C15));
}

static void chain_index_node(pbx_index *index, pbx_index_node *node) {
  node->link = &index->buckets[node->hash & (index->bucket_count - 1)];
  node->next = *node->link;
  if (node->next) node->next->link = &node->next;
  *node->link = node;
}

static void grow_index(pbx_ctx *ctx, pbx_index *index) {
  const pbx_index old = *index;
  const size_t bucket_count = pbx_max(old.bucket_count * 4, FIRST_BUCKET_COUNT);
  pbx_index_node **buckets = ctx->host->resize(NULL, bucket_count * sizeof(pbx_index_node *));
  if (!buckets) pbx_fail_no_memory(ctx);
  for (size_t i = 0; i < bucket_count; i++) buckets[i] = NULL;
  index->buckets = buckets;
  index->bucket_count = bucket_count;
  for (size_t i = 0; i < old.bucket_count; i++) {
    for (pbx_index_node *node = old.buckets[i]; node;) {
      pbx_index_node *next = node->next;
      chain_index_node(index, node);
      node = next;
    }
  }
  ctx->host->release(old.buckets);
}

void pbx_index_add(pbx_ctx *ctx, pbx_index *index, pbx_index_node *node) {
  if (index->count == index->bucket_count) grow_index(ctx, index);
  node->hash = hash_index_key(index, node->name, node->number);
  chain_index_node(index, node);
  index->count++;
}

void pbx_index_remove(pbx_index *index, pbx_index_node *node) {
  if (!node->link) return;
  *node->link = node->next;
  if (node->next) node->next->link = node->link;
  node->link = NULL;
  index->count--;
}

static pbx_index_node *seek_index_key(pbx_index_node *node, pbx_str name, uint32_t number, uint32_t hash) {
  while (node && !(node->hash == hash && node->number == number && pbx_str_equal(node->name, name))) node = node->next;
  return node;
}

pbx_index_node *pbx_index_first(const pbx_index *index, pbx_str name, uint32_t number) {
  if (index->count == 0) return NULL;
  const uint32_t hash = hash_index_key(index, name, number);
  return seek_index_key(index->buckets[hash & (index->bucket_count - 1)], name, number, hash);
}

pbx_index_node *pbx_index_next(const pbx_index_node *node) {
  return seek_index_key(node->next, node->name, node->number, node->hash);
}
