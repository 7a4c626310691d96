#include "message/survey.h"

#include "base/sort.h"
#include "message/get.h"

enum { SURVEY_LONGEST_SEARCH = 16 }; // numbers; more get a hash table

// ---- Maps

void pbx_list_key(pbx_ctx *ctx, pbx_key_list *keys, const pbx_field *map, pbx_bytes entry, unsigned depth) {
  const pbx_value key = pbx_entry_of(ctx, map->message, pbx_bytes_value(entry), depth + 1).key;
  PBX_PUSH(ctx, *keys, (pbx_placed_key){key, (uint32_t)keys->count, pbx_map_key(map)->kind});
}

static int compare_placed_keys(const void *a, const void *b) {
  const pbx_placed_key *first = a;
  return pbx_compare_values(first->kind, first->key, ((const pbx_placed_key *)b)->key);
}

const bool *pbx_find_shadowed(pbx_ctx *ctx, pbx_key_list keys) {
  pbx_sort(ctx, keys.items, keys.count, sizeof *keys.items, compare_placed_keys);
  bool *is_shadowed = NULL;
  for (size_t i = 1; i < keys.count; i++) {
    if (compare_placed_keys(&keys.items[i - 1], &keys.items[i]) != 0) continue;
    if (!is_shadowed) is_shadowed = PBX_NEW_ARRAY(ctx, bool, keys.count);
    is_shadowed[keys.items[i - 1].position] = true;
  }
  return is_shadowed;
}

// ---- Field numbers

typedef struct {
  pbx_tally tally;
  size_t passed; // of the tally's records
  size_t element_count, elements_passed;
  pbx_key_list keys;
  const bool *is_shadowed;
} field_survey;

struct pbx_number_survey {
  uint32_t number;
  uint32_t total, passed; // records with this number on the wire
  field_survey *known;
};

static pbx_str surveyed_number_key(const uint32_t *number) { return (pbx_str){(const char *)number, sizeof *number}; }

// Records mostly come in order, so the search starts where the last one ended.
static struct pbx_number_survey *find_surveyed_number(pbx_survey *survey, uint32_t number) {
  const size_t count = survey->numbers.count;
  for (size_t tries = pbx_min(count, SURVEY_LONGEST_SEARCH), at = survey->recent; tries > 0; tries--) {
    if (survey->numbers.items[at]->number == number) return survey->numbers.items[survey->recent = at];
    at = at + 1 < count ? at + 1 : 0;
    if (survey->by_number.count) break;
  }
  return pbx_hash_get(&survey->by_number, surveyed_number_key(&number));
}

static struct pbx_number_survey *add_surveyed_number(pbx_ctx *ctx, pbx_survey *survey, uint32_t number) {
  struct pbx_number_survey *found = number <= survey->highest ? find_surveyed_number(survey, number) : NULL;
  if (found) return found;
  found = pbx_alloc(ctx, sizeof *found);
  *found = (struct pbx_number_survey){.number = number};
  if (number > survey->highest) survey->highest = number;
  survey->recent = survey->numbers.count;
  PBX_PUSH(ctx, survey->numbers, found);
  while (survey->numbers.count > SURVEY_LONGEST_SEARCH && survey->by_number.count < survey->numbers.count) {
    const struct pbx_number_survey *next = survey->numbers.items[survey->by_number.count];
    pbx_hash_add(ctx, &survey->by_number, surveyed_number_key(&next->number), next);
  }
  return found;
}

// ---- The level

static size_t count_record_elements(pbx_ctx *ctx, const pbx_field *field, const pbx_record *record, unsigned depth) {
  if (!pbx_is_packed_run(field, record)) return 1;
  if (!field->is_closed_enum) return pbx_count_packed(ctx, record->body, pbx_tag_wire_type(field->tag));
  const pbx_node run = pbx_slot_node(&(pbx_slot){field, pbx_bytes_value(pbx_record_bytes(record))}, depth);
  return pbx_count_elements(ctx, &run);
}

static void survey_known_record(pbx_ctx *ctx, pbx_survey *survey, const pbx_field *field, const pbx_record *record) {
  struct pbx_number_survey *number = add_surveyed_number(ctx, survey, pbx_tallied_number(field));
  if (!number->known) number->known = PBX_NEW(ctx, field_survey);
  field_survey *known = number->known;
  pbx_tally_record(ctx, &known->tally, field, record);
  known->element_count += count_record_elements(ctx, field, record, survey->records.depth);
  if (field->is_map) pbx_list_key(ctx, &known->keys, field, record->body, survey->records.depth);
}

pbx_survey pbx_survey_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_survey survey = {.type = type, .records = pbx_records_of(ctx, message, depth)};
  pbx_record record;
  for (pbx_records in = survey.records; pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    add_surveyed_number(ctx, &survey, pbx_tag_number(record.tag))->total++;
    const pbx_field *field = type ? pbx_field_of(ctx, type, &record, depth) : NULL;
    if (field) survey_known_record(ctx, &survey, field, &record);
  }
  for (size_t i = 0; i < survey.numbers.count; i++) {
    field_survey *known = survey.numbers.items[i]->known;
    if (known && known->keys.count > 1) known->is_shadowed = pbx_find_shadowed(ctx, known->keys);
  }
  return survey;
}

static void place_known_record(pbx_ctx *ctx, pbx_survey *survey, pbx_surveyed *item) {
  field_survey *known = find_surveyed_number(survey, pbx_tallied_number(item->field))->known;
  item->tally = &known->tally;
  item->is_last = ++known->passed == known->tally.count;
  item->index = known->elements_passed;
  item->element_count = known->element_count;
  known->elements_passed +=
      item->is_last ? 0 : count_record_elements(ctx, item->field, &item->record, survey->records.depth);
  if (item->field->is_repeated)
    item->is_live = !known->is_shadowed || !known->is_shadowed[item->index];
  else
    item->is_live = item->record.start >= known->tally.first_live;
}

bool pbx_next_surveyed(pbx_ctx *ctx, pbx_survey *survey, pbx_surveyed *item) {
  pbx_record record;
  if (!pbx_next_record(ctx, &survey->records, &record)) return false;
  pbx_tick(ctx);
  struct pbx_number_survey *number = find_surveyed_number(survey, pbx_tag_number(record.tag));
  *item = (pbx_surveyed){.record = record, .wire_tag = record.tag, .ordinal = number->passed++, .total = number->total};
  if (survey->type) item->field = pbx_field_of(ctx, survey->type, &item->record, survey->records.depth);
  if (item->field) place_known_record(ctx, survey, item);
  return true;
}
