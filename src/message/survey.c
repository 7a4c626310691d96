#include "message/survey.h"

#include "base/sort.h"
#include "message/get.h"

enum { SURVEY_LONGEST_SEARCH = 16 }; // fields; more get a hash table

// ---- Maps

typedef struct pbx_placed_key {
  union {
    uint64_t bits; // when `size` is 0
    const uint8_t *data;
  };
  uint32_t size;
  uint32_t position; // of its entry
} placed_key;

// Any order will do that brings equal keys together.
static int compare_placed_keys(const void *a, const void *b) {
  const placed_key *first = a;
  const placed_key *second = b;
  if (first->size != second->size) return PBX_COMPARE(first->size, second->size);
  return first->size ? memcmp(first->data, second->data, first->size) : PBX_COMPARE(first->bits, second->bits);
}

static void drop_shadowed_keys(pbx_ctx *ctx, pbx_key_list *list) {
  placed_key *keys = list->keys.items;
  const size_t count = list->keys.count;
  pbx_sort(ctx, keys, count, sizeof *keys, compare_placed_keys);
  list->keys.count = 0;
  for (size_t i = 0; i < count; i++)
    if (i + 1 == count || compare_placed_keys(&keys[i], &keys[i + 1]) != 0) keys[list->keys.count++] = keys[i];
}

// A full list grows only if most of its keys differ, so it is at least half empty after each sort.
void pbx_list_key(pbx_ctx *ctx, pbx_key_list *list, const pbx_field *map, pbx_bytes entry, unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_value key = pbx_entry_of(ctx, map->message, pbx_bytes_value(entry), depth + 1).key;
  pbx_rewind(ctx, mark);
  placed_key placed = {.size = key.size, .position = list->entry_count++};
  if (key.size)
    placed.data = key.data;
  else if (pbx_map_key(map)->kind != PBX_STRING)
    placed.bits = key.bits;
  if (list->keys.count == list->keys.capacity) {
    drop_shadowed_keys(ctx, list);
    if (list->keys.count * 2 >= list->keys.capacity)
      list->keys.items = pbx_grow_list(ctx, list->keys.items, &list->keys.capacity, sizeof placed);
  }
  list->keys.items[list->keys.count++] = placed;
}

const bool *pbx_find_shadowed(pbx_ctx *ctx, pbx_key_list *list) {
  drop_shadowed_keys(ctx, list);
  if (list->keys.count == list->entry_count) return NULL;
  bool *is_shadowed = pbx_alloc(ctx, list->entry_count * sizeof *is_shadowed);
  for (size_t i = 0; i < list->entry_count; i++) is_shadowed[i] = true;
  for (size_t i = 0; i < list->keys.count; i++) is_shadowed[list->keys.items[i].position] = false;
  return is_shadowed;
}

// ---- Fields

typedef struct pbx_field_survey {
  uint32_t number; // as pbx_tallied_number gives it
  pbx_tally tally;
  size_t passed; // of the tally's records
  size_t element_count, elements_passed;
  pbx_key_list keys;
  const bool *is_shadowed;
} field_survey;

static pbx_str surveyed_number_key(const uint32_t *number) { return (pbx_str){(const char *)number, sizeof *number}; }

// Records mostly come in order, so the search starts where the last one ended.
static field_survey *find_surveyed_field(pbx_survey *survey, uint32_t number) {
  const size_t count = survey->fields.count;
  for (size_t tries = pbx_min(count, SURVEY_LONGEST_SEARCH), at = survey->recent; tries > 0; tries--) {
    if (survey->fields.items[at]->number == number) return survey->fields.items[survey->recent = at];
    at = at + 1 < count ? at + 1 : 0;
    if (survey->by_number.count) break;
  }
  return pbx_hash_get(&survey->by_number, surveyed_number_key(&number));
}

static field_survey *add_surveyed_field(pbx_ctx *ctx, pbx_survey *survey, uint32_t number) {
  field_survey *found = number <= survey->highest ? find_surveyed_field(survey, number) : NULL;
  if (found) return found;
  found = PBX_NEW(ctx, field_survey);
  found->number = number;
  if (number > survey->highest) survey->highest = number;
  survey->recent = survey->fields.count;
  PBX_PUSH(ctx, survey->fields, found);
  while (survey->fields.count > SURVEY_LONGEST_SEARCH && survey->by_number.count < survey->fields.count) {
    const field_survey *next = survey->fields.items[survey->by_number.count];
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
  field_survey *known = add_surveyed_field(ctx, survey, pbx_tallied_number(field));
  pbx_tally_record(ctx, &known->tally, field, record);
  known->element_count += count_record_elements(ctx, field, record, survey->records.depth);
  if (field->is_map) pbx_list_key(ctx, &known->keys, field, record->body, survey->records.depth);
}

pbx_survey pbx_survey_of(pbx_ctx *ctx, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_survey survey = {.type = type, .records = pbx_records_of(ctx, message, depth)};
  pbx_record record;
  for (pbx_records in = survey.records; pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    const pbx_field *field = type ? pbx_field_of(ctx, type, &record, depth) : NULL;
    if (field) survey_known_record(ctx, &survey, field, &record);
  }
  for (size_t i = 0; i < survey.fields.count; i++) {
    field_survey *known = survey.fields.items[i];
    if (known->keys.entry_count > 1) known->is_shadowed = pbx_find_shadowed(ctx, &known->keys);
  }
  return survey;
}

static void place_known_record(pbx_ctx *ctx, pbx_survey *survey, pbx_surveyed *item) {
  field_survey *known = find_surveyed_field(survey, pbx_tallied_number(item->field));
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
  *item = (pbx_surveyed){.record = record, .wire_tag = record.tag};
  if (survey->type) item->field = pbx_field_of(ctx, survey->type, &item->record, survey->records.depth);
  if (item->field) place_known_record(ctx, survey, item);
  return true;
}
