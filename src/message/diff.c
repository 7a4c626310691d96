#include "message/diff.h"

#include "base/sort.h"
#include "message/canonical.h"
#include "message/fault.h"
#include "message/ordinals.h"
#include "message/validate.h"
#include "schema/pool.h"

#include <math.h>

enum { DIFF_SIDES = 2 };

typedef struct {
  pbx_value value;
  uint32_t tag;
  uint32_t ordinal; // as a raw step counts
} diffed_unknown;

// One side of a level. A side that is absent is empty.
typedef struct {
  bool is_present;
  pbx_view view;
  diffed_unknown *unknowns; // by number
  size_t unknown_count;
  pbx_elements elements;
  pbx_map map;
  size_t taken, unknowns_taken;
} diff_side;

// Two messages, lists or maps.
typedef struct pbx_diff_level diff_level;
struct pbx_diff_level {
  diff_level *outer;
  const pbx_field *list; // NULL for messages
  unsigned depth;        // of the messages, or of those that hold the lists
  diff_side sides[DIFF_SIDES];
  size_t path_size;
  pbx_mark mark;
};

static bool is_diffed_present(const pbx_node *node) {
  return node->state == PBX_NODE_VALUE || node->state == PBX_NODE_LIST;
}

static bool are_both_present(const pbx_node *sides) {
  return is_diffed_present(&sides[0]) && is_diffed_present(&sides[1]);
}
static const pbx_node *present_side(const pbx_node *sides) { return &sides[!is_diffed_present(&sides[0])]; }

// ---- Leaves

static bool is_nan_node(const pbx_node *node) {
  if (node->field->kind == PBX_FLOAT) return isnan(pbx_value_float(node->value));
  return node->field->kind == PBX_DOUBLE && isnan(pbx_value_double(node->value));
}

static bool scalars_differ(const pbx_node *sides) {
  if (is_nan_node(&sides[0]) && is_nan_node(&sides[1])) return false;
  return pbx_compare_values(sides[0].field->kind, sides[0].value, sides[1].value) != 0;
}

static bool canonical_forms_differ(pbx_ctx *ctx, const pbx_node *sides) {
  pbx_builder both = {0};
  pbx_build_canonical(ctx, &both, sides[0].type, sides[0].value, sides[0].depth);
  const size_t size = pbx_builder_finish(ctx, &both)->size;
  pbx_build_canonical(ctx, &both, sides[1].type, sides[1].value, sides[1].depth);
  const pbx_bytes bytes = pbx_buffer_bytes(pbx_builder_finish(ctx, &both));
  const bool differ = bytes.size != 2 * size || memcmp(bytes.data, bytes.data + size, size) != 0;
  pbx_buffer_free(ctx, &both.out);
  return differ;
}

// A field that is unset reads as its default, unless the other side is set to just that.
static bool leaves_differ(pbx_ctx *ctx, pbx_node *sides) {
  if (are_both_present(sides)) return sides[0].type ? canonical_forms_differ(ctx, sides) : scalars_differ(sides);
  pbx_node *absent = &sides[is_diffed_present(&sides[0])];
  if (!pbx_node_is_null(absent) && !scalars_differ(sides)) absent->state = PBX_NODE_NOTHING;
  return true;
}

// ---- Opening levels

static int compare_diffed_unknowns(const void *a, const void *b) {
  return PBX_COMPARE(pbx_tag_number(((const diffed_unknown *)a)->tag),
                     pbx_tag_number(((const diffed_unknown *)b)->tag));
}

static size_t count_diffed_unknowns(pbx_ctx *ctx, const pbx_node *message) {
  pbx_unknowns in = pbx_unknowns_of(ctx, message->type, message->value, message->depth);
  size_t count = 0;
  for (pbx_record record; pbx_next_unknown(ctx, &in, &record);) count++;
  return count;
}

// A number that a closed enum lacks has the ordinal of its packed run.
static void list_diffed_unknowns(pbx_ctx *ctx, diff_side *side, const pbx_node *message) {
  side->unknowns = PBX_NEW_ARRAY(ctx, diffed_unknown, count_diffed_unknowns(ctx, message));
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_records records = pbx_records_of(ctx, message->value, message->depth);
  pbx_ordinals ordinals = pbx_ordinals_of(ctx, records);
  for (pbx_record record; pbx_next_record(ctx, &records, &record);) {
    const uint32_t ordinal = pbx_take_ordinal(&ordinals, record.tag).index;
    pbx_unknowns in = pbx_unknowns_of(ctx, message->type, pbx_bytes_value(pbx_record_bytes(&record)), message->depth);
    for (pbx_record unknown; pbx_next_unknown(ctx, &in, &unknown);)
      side->unknowns[side->unknown_count++] = (diffed_unknown){pbx_raw_node(&unknown, 0).value, unknown.tag, ordinal};
  }
  pbx_rewind(ctx, mark);
  pbx_sort(ctx, side->unknowns, side->unknown_count, sizeof *side->unknowns, compare_diffed_unknowns);
}

static void open_diff_side(pbx_ctx *ctx, const diff_level *level, diff_side *side, const pbx_node *node) {
  side->is_present = is_diffed_present(node);
  if (!side->is_present) return;
  if (!level->list) {
    side->view = pbx_view_of(ctx, node->type, node->value, level->depth);
    if (side->view.has_unknown) list_diffed_unknowns(ctx, side, node);
  } else if (level->list->is_map) {
    side->map = pbx_map_of(ctx, level->list, node->value, level->depth);
  } else {
    side->elements = pbx_elements_of(ctx, level->list, node->value, level->depth);
  }
}

// Returns true if the pair is a leaf after all: an empty message, and nothing on the other side.
static bool open_diff_level(pbx_ctx *ctx, pbx_diff *diff) {
  const pbx_node *present = present_side(diff->sides);
  diff_level *level = PBX_NEW(ctx, diff_level);
  level->outer = diff->level;
  level->list = present->state == PBX_NODE_LIST ? present->field : NULL;
  level->depth = present->depth - (level->list != NULL);
  for (size_t i = 0; i < DIFF_SIDES; i++) open_diff_side(ctx, level, &level->sides[i], &diff->sides[i]);
  const pbx_view *view = &level->sides[present - diff->sides].view;
  if (!level->list && !are_both_present(diff->sides) && view->count == 0 && !view->has_unknown) return true;
  level->path_size = diff->path.size;
  level->mark = pbx_mark_arena(ctx);
  diff->level = level;
  return false;
}

// ---- Looking through a Value or an Any

// Moves on to the Struct or ListValue inside, if that is what each side has that is present.
static bool enter_json_values(pbx_ctx *ctx, pbx_node *sides) {
  pbx_node inner[DIFF_SIDES] = {{0}, {0}};
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    if (!is_diffed_present(&sides[i])) continue;
    pbx_value value;
    const pbx_field *member = pbx_find_member(ctx, sides[i].type->oneofs, sides[i].value, sides[i].depth, &value);
    if (!member || !member->message) return false;
    inner[i] = pbx_value_node(member, value, sides[i].depth);
  }
  if (are_both_present(inner) && inner[0].field != inner[1].field) return false;
  memcpy(sides, inner, sizeof inner);
  return true;
}

static void check_diffed_messages(pbx_ctx *ctx, void *state) {
  const pbx_node *sides = state;
  for (size_t i = 0; i < DIFF_SIDES; i++) pbx_check_message(ctx, sides[i].type, sides[i].value, sides[i].depth);
}

// Moves on to what two Anys hold, if they differ in nothing else and it can be read.
static bool enter_anys(pbx_ctx *ctx, pbx_diff *diff) {
  pbx_node *sides = diff->sides;
  if (!are_both_present(sides)) return false;
  pbx_entry parts[DIFF_SIDES];
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    if (pbx_view_of(ctx, sides[i].type, sides[i].value, sides[i].depth).has_unknown) return false;
    parts[i] = pbx_entry_of(ctx, sides[i].type, sides[i].value, sides[i].depth);
  }
  if (!pbx_str_equal(pbx_value_str(parts[0].key), pbx_value_str(parts[1].key))) return false;
  const pbx_type *type = pbx_find_any_type(ctx, sides[0].type, pbx_value_str(parts[0].key));
  pbx_node inner[DIFF_SIDES];
  for (size_t i = 0; i < DIFF_SIDES; i++)
    inner[i] = (pbx_node){PBX_NODE_VALUE, sides[i].depth + 1, NULL, type, parts[i].value};
  if (!type || !pbx_succeeds(ctx, check_diffed_messages, inner)) return false;
  pbx_append_format(ctx, &diff->path, ".(%s)", type->full_name.data);
  memcpy(sides, inner, sizeof inner);
  return true;
}

static bool have_same_bytes(const pbx_node *sides) {
  return are_both_present(sides) && sides[0].value.piece_count == 0 && sides[1].value.piece_count == 0 &&
         pbx_bytes_equal(pbx_value_bytes(sides[0].value), pbx_value_bytes(sides[1].value));
}

// Returns true if `diff->sides` is a leaf that differs. What is not a leaf is opened.
static bool compare_diff_sides(pbx_ctx *ctx, pbx_diff *diff) {
  const pbx_node *present = present_side(diff->sides);
  if (present->state == PBX_NODE_VALUE && !present->type) return leaves_differ(ctx, diff->sides);
  if (have_same_bytes(diff->sides)) return false;
  switch (present->type ? present->type->well_known : PBX_ORDINARY) {
  case PBX_ORDINARY:
  case PBX_STRUCT:
  case PBX_LIST_VALUE: return open_diff_level(ctx, diff);
  case PBX_ANY: return enter_anys(ctx, diff) ? compare_diff_sides(ctx, diff) : open_diff_level(ctx, diff);
  case PBX_VALUE:
    return enter_json_values(ctx, diff->sides) ? compare_diff_sides(ctx, diff) : leaves_differ(ctx, diff->sides);
  default: return leaves_differ(ctx, diff->sides);
  }
}

// ---- The next pair of a level. Each function extends the path, and returns false at the end.

// Of two sorted lists, the side whose next item comes first gives it; both do if the items match.
static bool side_gives(size_t side, int order) { return side == 0 ? order <= 0 : order >= 0; }

static bool next_diffed_fields(pbx_ctx *ctx, pbx_diff *diff, diff_level *level) {
  uint32_t numbers[DIFF_SIDES];
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    const diff_side *side = &level->sides[i];
    numbers[i] = side->taken < side->view.count ? side->view.slots[side->taken].field->number : UINT32_MAX;
  }
  const int order = PBX_COMPARE(numbers[0], numbers[1]);
  const diff_side *first = &level->sides[order > 0];
  if (first->taken == first->view.count) return false;
  const pbx_field *field = first->view.slots[first->taken].field;
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    diff_side *side = &level->sides[i];
    if (side_gives(i, order))
      diff->sides[i] = pbx_slot_node(&side->view.slots[side->taken++], level->depth);
    else if (side->is_present && !field->is_repeated)
      diff->sides[i] = (pbx_node){PBX_NODE_UNSET, level->depth + 1, field, field->message, pbx_default_value(field)};
  }
  pbx_spell_member(ctx, &diff->path, field);
  return true;
}

static pbx_node node_of_unknown(const diffed_unknown *unknown, unsigned depth) {
  pbx_node node = pbx_raw_node(&(pbx_record){.tag = unknown->tag}, depth);
  node.value = unknown->value;
  return node;
}

// Passes over the pairs that are equal, so what it finds is a difference.
static bool next_diffed_unknowns(pbx_ctx *ctx, pbx_diff *diff, diff_level *level) {
  for (;;) {
    pbx_tick(ctx);
    const diffed_unknown *next[DIFF_SIDES];
    for (size_t i = 0; i < DIFF_SIDES; i++) {
      const diff_side *side = &level->sides[i];
      next[i] = side->unknowns_taken < side->unknown_count ? &side->unknowns[side->unknowns_taken] : NULL;
    }
    if (!next[0] && !next[1]) return false;
    const int order = !next[0] ? 1 : !next[1] ? -1 : compare_diffed_unknowns(next[0], next[1]);
    for (size_t i = 0; i < DIFF_SIDES; i++) {
      if (!side_gives(i, order)) next[i] = NULL;
      diff->sides[i] = next[i] ? node_of_unknown(next[i], level->depth) : (pbx_node){0};
      level->sides[i].unknowns_taken += next[i] != NULL;
    }
    if (next[0] && next[1] && next[0]->tag == next[1]->tag && !scalars_differ(diff->sides)) continue;
    const diffed_unknown *shown = next[order > 0];
    pbx_spell_raw_step(ctx, &diff->path, pbx_tag_number(shown->tag), shown->ordinal);
    return true;
  }
}

static bool next_diffed_elements(pbx_ctx *ctx, pbx_diff *diff, diff_level *level) {
  bool has_element = false;
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    pbx_value element;
    if (!level->sides[i].is_present || !pbx_next_element(ctx, &level->sides[i].elements, &element)) continue;
    diff->sides[i] = pbx_value_node(level->list, element, level->depth);
    has_element = true;
  }
  pbx_spell_index(ctx, &diff->path, level->sides[0].taken++);
  return has_element;
}

static bool next_diffed_entries(pbx_ctx *ctx, pbx_diff *diff, diff_level *level) {
  const pbx_entry *next[DIFF_SIDES];
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    const diff_side *side = &level->sides[i];
    next[i] = side->taken < side->map.count ? &side->map.entries[side->taken] : NULL;
  }
  if (!next[0] && !next[1]) return false;
  const int order = !next[0]   ? 1
                    : !next[1] ? -1
                               : pbx_compare_values(pbx_map_key(level->list)->kind, next[0]->key, next[1]->key);
  for (size_t i = 0; i < DIFF_SIDES; i++) {
    if (!next[i] || !side_gives(i, order)) continue;
    diff->sides[i] = pbx_value_node(pbx_map_value(level->list), next[i]->value, level->depth + 1);
    level->sides[i].taken++;
  }
  pbx_spell_key(ctx, &diff->path, level->list, next[order > 0]->key);
  return true;
}

pbx_diff pbx_diff_of(const pbx_type *type, pbx_bytes before, pbx_bytes after) {
  return (pbx_diff){.sides = {pbx_root_node(type, before), pbx_root_node(type, after)}};
}

bool pbx_next_difference(pbx_ctx *ctx, pbx_diff *diff) {
  if (!diff->is_started) {
    diff->is_started = true;
    pbx_append_char(ctx, &diff->path, '$');
    if (compare_diff_sides(ctx, diff)) return true;
  }
  while (diff->level) {
    diff_level *level = diff->level;
    pbx_tick(ctx);
    pbx_rewind(ctx, level->mark);
    diff->path.size = level->path_size;
    memset(diff->sides, 0, sizeof diff->sides);
    const bool has_pair = !level->list          ? next_diffed_fields(ctx, diff, level)
                          : level->list->is_map ? next_diffed_entries(ctx, diff, level)
                                                : next_diffed_elements(ctx, diff, level);
    if (has_pair ? compare_diff_sides(ctx, diff) : next_diffed_unknowns(ctx, diff, level)) return true;
    if (!has_pair) diff->level = level->outer;
  }
  return false;
}
