// Each edit_ function writes one level or one record. One that returns false has changed nothing, and its caller takes
// back whatever it wrote, so that bytes are copied once however deep the path.
#include "message/edit.h"

#include "base/source.h"
#include "message/edit_plain.h"
#include "message/get.h"
#include "message/splice.h"
#include "message/survey.h"

#include <inttypes.h>

typedef struct {
  pbx_ctx *ctx;
  pbx_builder *out;
  const pbx_edit *edit;
  bool clears;
} editor;

// One level of the message.
typedef struct {
  const pbx_type *type; // NULL inside bytes
  pbx_value bytes;
  unsigned depth;
} edited_level;

static bool edit_level(const editor *e, const pbx_step *step, const edited_level *level);

static pbx_records edited_records(const editor *e, const edited_level *level) {
  return pbx_records_of(e->ctx, level->bytes, level->depth);
}

static pbx_splice splice_of(const editor *e, const edited_level *level) {
  return (pbx_splice){e->out, edited_records(e, level)};
}

// ---- Values

static pbx_value new_value(const editor *e, pbx_shape place, unsigned depth) {
  return e->edit->is_made ? e->edit->value : e->edit->make(e->ctx, e->edit->source, place, depth);
}

bool pbx_cast_applies(pbx_ctx *ctx, const pbx_step *cast, const pbx_type *type, pbx_value value, unsigned depth) {
  pbx_step alone = *cast;
  alone.next = NULL;
  pbx_node node = {PBX_NODE_VALUE, depth, NULL, type, value};
  pbx_follow(ctx, &node, &alone, NULL);
  return node.state == PBX_NODE_VALUE;
}

// Clearing what a cast reaches removes the Any or the bytes around it.
static bool edit_removes(const editor *e, const pbx_step *next, const pbx_field *field, pbx_value value,
                         unsigned depth) {
  if (!e->clears || !next) return e->clears;
  return next->kind == PBX_STEP_CAST && !next->next && pbx_cast_applies(e->ctx, next, field->message, value, depth + 1);
}

// Writes the record that takes the place of `value`, if there is to be one. `depth` is that of the field's message.
static bool edit_value(const editor *e, const pbx_step *next, const pbx_field *field, pbx_value value, unsigned depth) {
  if (edit_removes(e, next, field, value, depth)) return true;
  if (!next) {
    value = new_value(e, (pbx_shape){.field = field, .type = field->message}, depth + 1);
    if (pbx_writes_zero(field) || !pbx_is_implicit_zero(field, value)) pbx_build_value(e->ctx, e->out, field, value);
    return true;
  }
  const pbx_open open = pbx_open_message(e->ctx, e->out, field);
  const bool is_changed = edit_level(e, next, &(edited_level){field->message, value, depth + 1});
  if (is_changed && (pbx_writes_zero(field) || !pbx_open_is_empty(e->out, open)))
    pbx_close_message(e->ctx, e->out, field, open);
  else
    pbx_cancel_open(e->out, open);
  return is_changed;
}

// The same for an entry of a map. `entry` is NULL for a new one.
static bool edit_entry(const editor *e, const pbx_step *step, const pbx_value *entry, unsigned depth) {
  const pbx_field *map = step->field;
  const edited_level level = {map->message, entry ? *entry : pbx_bytes_value(PBX_NO_BYTES), depth + 1};
  if (e->clears && edit_removes(e, step->next, pbx_map_value(map),
                                pbx_entry_of(e->ctx, level.type, level.bytes, level.depth).value, level.depth))
    return true;
  const pbx_open open = pbx_open_len(e->ctx, e->out, map->number);
  if (!entry) pbx_build_value(e->ctx, e->out, pbx_map_key(map), step->key);
  const pbx_step to_value = pbx_field_step(pbx_map_value(map), step->next);
  if (!edit_level(e, &to_value, &level)) {
    pbx_cancel_open(e->out, open);
    return false;
  }
  if (!entry && pbx_map_key(map)->verifies_utf8 && !pbx_utf8_is_valid(pbx_value_bytes(step->key)))
    pbx_fail_path(e->ctx, e->edit->path->text, "a key of \"%s\" must be valid UTF-8", map->name.data);
  pbx_close_len(e->ctx, e->out, open);
  return true;
}

// ---- Finding what a step replaces: a field with its rivals in a oneof, or the entries that have a key

typedef struct {
  const pbx_step *step;
  const pbx_field *field;
  uint32_t lowest, spread; // of the numbers that its records can have on the wire
} edit_target;

typedef struct {
  pbx_tally tally;
  pbx_record last;
  const uint8_t *vacancy; // where a new record keeps the fields in order; NULL at the end
} edit_site;

PBX_INLINE edit_target edit_target_of(const pbx_step *step) {
  const pbx_field *field = pbx_step_field(step);
  const pbx_oneof *oneof = field->oneof;
  const uint32_t lowest = oneof ? oneof->fields[0]->number : pbx_is_set_item(field) ? PBX_SET_ITEM : field->number;
  return (edit_target){step, field, lowest, (oneof ? oneof->fields[oneof->field_count - 1] : field)->number - lowest};
}

// The record's field if it is one of the target's, or else NULL.
static const pbx_field *target_field_of(const editor *e, const edit_target *target, pbx_record *record,
                                        unsigned depth) {
  const pbx_field *wanted = target->field;
  const pbx_field *field = pbx_field_of(e->ctx, wanted->owner, record, depth);
  if (field != wanted) return field && field->oneof && field->oneof == wanted->oneof ? field : NULL;
  if (target->step->kind != PBX_STEP_KEY) return field;
  const pbx_value key = pbx_entry_of(e->ctx, field->message, pbx_bytes_value(record->body), depth + 1).key;
  return pbx_compare_values(pbx_map_key(field)->kind, key, target->step->key) == 0 ? field : NULL;
}

static void find_edit_site(const editor *e, const edit_target *target, const edited_level *level, edit_site *site) {
  const uint32_t lowest = target->lowest;
  const uint32_t spread = target->spread;
  const uint32_t number = target->field->number;
  const uint8_t *vacancy = NULL;
  site->tally = (pbx_tally){0};
  pbx_record record;
  for (pbx_records in = edited_records(e, level); pbx_next_record(e->ctx, &in, &record);) {
    if (!vacancy && pbx_tag_number(record.tag) > number) vacancy = record.start;
    if (pbx_tag_number(record.tag) - lowest > spread) continue;
    pbx_record candidate = record; // keeps `record` in registers
    const pbx_field *field = target_field_of(e, target, &candidate, level->depth);
    if (!field) continue;
    pbx_tick(e->ctx);
    pbx_tally_record(e->ctx, &site->tally, field, &candidate);
    site->last = candidate;
  }
  site->vacancy = vacancy;
}

// The numbers that a closed enum lacks are unknown fields, so they outlive their packed run.
static void drop_record(const editor *e, pbx_splice *splice, const pbx_field *field, const pbx_record *record) {
  pbx_splice_out(e->ctx, splice, record);
  if (!field->is_closed_enum || !pbx_is_packed_run(field, record)) return;
  for (pbx_reader in = pbx_reader_of(record->body); in.at < in.end;) {
    const uint64_t bits = pbx_read_varint(e->ctx, &in);
    if (pbx_is_unlisted(field, bits)) pbx_write_number(e->ctx, &e->out->out, field->tag, bits);
  }
}

// Drops the target's records that start before `end`. There is one that starts there.
static void drop_records_before(const editor *e, const edit_target *target, pbx_splice *splice, const uint8_t *end) {
  pbx_record record;
  for (pbx_records in = splice->rest; pbx_next_record(e->ctx, &in, &record) && record.start < end;) {
    pbx_tick(e->ctx);
    const pbx_field *field = target_field_of(e, target, &record, in.depth);
    if (field) drop_record(e, splice, field, &record);
  }
}

// ---- One field, oneof or key

// The member that a path to a oneof's name asks for.
static const pbx_field *member_to_set(const editor *e, const pbx_oneof *oneof) {
  return oneof->fields[new_value(e, (pbx_shape){.oneof = oneof}, 0).bits];
}

static bool edit_oneof(const editor *e, const pbx_step *step, const pbx_tally *tally, unsigned depth) {
  if (e->clears) return true;
  if (step->kind == PBX_STEP_ONEOF_VALUE) {
    if (!tally->field)
      pbx_fail_path(e->ctx, e->edit->path->text, "no member of \"%s\" is set; name the one to set",
                    step->oneof->name.data);
    return edit_value(e, NULL, tally->field, tally->value, depth);
  }
  const pbx_field *member = member_to_set(e, step->oneof);
  if (member->message && depth >= PBX_MAX_DEPTH) pbx_fail_too_deep(e->ctx, NULL);
  pbx_build_value(e->ctx, e->out, member, member == tally->field ? tally->value : pbx_default_value(member));
  return true;
}

// Writes what takes the place of the target's records.
static bool edit_tallied(const editor *e, const pbx_step *step, const pbx_tally *tally, unsigned depth) {
  const pbx_field *field = step->field;
  if (step->oneof) return edit_oneof(e, step, tally, depth);
  const bool is_present = tally->field == field;
  if (e->clears && !is_present) return false;
  if (step->kind == PBX_STEP_KEY) return edit_entry(e, step, is_present ? &tally->value : NULL, depth);
  if (!field->is_repeated)
    return edit_value(e, step->next, field, is_present ? tally->value : pbx_default_value(field), depth);
  if (!e->clears) pbx_append_bytes(e->ctx, &e->out->out, pbx_value_bytes(e->edit->value));
  return true;
}

// The new record stands where the last of the old ones stood.
static bool edit_field(const editor *e, const pbx_step *step, const edited_level *level) {
  const edit_target target = edit_target_of(step);
  edit_site site;
  find_edit_site(e, &target, level, &site);
  const pbx_tally *tally = &site.tally;
  if (step->otherwise && tally->field != step->field) return edit_field(e, step->otherwise, level);
  if (e->clears && tally->count == 0) return false;

  const pbx_open start = pbx_checkpoint(e->out);
  pbx_splice splice = splice_of(e, level);
  if (tally->count > 1) drop_records_before(e, &target, &splice, site.last.start);
  if (tally->count > 0)
    drop_record(e, &splice, tally->field, &site.last);
  else
    pbx_splice_until(e->ctx, &splice, site.vacancy);

  if (!edit_tallied(e, step, tally, level->depth)) {
    // What was to be cleared may still lie in the records that are overridden.
    if (!e->clears || tally->live_count == tally->count) return false;
    pbx_cancel_open(e->out, start);
    splice = splice_of(e, level);
    drop_records_before(e, &target, &splice, tally->first_live);
  }
  pbx_splice_until(e->ctx, &splice, NULL);
  return true;
}

// ---- Elements

// A walk over the elements of one list.
typedef struct {
  const pbx_step *step;
  unsigned depth;
  uint64_t wanted; // for an INDEX step
  uint64_t passed;
} element_walk;

static bool selects_element(const editor *e, element_walk *walk, const pbx_field *field, pbx_value element) {
  pbx_tick(e->ctx);
  const uint64_t position = walk->passed++;
  if (walk->step->kind == PBX_STEP_INDEX) return position == walk->wanted;
  const pbx_node node = pbx_value_node(field, element, walk->depth);
  return walk->step->kind == PBX_STEP_EVERY || pbx_passes_filter(e->ctx, walk->step->filter, &node);
}

static bool edit_packed_run(const editor *e, element_walk *walk, pbx_bytes run) {
  const pbx_field *field = walk->step->field;
  const pbx_open open = pbx_open_len(e->ctx, e->out, field->number);
  const uint8_t *uncopied = run.data;
  for (pbx_reader in = pbx_reader_of(run); in.at < in.end;) {
    const uint8_t *start = in.at;
    const uint64_t bits = pbx_decode_bits(field->kind, pbx_read_packed(e->ctx, &in, pbx_tag_wire_type(field->tag)));
    if (pbx_is_unlisted(field, bits) || !selects_element(e, walk, field, pbx_number_value(bits))) continue;
    pbx_append_bytes(e->ctx, &e->out->out, pbx_bytes_between(uncopied, start));
    if (!e->clears) pbx_build_packed(e->ctx, e->out, field, e->edit->value.bits);
    uncopied = in.at;
  }
  const bool is_changed = uncopied != run.data;
  if (is_changed) pbx_append_bytes(e->ctx, &e->out->out, pbx_bytes_between(uncopied, run.data + run.size));
  if (pbx_open_is_empty(e->out, open))
    pbx_cancel_open(e->out, open);
  else
    pbx_close_len(e->ctx, e->out, open);
  return is_changed;
}

// A new number joins the field's last record if that is a packed run.
static bool append_element(const editor *e, const pbx_step *step, const edited_level *level) {
  const pbx_field *field = step->field;
  const edit_target target = edit_target_of(step);
  edit_site site;
  find_edit_site(e, &target, level, &site);
  if (e->clears) return false;
  pbx_splice splice = splice_of(e, level);
  const bool joins_run = site.tally.count > 0 && pbx_is_packed_run(field, &site.last);
  if (joins_run) {
    pbx_count_packed(e->ctx, site.last.body, pbx_tag_wire_type(field->tag));
    pbx_splice_out(e->ctx, &splice, &site.last);
  } else {
    pbx_splice_until(e->ctx, &splice, site.tally.count > 0 ? site.last.end : site.vacancy);
  }
  if (joins_run || field->is_packed) {
    const pbx_open open = pbx_open_len(e->ctx, e->out, field->number);
    if (joins_run) pbx_append_bytes(e->ctx, &e->out->out, site.last.body);
    pbx_build_packed(e->ctx, e->out, field, e->edit->value.bits);
    pbx_close_len(e->ctx, e->out, open);
  } else if (!edit_value(e, step->next, field, pbx_bytes_value(PBX_NO_BYTES), level->depth)) {
    return false;
  }
  pbx_splice_until(e->ctx, &splice, NULL);
  return true;
}

// As in json_set, the index just past the end appends, and one beyond that changes nothing.
static bool edit_elements(const editor *e, const pbx_step *step, const edited_level *level) {
  const pbx_field *field = step->field;
  const pbx_node list = pbx_slot_node(&(pbx_slot){field, level->bytes}, level->depth);
  element_walk walk = {step, level->depth,
                       pbx_step_position(step, step->index < 0 ? pbx_count_elements(e->ctx, &list) : 0), 0};
  const pbx_open start = pbx_checkpoint(e->out);
  pbx_splice splice = splice_of(e, level);
  bool is_changed = false;
  pbx_record record;
  for (pbx_records in = splice.rest; pbx_next_record(e->ctx, &in, &record);) {
    if (pbx_field_of(e->ctx, level->type, &record, level->depth) != field) continue;
    const bool is_run = pbx_is_packed_run(field, &record);
    const pbx_value element = pbx_record_value(field, &record);
    if (!is_run && !selects_element(e, &walk, field, element)) continue;
    const pbx_mark mark = pbx_mark_arena(e->ctx);
    pbx_splice_until(e->ctx, &splice, record.start);
    if (is_run ? edit_packed_run(e, &walk, record.body) : edit_value(e, step->next, field, element, level->depth)) {
      pbx_splice_out(e->ctx, &splice, &record);
      is_changed = true;
    }
    pbx_rewind(e->ctx, mark);
  }
  if (step->kind == PBX_STEP_INDEX && walk.wanted == walk.passed) {
    pbx_cancel_open(e->out, start);
    return append_element(e, step, level);
  }
  if (is_changed) pbx_splice_until(e->ctx, &splice, NULL);
  return is_changed;
}

static const bool *shadowed_entries_of(const editor *e, const pbx_field *map, const edited_level *level) {
  pbx_key_list keys = {0};
  pbx_record record;
  for (pbx_records in = edited_records(e, level); pbx_next_record(e->ctx, &in, &record);)
    if (pbx_field_of(e->ctx, level->type, &record, level->depth) == map)
      pbx_list_key(e->ctx, &keys, map, record.body, level->depth);
  return pbx_find_shadowed(e->ctx, &keys);
}

// For [*] or a filter on a map. All its shadowed entries go with any change.
static bool edit_entries(const editor *e, const pbx_step *step, const edited_level *level) {
  const pbx_field *map = step->field;
  const bool *is_shadowed = shadowed_entries_of(e, map, level);
  element_walk walk = {.step = step, .depth = level->depth + 1};
  pbx_splice splice = splice_of(e, level);
  bool is_changed = false;
  size_t position = 0;
  pbx_record record;
  for (pbx_records in = splice.rest; pbx_next_record(e->ctx, &in, &record);) {
    if (pbx_field_of(e->ctx, level->type, &record, level->depth) != map) continue;
    const pbx_mark mark = pbx_mark_arena(e->ctx);
    const pbx_value entry = pbx_bytes_value(record.body);
    if (is_shadowed && is_shadowed[position++]) {
      pbx_splice_out(e->ctx, &splice, &record);
    } else if (selects_element(e, &walk, pbx_map_value(map),
                               pbx_entry_of(e->ctx, map->message, entry, walk.depth).value)) {
      pbx_splice_until(e->ctx, &splice, record.start);
      const bool is_replaced = edit_entry(e, step, &entry, level->depth);
      if (is_replaced) pbx_splice_out(e->ctx, &splice, &record);
      is_changed |= is_replaced || (e->clears && is_shadowed);
    }
    pbx_rewind(e->ctx, mark);
  }
  if (is_changed) pbx_splice_until(e->ctx, &splice, NULL);
  return is_changed;
}

// ---- Casts

// Gives the Any the cast's type, and a value made from nothing. Its unknown fields stay.
static bool refill_any(const editor *e, const pbx_step *to_value, const edited_level *any) {
  const pbx_str url = pbx_format(e->ctx, "type.googleapis.com/%s", to_value->next->type->full_name.data);
  pbx_write_len(e->ctx, &e->out->out, any->type->fields[0].number, pbx_as_bytes(url));
  if (!edit_field(e, to_value, &(edited_level){any->type, pbx_bytes_value(PBX_NO_BYTES), any->depth})) return false;
  pbx_unknowns unknowns = pbx_unknowns_of(e->ctx, any->type, any->bytes, any->depth);
  for (pbx_record record; pbx_next_unknown(e->ctx, &unknowns, &record);)
    pbx_append_bytes(e->ctx, &e->out->out, pbx_record_bytes(&record));
  return true;
}

// An Any that holds something else is passed over in a list, replaced by a whole message, and otherwise an error.
static bool edit_cast(const editor *e, const pbx_step *cast, const edited_level *level) {
  if (!level->type) return edit_level(e, cast->next, &(edited_level){cast->type, level->bytes, level->depth});
  const pbx_step to_value = pbx_field_step(&level->type->fields[1], cast);
  if (pbx_cast_applies(e->ctx, cast, level->type, level->bytes, level->depth))
    return (e->clears && !cast->next) || edit_field(e, &to_value, level);

  const pbx_entry held = pbx_entry_of(e->ctx, level->type, level->bytes, level->depth);
  const pbx_str url = pbx_value_str(held.key);
  const bool is_taken = url.size > 0 || held.value.size > 0;
  if (e->clears || (is_taken && e->edit->path->fanout_count)) return false;
  if (is_taken && cast->next)
    pbx_fail_path(e->ctx, e->edit->path->text, "the Any holds %s, not %s",
                  url.size ? pbx_excerpt(e->ctx, pbx_str_after_last(url, '/')).data : "a value without a type",
                  cast->type->full_name.data);
  return refill_any(e, &to_value, level);
}

// ---- Raw steps

// A record keeps its wire type if that can hold the value.
static pbx_kind raw_kind_for(pbx_kind natural, pbx_wire_type old) {
  if (natural == PBX_BYTES) return old == PBX_WIRE_SGROUP ? PBX_GROUP : PBX_BYTES;
  if (natural == PBX_DOUBLE) return old == PBX_WIRE_I32 ? PBX_FLOAT : PBX_DOUBLE;
  return old == PBX_WIRE_I32 ? PBX_FIXED32 : old == PBX_WIRE_I64 ? PBX_SFIXED64 : PBX_INT64;
}

// Counts the records that have the step's number, and finds the one at `position`.
static size_t find_raw_record(const editor *e, const pbx_step *step, const edited_level *level, uint64_t position,
                              pbx_record *found) {
  size_t count = 0;
  pbx_record record;
  for (pbx_records in = edited_records(e, level); pbx_next_record(e->ctx, &in, &record);) {
    pbx_tick(e->ctx);
    if (pbx_tag_number(record.tag) == step->number && count++ == position) *found = record;
  }
  return count;
}

// A record that is not there is added at the end, if it is the next of its number or the first.
static bool edit_raw(const editor *e, const pbx_step *step, const edited_level *level) {
  pbx_record record = {.tag = pbx_tag(step->number, PBX_WIRE_LEN), .body = PBX_NO_BYTES};
  const size_t count = find_raw_record(e, step, level, UINT64_MAX, &record);
  const uint64_t position = count == 0 && step->index == -1 ? 0 : pbx_step_position(step, count);
  if (position > count || (position == count && e->clears)) return false;
  find_raw_record(e, step, level, position, &record);
  if (step->next && !pbx_record_has_body(&record)) {
    if (e->clears) return false;
    pbx_fail_path(e->ctx, e->edit->path->text, "#%" PRIu32 " is a number, so it has no fields", step->number);
  }
  const pbx_kind kind = raw_kind_for(step->next ? PBX_BYTES : e->edit->raw_kind, pbx_tag_wire_type(record.tag));
  const pbx_field field = {.number = step->number,
                           .kind = kind,
                           .has_presence = true,
                           .tag = pbx_tag(step->number, pbx_kind_wire_type(kind))};
  pbx_splice splice = splice_of(e, level);
  pbx_splice_until(e->ctx, &splice, record.start);
  if (!edit_value(e, step->next, &field, pbx_bytes_value(record.body), level->depth)) return false;
  if (record.start) pbx_splice_out(e->ctx, &splice, &record);
  pbx_splice_until(e->ctx, &splice, NULL);
  return true;
}

// ---- Levels

static bool edit_level(const editor *e, const pbx_step *step, const edited_level *level) {
  if (!step) {
    if (!e->clears) pbx_append_bytes(e->ctx, &e->out->out, pbx_value_bytes(e->edit->value));
    return true;
  }
  switch (step->kind) {
  case PBX_STEP_APPEND: return append_element(e, step, level);
  case PBX_STEP_INDEX:
  case PBX_STEP_EVERY:
  case PBX_STEP_FILTER: return step->field->is_map ? edit_entries(e, step, level) : edit_elements(e, step, level);
  case PBX_STEP_CAST: return edit_cast(e, step, level);
  case PBX_STEP_RAW: return edit_raw(e, step, level);
  default: return edit_field(e, step, level);
  }
}

// As a pbx_node's.
static unsigned depth_of_target(const pbx_path *path) {
  unsigned depth = 0;
  bool is_in_bytes = false;
  for (const pbx_step *step = path->steps; step; step = step->next) {
    const pbx_field *field = step->field;
    const bool picks_entry = field && field->is_map && step->kind != PBX_STEP_FIELD;
    if (!is_in_bytes) depth += picks_entry ? 2 : 1;
    is_in_bytes = field && (picks_entry ? pbx_map_value(field) : field)->kind == PBX_BYTES;
  }
  return depth;
}

void pbx_prepare_edit(pbx_ctx *ctx, pbx_edit *edit) {
  const pbx_shape target = edit->path->target;
  edit->is_made = edit->make && (target.field || target.type || target.oneof);
  if (edit->is_made) edit->value = edit->make(ctx, edit->source, target, depth_of_target(edit->path));
}

bool pbx_apply_edit(pbx_ctx *ctx, pbx_builder *out, const pbx_edit *edit, const pbx_step *steps, const pbx_type *type,
                    pbx_bytes message, unsigned depth) {
  const pbx_value *value = edit->is_made ? &edit->value : NULL;
  uint8_t *room = pbx_reserve(ctx, &out->out, pbx_plain_edit_room(value, message));
  const uint8_t *end = pbx_put_plain_edit(room, steps, value, message, depth);
  if (end) {
    pbx_commit(&out->out, end);
    return true;
  }
  const editor e = {ctx, out, edit, !edit->make};
  const pbx_open start = pbx_checkpoint(out);
  const bool is_changed = edit_level(&e, steps, &(edited_level){type, pbx_bytes_value(message), depth});
  if (!is_changed) pbx_cancel_open(out, start);
  return is_changed;
}
