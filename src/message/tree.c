#include "message/tree.h"

#include <inttypes.h>

// ---- Walking

static pbx_tree_level *new_tree_level(pbx_ctx *ctx, pbx_tree_level *outer, const pbx_type *type, pbx_value message) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_tree_level *level = pbx_alloc(ctx, sizeof *level);
  *level = (pbx_tree_level){.outer = outer, .bytes_left = message.size, .mark = mark};
  level->is_named = outer ? outer->is_named && outer->item.is_live : type != NULL;
  level->survey = pbx_survey_of(ctx, type, message, outer ? outer->survey.records.depth + 1 : 0);
  level->ordinals = pbx_ordinals_of(ctx, level->survey.records);
  return level;
}

// A later piece may override a record of this one, so all the pieces share one survey.
static pbx_tree_level *split_tree_level(pbx_ctx *ctx, pbx_tree_level *outer) {
  const pbx_surveyed *item = &outer->item;
  const pbx_str key = {(const char *)&item->field->number, sizeof item->field->number};
  pbx_tree_level *level = pbx_hash_get(&outer->split_levels, key);
  if (!level) {
    level = new_tree_level(ctx, outer, item->field->message, item->tally->value);
    level->is_split = true;
    pbx_hash_add(ctx, &outer->split_levels, key, level);
  }
  level->bytes_left = item->record.body.size;
  return level;
}

// NULL if there are no records inside the one that `outer` is at.
static pbx_tree_level *inner_tree_level(pbx_ctx *ctx, pbx_tree_level *outer) {
  const pbx_surveyed *item = &outer->item;
  const pbx_bytes body = item->record.body;
  if (item->field ? !item->field->message : !pbx_record_has_body(&item->record)) return NULL;
  const unsigned depth = outer->survey.records.depth + 1;
  if (!item->field && (body.size == 0 || depth > PBX_MAX_DEPTH || !pbx_is_wire_format(body, depth))) return NULL;
  if (!item->field) return new_tree_level(ctx, outer, NULL, pbx_bytes_value(body));
  if (outer->is_named && item->is_live && item->tally->live_count > 1) return split_tree_level(ctx, outer);
  pbx_tree_level *level = new_tree_level(ctx, outer, item->field->message, pbx_bytes_value(body));
  if (item->field->is_map) level->key = pbx_entry_of(ctx, item->field->message, pbx_bytes_value(body), depth).key;
  return level;
}

pbx_tree pbx_tree_of(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message) {
  return (pbx_tree){new_tree_level(ctx, NULL, type, pbx_bytes_value(message)), 0, type != NULL};
}

bool pbx_next_in_tree(pbx_ctx *ctx, pbx_tree *tree) {
  pbx_tree_level *inner = tree->count ? inner_tree_level(ctx, tree->level) : NULL;
  pbx_tree_level *level = inner ? inner : tree->level;
  while (level->bytes_left == 0) {
    pbx_tree_level *outer = level->outer;
    if (!outer) return false;
    if (!level->is_split) pbx_rewind(ctx, level->mark);
    level = outer;
  }
  pbx_next_surveyed(ctx, &level->survey, &level->item);
  level->bytes_left -= pbx_record_bytes(&level->item.record).size;
  level->ordinal = pbx_take_ordinal(&level->ordinals, level->item.wire_tag);
  level->id = ++tree->count;
  tree->level = level;
  return true;
}

// ---- The record that the walk is at

static bool is_entry_level(const pbx_tree_level *level) {
  return level->outer && level->outer->item.field && level->outer->item.field->is_map;
}

// Whether names lead to this record and no other. None leads to a map's entry or to its key.
static bool has_own_name(const pbx_tree_level *level) {
  const pbx_surveyed *item = &level->item;
  if (!level->is_named || !item->is_live || item->field->is_map) return false;
  if (is_entry_level(level) && item->field == pbx_map_key(level->outer->item.field)) return false;
  return pbx_is_packed_run(item->field, &item->record) ? item->tally->count == 1 : item->tally->live_count == 1;
}

pbx_node pbx_tree_node(pbx_ctx *ctx, const pbx_tree *tree) {
  const pbx_surveyed *item = &tree->level->item;
  const pbx_field *field = item->field;
  const unsigned depth = tree->level->survey.records.depth;
  const pbx_bytes bytes = pbx_record_bytes(&item->record);
  if (!field || (field->message && !has_own_name(tree->level))) {
    pbx_reader in = pbx_reader_of(bytes);
    const pbx_record record = pbx_read_record(ctx, &in, depth);
    return pbx_raw_node(&record, depth);
  }
  if (pbx_is_packed_run(field, &item->record)) return pbx_slot_node(&(pbx_slot){field, pbx_bytes_value(bytes)}, depth);
  return pbx_value_node(field, pbx_record_value(field, &item->record), depth);
}

static void spell_tree_level(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree_level *level);

static void spell_raw_record(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree_level *level) {
  spell_tree_level(ctx, out, level);
  pbx_spell_raw_step(ctx, out, level->ordinal.number, level->ordinal.index);
}

static void spell_named_record(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree_level *level) {
  const pbx_tree_level *holder = is_entry_level(level) ? level->outer : level;
  const pbx_surveyed *item = &holder->item;
  const pbx_field *field = item->field;
  spell_tree_level(ctx, out, holder);
  pbx_spell_member(ctx, out, field);
  if (field->is_map)
    pbx_spell_key(ctx, out, field, level->key);
  else if (field->is_repeated && !pbx_is_packed_run(field, &item->record))
    pbx_spell_index(ctx, out, item->index);
}

static void spell_tree_level(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree_level *level) {
  const pbx_tree_level *outer = level->outer;
  if (!outer) {
    pbx_append_char(ctx, out, '$');
  } else if (level->is_named && !is_entry_level(level)) {
    spell_named_record(ctx, out, outer);
  } else {
    spell_raw_record(ctx, out, outer);
    if (outer->item.wire_tag != outer->item.record.tag) pbx_spell_raw_step(ctx, out, PBX_SET_ITEM_MESSAGE, 0);
  }
}

static void spell_numbered_record(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree_level *level) {
  if (level->outer)
    spell_numbered_record(ctx, out, level->outer);
  else
    pbx_append_char(ctx, out, '$');
  pbx_append_format(ctx, out, ".%" PRIu32, level->ordinal.number);
  if (level->ordinal.total > 1) pbx_spell_index(ctx, out, level->ordinal.index);
}

void pbx_spell_tree_path(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree *tree) {
  const pbx_field *field = tree->level->item.field;
  if (!tree->is_typed) {
    spell_numbered_record(ctx, out, tree->level);
  } else if (has_own_name(tree->level)) {
    spell_named_record(ctx, out, tree->level);
  } else {
    spell_raw_record(ctx, out, tree->level);
    if (field && field->kind == PBX_STRING) pbx_append_text(ctx, out, ".@string");
  }
}
