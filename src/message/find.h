// Finds one field in one level of a message, as a view would, without resolving the others.
#ifndef PBX_MESSAGE_FIND_H
#define PBX_MESSAGE_FIND_H

#include "message/view.h"

// Each checks every record of the level, but nothing inside the values. `depth` is that of `message`.

// For a singular field. False if it is absent, as a zero without presence is.
bool pbx_find_field(pbx_ctx *ctx, const pbx_field *field, pbx_value message, unsigned depth, pbx_value *value);

// The member that is set, or NULL.
const pbx_field *pbx_find_member(pbx_ctx *ctx, const pbx_oneof *oneof, pbx_value message, unsigned depth,
                                 pbx_value *value);

// A negative index counts from the end.
bool pbx_find_element(pbx_ctx *ctx, const pbx_field *field, int64_t index, pbx_value message, unsigned depth,
                      pbx_value *value);
bool pbx_find_key(pbx_ctx *ctx, const pbx_field *map, pbx_value key, pbx_value message, unsigned depth,
                  pbx_value *value);

// ---- One scan of a level for many paths

enum { PBX_INDEX_BUCKETS = 64, PBX_MOST_INDEXES = 6 };

// Where the records of a level lie, by the low bits of their field numbers.
typedef struct {
  pbx_bytes level;
  uint64_t used; // a bit for each bucket
  uint32_t first[PBX_INDEX_BUCKETS], end[PBX_INDEX_BUCKETS];
} pbx_level_index;

// Levels are known by their address, so set `count` to 0 first, and whenever the bytes change.
typedef struct {
  size_t count;
  pbx_level_index levels[PBX_MOST_INDEXES];
} pbx_level_indexes;

// The part of `message` that holds all that decides the value of `field`. Checks every record of the level, once.
pbx_value pbx_narrow_level(pbx_ctx *ctx, pbx_level_indexes *indexes, const pbx_field *field, pbx_value message,
                           unsigned depth);

#endif
