#include "message/index.h"

// The size that the record at `at` claims, if its tag is one byte and its size is quick to tell, or else 0.
PBX_INLINE size_t short_record_size(const uint8_t *at, size_t left) {
  const unsigned tag = at[0];
  const pbx_wire_type wire_type = pbx_tag_wire_type(tag);
  if (PBX_UNLIKELY(tag - 8 >= 0x78 || left < 2)) return 0;
  if (wire_type == PBX_WIRE_LEN) return at[1] < 0x80 ? at[1] + 2U : 0;
  if (wire_type != PBX_WIRE_VARINT) return wire_type == PBX_WIRE_I64 ? 9 : 0;
  const uint64_t stops = left > 8 ? ~pbx_load64(at + 1) & PBX_HIGH_BITS : 0;
  return stops ? pbx_trailing_zeros(stops) / 8 + 2 : 0;
}

void pbx_index_level(pbx_level_index *index, pbx_bytes level, unsigned depth) {
  uint64_t used = 0;
  uint64_t crowded = 0;
  size_t offset = 0;
  while (offset < level.size) {
    const uint8_t *at = level.data + offset;
    size_t size = short_record_size(at, level.size - offset);
    uint32_t tag = *at;
    if (size == 0) {
      pbx_reader in = {at, level.data + level.size};
      pbx_record record;
      if (!pbx_try_read_record(&in, depth, &record)) break;
      size = (size_t)(in.at - at);
      tag = record.tag;
    }
    const unsigned bucket = pbx_tag_number(tag) % PBX_INDEX_BUCKETS;
    index->last[bucket] = (uint32_t)offset;
    crowded |= used & UINT64_C(1) << bucket;
    used |= UINT64_C(1) << bucket;
    offset += size;
  }
  const uint64_t damaged = offset == level.size ? 0 : UINT64_MAX;
  index->level = level;
  index->used = used | damaged;
  index->crowded = crowded | damaged;
}
