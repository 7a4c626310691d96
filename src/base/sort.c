#include "base/sort.h"

#include "base/arena.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_comparison *compare;
  size_t item_size;
  size_t spare_size;
  uint8_t *spare; // holds the first half during a merge; allocated by the first one
} merge_sorter;

static void merge_sort(merge_sorter *sorter, uint8_t *items, size_t count) {
  if (count < 2) return;
  const size_t size = sorter->item_size;
  uint8_t *const middle = items + count / 2 * size;
  merge_sort(sorter, items, count / 2);
  merge_sort(sorter, middle, count - count / 2);
  if (sorter->compare(middle - size, middle) <= 0) return;

  pbx_tick(sorter->ctx);
  if (!sorter->spare) sorter->spare = pbx_alloc(sorter->ctx, sorter->spare_size);
  const uint8_t *left = memcpy(sorter->spare, items, count / 2 * size);
  const uint8_t *right = middle;
  const uint8_t *const left_end = left + count / 2 * size;
  const uint8_t *const right_end = items + count * size;
  for (; left < left_end && right < right_end; items += size) {
    const uint8_t **smaller = sorter->compare(left, right) <= 0 ? &left : &right;
    memcpy(items, *smaller, size);
    *smaller += size;
  }
  memcpy(items, left, (size_t)(left_end - left));
}

void pbx_sort(pbx_ctx *ctx, void *items, size_t count, size_t item_size, pbx_comparison *compare) {
  pbx_arena *arena = pbx_use_arena(ctx, &ctx->scratch);
  const pbx_mark mark = pbx_mark_arena(ctx);
  merge_sorter sorter = {ctx, compare, item_size, count / 2 * item_size, NULL};
  merge_sort(&sorter, items, count);
  pbx_rewind(ctx, mark);
  pbx_use_arena(ctx, arena);
}
