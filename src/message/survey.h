// Walks the records of one level in the order of the wire, and says of each whether it still counts. A view gives what
// a message means; this is for work on the records themselves.
//
// A survey lives in the arena, in memory that grows with the level's known fields and the keys of its maps.
#ifndef PBX_MESSAGE_SURVEY_H
#define PBX_MESSAGE_SURVEY_H

#include "base/arena.h"
#include "message/records.h"

// ---- The records of one field, or of all the members of a oneof

// All zeros is a tally of no records.
typedef struct {
  const pbx_field *field;    // of the last record
  pbx_value value;           // of the last record, merged with those before it if it is a singular message
  const uint8_t *first_live; // where the first record that is a part of `value` starts
  size_t count, live_count;
} pbx_tally;

PBX_INLINE void pbx_tally_record(pbx_ctx *ctx, pbx_tally *tally, const pbx_field *field, const pbx_record *record) {
  if (PBX_UNLIKELY(tally->field == field) && field->message && !field->is_repeated)
    *tally = (pbx_tally){field, pbx_add_piece(ctx, tally->value, record->body), tally->first_live, tally->count + 1,
                         tally->live_count + 1};
  else
    *tally = (pbx_tally){field, pbx_record_value(field, record), record->start, tally->count + 1, 1};
}

// The members of a oneof go by the number of the first.
static inline uint32_t pbx_tallied_number(const pbx_field *field) {
  return field->oneof ? field->oneof->fields[0]->number : field->number;
}

// ---- The entries of one map

// All zeros is an empty list.
typedef struct {
  PBX_LIST(struct pbx_placed_key) keys; // shadowed ones are dropped from time to time
  uint32_t entry_count;
} pbx_key_list;

// `depth` is that of the message that holds the map.
void pbx_list_key(pbx_ctx *ctx, pbx_key_list *list, const pbx_field *map, pbx_bytes entry, unsigned depth);

// For each entry, whether a later one has its key. NULL if there is no such entry.
const bool *pbx_find_shadowed(pbx_ctx *ctx, pbx_key_list *list);

// ---- A whole level

typedef struct {
  pbx_record record;      // as pbx_field_of leaves it
  uint32_t wire_tag;      // which differs from the record's for an item of a MessageSet
  const pbx_field *field; // NULL for an unknown field
  const pbx_tally *tally; // of its field or oneof; NULL for an unknown field
  bool is_live;           // known, and not overridden by a later record
  bool is_last;           // of the records that the tally counts
  size_t index;           // of its first element, in a repeated field
  size_t element_count;   // of all that field
} pbx_surveyed;

typedef struct {
  const pbx_type *type;
  pbx_records records;
  PBX_LIST(struct pbx_field_survey *) fields;
  pbx_hash_table by_number; // once they are many
  size_t recent;            // the index in `fields` that was found last
  uint32_t highest;         // of their numbers
} pbx_survey;

// Checks every record of the level. Without a type, all are unknown.
pbx_survey pbx_survey_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth);

// Allocates nothing that must last, so the caller may rewind the arena to where the survey left it.
bool pbx_next_surveyed(pbx_ctx *ctx, pbx_survey *survey, pbx_surveyed *item);

#endif
