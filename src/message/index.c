#include "message/index.h"

void pbx_index_level(pbx_level_index *index, pbx_bytes level, unsigned depth) {
  uint64_t used = 0;
  uint64_t crowded = 0;
  for (pbx_reader in = pbx_reader_of(level); in.at < in.end;) {
    const uint32_t offset = (uint32_t)(in.at - level.data);
    uint32_t tag;
    if (PBX_UNLIKELY(!pbx_try_skip_record(&in, depth, &tag))) {
      used = crowded = UINT64_MAX;
      break;
    }
    const unsigned bucket = pbx_tag_number(tag) % PBX_INDEX_BUCKETS;
    index->last[bucket] = offset;
    crowded |= used & UINT64_C(1) << bucket;
    used |= UINT64_C(1) << bucket;
  }
  index->level = level;
  index->used = used;
  index->crowded = crowded;
}
