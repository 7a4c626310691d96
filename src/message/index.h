// One scan of a level, which many paths can then use.
//
// An index notes where each record lies, by the low bits of its field number. It settles the common case, in which a
// field has one record or none, and leaves the rest to message/find.h. Nothing here fails.
#ifndef PBX_MESSAGE_INDEX_H
#define PBX_MESSAGE_INDEX_H

#include "message/records.h"

enum { PBX_INDEX_BUCKETS = 64, PBX_MOST_INDEXES = 6 };

typedef struct {
  pbx_bytes level;
  uint64_t used, crowded; // the buckets with a record, and with several; a damaged level has every bit of both
  uint32_t last[PBX_INDEX_BUCKETS]; // the offset of a used bucket's last record
} pbx_level_index;

// Levels are known by their address, so set `count` to 0 first, and whenever the bytes change.
typedef struct {
  size_t count;
  pbx_level_index levels[PBX_MOST_INDEXES];
} pbx_level_indexes;

void pbx_index_level(pbx_level_index *index, pbx_bytes level, unsigned depth);

// When all are taken, the last gives way, so the outer levels stay.
PBX_INLINE const pbx_level_index *pbx_index_of(pbx_level_indexes *indexes, pbx_bytes level, unsigned depth) {
  pbx_level_index *index = indexes->levels;
  for (; index < indexes->levels + indexes->count; index++)
    if (index->level.data == level.data && index->level.size == level.size) return index;
  if (indexes->count == PBX_MOST_INDEXES)
    index--;
  else
    indexes->count++;
  pbx_index_level(index, level, depth);
  return index;
}

typedef enum { PBX_IS_ABSENT, PBX_IS_FOUND, PBX_IS_UNSETTLED } pbx_finding;

// `in` starts at the only record that can matter to `field`, and is known to be whole.
PBX_INLINE pbx_finding pbx_read_only_rival(pbx_reader in, const pbx_field *field, pbx_value *value) {
  const uint8_t *at = in.at;
  const pbx_wire_type wire_type = pbx_tag_wire_type(at[0]);
  if (PBX_LIKELY(at[0] == field->plain_tag && at[0] < 0x80)) {
    if (wire_type == PBX_WIRE_LEN && at[1] < 0x80) {
      *value = pbx_bytes_value((pbx_bytes){at + 2, at[1]});
      return PBX_IS_FOUND;
    }
    if (wire_type == PBX_WIRE_VARINT) {
      uint64_t bits = *++at & 0x7FU;
      for (unsigned shift = 7; *at >= 0x80; shift += 7) bits |= (uint64_t)(*++at & 0x7F) << shift;
      *value = pbx_number_value(pbx_decode_bits(field->kind, bits));
      return PBX_IS_FOUND;
    }
  }
  pbx_record record;
  if (!pbx_try_read_record(&in, 0, &record) || record.tag != field->tag) return PBX_IS_ABSENT;
  *value = pbx_record_value(field, &record);
  return PBX_UNLIKELY(pbx_is_unlisted(field, record.bits)) ? PBX_IS_ABSENT : PBX_IS_FOUND;
}

// For a singular field that is not an extension. A zero without presence is found. Without `indexes`, the level is
// scanned for this field alone.
PBX_INLINE pbx_finding pbx_look_up(pbx_level_indexes *indexes, pbx_bytes level, unsigned depth, const pbx_field *field,
                                   pbx_value *value) {
  pbx_reader in = pbx_reader_of(level);
  if (indexes) {
    const pbx_level_index *index = pbx_index_of(indexes, level, depth);
    const uint64_t buckets = index->used & field->rival_buckets;
    if (!buckets) return PBX_IS_ABSENT;
    if (PBX_UNLIKELY((buckets & (buckets - 1)) | (buckets & index->crowded))) return PBX_IS_UNSETTLED;
    in.at += index->last[pbx_trailing_zeros(buckets)];
    return pbx_read_only_rival(in, field, value);
  }
  const uint64_t buckets = field->rival_buckets;
  const uint8_t *rival = NULL;
  while (in.at < in.end) {
    const uint8_t *start = in.at;
    uint32_t tag;
    if (PBX_UNLIKELY(!pbx_try_skip_record(&in, depth, &tag))) return PBX_IS_UNSETTLED;
    if (!(buckets >> pbx_tag_number(tag) % PBX_INDEX_BUCKETS & 1)) continue;
    if (PBX_UNLIKELY(rival)) return PBX_IS_UNSETTLED;
    rival = start;
  }
  return rival ? pbx_read_only_rival((pbx_reader){rival, in.end}, field, value) : PBX_IS_ABSENT;
}

#endif
