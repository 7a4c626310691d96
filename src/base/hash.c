#include "base/hash.h"

#include "base/arena.h"

static uint64_t hash_in_word(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
  hash = (hash ^ hash >> 32) * UINT64_C(0xD6E8FEB86659FD93);
  return hash ^ hash >> 29;
}

uint64_t pbx_hash(pbx_bytes bytes, uint64_t seed) {
  const uint8_t *data = bytes.data;
  const size_t size = bytes.size;
  uint64_t hash = seed + size * UINT64_C(0xD6E8FEB86659FD93);
  if (size == 0) return hash;
  if (size < 4) return hash_in_word(hash, (uint64_t)data[0] << 16 | (uint64_t)data[size / 2] << 8 | data[size - 1]);
  if (size < 8) return hash_in_word(hash, (uint64_t)pbx_load32(data) << 32 | pbx_load32(data + size - 4));
  for (size_t at = 0; at + 8 < size; at += 8) hash = hash_in_word(hash, pbx_load64(data + at));
  return hash_in_word(hash, pbx_load64(data + size - 8));
}

static size_t hash_key(const pbx_hash_table *table, pbx_str key) {
  return (size_t)pbx_hash(pbx_as_bytes(key), table->seed);
}

// The key's entry, or the free one where it would go.
static pbx_hash_entry *find_hash_entry(const pbx_hash_table *table, pbx_str key, size_t hash) {
  for (size_t at = hash;; at++) {
    pbx_hash_entry *entry = &table->entries[at & (table->capacity - 1)];
    if (!entry->value || (entry->hash == hash && pbx_str_equal(entry->key, key))) return entry;
  }
}

void *pbx_hash_get(const pbx_hash_table *table, pbx_str key) {
  return table->count ? find_hash_entry(table, key, hash_key(table, key))->value : NULL;
}

void pbx_hash_reserve(pbx_ctx *ctx, pbx_hash_table *table, size_t extra) {
  if (table->count + extra <= table->capacity / 4 * 3) return;
  pbx_hash_table grown = *table;
  for (grown.capacity = 4; table->count + extra > grown.capacity / 4 * 3;) grown.capacity *= 2;
  grown.entries = PBX_NEW_ARRAY(ctx, pbx_hash_entry, grown.capacity);
  if (table->capacity == 0) grown.seed = (uintptr_t)grown.entries;
  for (size_t i = 0; i < table->capacity; i++) {
    const pbx_hash_entry *entry = &table->entries[i];
    if (entry->value) *find_hash_entry(&grown, entry->key, entry->hash) = *entry;
  }
  *table = grown;
}

static void *store_hash_entry(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, const void *value, bool replaces) {
  pbx_hash_reserve(ctx, table, 1);
  const size_t hash = hash_key(table, key);
  pbx_hash_entry *entry = find_hash_entry(table, key, hash);
  void *previous = entry->value;
  if (!previous) table->count++;
  if (!previous || replaces) *entry = (pbx_hash_entry){key, (void *)value, hash};
  return previous;
}

void *pbx_hash_add(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, const void *value) {
  return store_hash_entry(ctx, table, key, value, false);
}

void pbx_hash_put(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, const void *value) {
  store_hash_entry(ctx, table, key, value, true);
}

// Later entries move back over the hole, unless that would put them before their own place.
void pbx_hash_remove(pbx_hash_table *table, pbx_str key) {
  if (!pbx_hash_get(table, key)) return;
  const size_t mask = table->capacity - 1;
  size_t hole = (size_t)(find_hash_entry(table, key, hash_key(table, key)) - table->entries);
  for (size_t at = (hole + 1) & mask; table->entries[at].value; at = (at + 1) & mask) {
    if (((at - table->entries[at].hash) & mask) < ((at - hole) & mask)) continue;
    table->entries[hole] = table->entries[at];
    hole = at;
  }
  table->entries[hole].value = NULL;
  table->count--;
}
