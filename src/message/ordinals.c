#include "message/ordinals.h"

#include "base/arena.h"
#include "base/hash.h"

enum { ORDINALS_FIRST_CAPACITY = 16 };

// The number's entry, or the free one where it would go.
static pbx_ordinal *find_ordinal(const pbx_ordinals *ordinals, uint32_t number) {
  for (size_t at = (size_t)pbx_hash((pbx_bytes){(const uint8_t *)&number, sizeof number}, ordinals->seed);; at++) {
    pbx_ordinal *entry = &ordinals->next[at & (ordinals->capacity - 1)];
    if (entry->number == number || entry->number == 0) return entry;
  }
}

// The seed is an address, so that input cannot be prepared to collide.
static void resize_ordinals(pbx_ctx *ctx, pbx_ordinals *ordinals, size_t capacity) {
  const pbx_ordinals old = *ordinals;
  pbx_ordinal *entries = PBX_NEW_ARRAY(ctx, pbx_ordinal, capacity);
  *ordinals = (pbx_ordinals){entries, old.count, capacity, (uintptr_t)entries};
  for (size_t i = 0; i < old.capacity; i++)
    if (old.next[i].number) *find_ordinal(ordinals, old.next[i].number) = old.next[i];
}

pbx_ordinals pbx_ordinals_of(pbx_ctx *ctx, pbx_records records) {
  pbx_ordinals ordinals = {0};
  resize_ordinals(ctx, &ordinals, ORDINALS_FIRST_CAPACITY);
  for (pbx_record record; pbx_next_record(ctx, &records, &record);) {
    pbx_tick(ctx);
    pbx_ordinal *entry = find_ordinal(&ordinals, pbx_tag_number(record.tag));
    if (entry->total++ > 0) continue;
    entry->number = pbx_tag_number(record.tag);
    if (++ordinals.count > ordinals.capacity / 8 * 7) resize_ordinals(ctx, &ordinals, ordinals.capacity * 2);
  }
  return ordinals;
}

pbx_ordinal pbx_take_ordinal(pbx_ordinals *ordinals, uint32_t tag) {
  pbx_ordinal *entry = find_ordinal(ordinals, pbx_tag_number(tag));
  return (pbx_ordinal){entry->number, entry->index++, entry->total};
}
