// A stable sort that takes its memory from the context, which qsort does not.
#ifndef PBX_BASE_SORT_H
#define PBX_BASE_SORT_H

#include "base/context.h"

typedef int pbx_comparison(const void *a, const void *b);

// Linear when the items are in order already.
void pbx_sort(pbx_ctx *ctx, void *items, size_t count, size_t item_size, pbx_comparison *compare);

#define PBX_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
