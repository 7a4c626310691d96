// Tells each record of one level its place among those that have its number, which is how a raw step names it.
//
// The counts live in the arena, in memory that grows with the level's distinct numbers.
#ifndef PBX_MESSAGE_ORDINALS_H
#define PBX_MESSAGE_ORDINALS_H

#include "message/records.h"

typedef struct {
  uint32_t number;       // on the wire; never 0
  uint32_t index, total; // of the records that have it
} pbx_ordinal;

// A hash table with small entries, since each of them may stand for only a few bytes of the message.
typedef struct {
  pbx_ordinal *next; // for each number; all zeros in a free entry
  size_t count, capacity;
  uint64_t seed;
} pbx_ordinals;

pbx_ordinals pbx_ordinals_of(pbx_ctx *ctx, pbx_records records);

// Call it once for each record, in their order. `tag` is as on the wire.
pbx_ordinal pbx_take_ordinal(pbx_ordinals *ordinals, uint32_t tag);

#endif
