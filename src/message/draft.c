#include "message/draft.h"

#include "base/sort.h"
#include "message/get.h"
#include "message/survey.h"

enum { DRAFT_SMALLEST_OPENED = 256 }; // bytes; a smaller part is cheap to splice whole

typedef enum {
  PART_CLOSED,  // `bytes` are records, as they stand in the message around them
  PART_MESSAGE, // a child for each field or oneof of one message
  PART_LIST,    // a child for each element or map key
  PART_SCALARS, // `bytes` are records, or the body of one run if the field is packed
} draft_part_form;

typedef struct pbx_draft_part draft_part;
struct pbx_draft_part {
  draft_part_form form;
  uint32_t number;        // its place among the fields of a message
  const pbx_field *field; // what it was opened as; NULL for the root
  const pbx_type *type;   // for PART_MESSAGE; that of a cast if the field is bytes
  uint8_t *bytes;
  size_t size, capacity;
  draft_part **children;
  size_t count, room; // of children; for PART_SCALARS, `count` is that of the elements
  size_t key_size;    // 0 for the root and for an element
  char key[];
};

typedef struct {
  pbx_ctx *ctx;
  pbx_draft *draft;
  const pbx_edit *edit;
  pbx_builder scratch;
} drafter;

// ---- Memory. A part is linked to its parent as soon as it exists.

static void *resize_draft_memory(pbx_ctx *ctx, void *memory, size_t size) {
  void *resized = ctx->host->resize(memory, size);
  if (!resized) pbx_fail_no_memory(ctx);
  return resized;
}

static pbx_bytes part_bytes(const draft_part *part) {
  return part->size ? (pbx_bytes){part->bytes, part->size} : PBX_NO_BYTES;
}

static pbx_value part_value(const draft_part *part) { return pbx_bytes_value(part_bytes(part)); }

static void extend_part(drafter *d, draft_part *part, pbx_bytes bytes) {
  if (bytes.size == 0) return;
  if (bytes.size > part->capacity - part->size) {
    pbx_check_length(d->ctx, (uint64_t)part->size + bytes.size, "the result");
    const size_t capacity = part->size + part->size / 2 + bytes.size;
    part->bytes = resize_draft_memory(d->ctx, part->bytes, capacity);
    part->capacity = capacity;
  }
  memcpy(part->bytes + part->size, bytes.data, bytes.size);
  part->size += bytes.size;
  d->draft->size += bytes.size;
}

static void free_part_bytes(const pbx_host *host, pbx_draft *draft, draft_part *part) {
  host->release(part->bytes);
  draft->size -= part->size;
  part->bytes = NULL;
  part->size = part->capacity = 0;
}

static void free_part(const pbx_host *host, pbx_draft *draft, draft_part *part);

static void free_part_children(const pbx_host *host, pbx_draft *draft, draft_part *part) {
  for (size_t i = 0; part->children && i < part->count; i++) free_part(host, draft, part->children[i]);
  host->release(part->children);
  part->children = NULL;
  part->count = part->room = 0;
}

static void free_part(const pbx_host *host, pbx_draft *draft, draft_part *part) {
  free_part_children(host, draft, part);
  free_part_bytes(host, draft, part);
  if (part->key_size) pbx_hash_remove(&draft->keys, (pbx_str){part->key, part->key_size});
  host->release(part);
}

static draft_part *new_part(pbx_ctx *ctx, size_t key_size) {
  draft_part *part = resize_draft_memory(ctx, NULL, sizeof *part + key_size);
  memset(part, 0, sizeof *part);
  return part;
}

static draft_part *add_child_part(drafter *d, draft_part *parent, pbx_str key) {
  if (parent->count == parent->room) {
    parent->children = resize_draft_memory(d->ctx, parent->children, (parent->room * 2 + 4) * sizeof *parent->children);
    parent->room = parent->room * 2 + 4;
  }
  draft_part *child = new_part(d->ctx, key.size);
  parent->children[parent->count++] = child;
  if (key.size == 0) return child;
  memcpy(child->key, key.data, key.size);
  pbx_arena *scratch = pbx_use_arena(d->ctx, &d->draft->arena);
  pbx_hash_add(d->ctx, &d->draft->keys, (pbx_str){child->key, key.size}, child);
  pbx_use_arena(d->ctx, scratch);
  child->key_size = key.size;
  return child;
}

// ---- Finding children, which are made if they are missing

static draft_part *child_part_named(drafter *d, draft_part *parent, const void *name, size_t name_size) {
  const pbx_mark mark = pbx_mark_arena(d->ctx);
  char *bytes = pbx_alloc(d->ctx, sizeof parent + name_size);
  memcpy(bytes, &parent, sizeof parent);
  memcpy(bytes + sizeof parent, name, name_size);
  const pbx_str key = {bytes, sizeof parent + name_size};
  draft_part *child = pbx_hash_get(&d->draft->keys, key);
  if (!child) child = add_child_part(d, parent, key);
  pbx_rewind(d->ctx, mark);
  return child;
}

// The unknown fields share one part, the last.
static draft_part *field_part(drafter *d, draft_part *message, const pbx_field *field) {
  const uint32_t number = field ? pbx_tallied_number(field) : UINT32_MAX;
  draft_part *part = child_part_named(d, message, &number, sizeof number);
  part->number = number;
  return part;
}

static draft_part *entry_part(drafter *d, draft_part *map, pbx_value key) {
  if (pbx_map_key(map->field)->kind == PBX_STRING) return child_part_named(d, map, key.data, key.size);
  return child_part_named(d, map, &key.bits, sizeof key.bits);
}

// ---- Writing and closing

static int compare_part_numbers(const void *a, const void *b) {
  return PBX_COMPARE((*(draft_part *const *)a)->number, (*(draft_part *const *)b)->number);
}

static void write_part(pbx_ctx *ctx, pbx_builder *out, draft_part *part) {
  pbx_tick(ctx);
  const pbx_bytes bytes = part_bytes(part);
  if (part->form == PART_SCALARS && part->field->is_packed) {
    pbx_write_len(ctx, &out->out, part->field->number, bytes);
    return;
  }
  if (part->form == PART_SCALARS || part->form == PART_CLOSED) {
    pbx_append_bytes(ctx, &out->out, bytes);
    return;
  }
  const bool is_wrapped = part->form == PART_MESSAGE && part->field;
  const pbx_open open = is_wrapped ? pbx_open_message(ctx, out, part->field) : (pbx_open){0};
  if (part->form == PART_MESSAGE)
    pbx_sort(ctx, part->children, part->count, sizeof *part->children, compare_part_numbers);
  for (size_t i = 0; i < part->count; i++) write_part(ctx, out, part->children[i]);
  if (is_wrapped) pbx_close_message(ctx, out, part->field, open);
}

// Good until the scratch builder is written to again.
static pbx_bytes take_scratch(drafter *d) {
  const pbx_bytes bytes = pbx_buffer_bytes(pbx_builder_finish(d->ctx, &d->scratch));
  d->scratch.out.size = 0;
  return bytes;
}

static void refill_part(drafter *d, draft_part *part) {
  d->draft->size -= part->size;
  part->size = 0;
  extend_part(d, part, take_scratch(d));
}

// `type` and `depth` are those of the message that the part's records belong to.
static void splice_part(drafter *d, draft_part *part, const pbx_step *step, const pbx_type *type, unsigned depth) {
  if (part->form != PART_CLOSED) {
    write_part(d->ctx, &d->scratch, part);
    free_part_children(d->ctx->host, d->draft, part);
    part->form = PART_CLOSED;
    refill_part(d, part);
  }
  if (pbx_apply_edit(d->ctx, &d->scratch, d->edit, step, type, part_bytes(part), depth)) refill_part(d, part);
}

// ---- Opening. Each returns false if the part is to be spliced whole.

static bool is_worth_opening(const draft_part *part) {
  return part->form == PART_CLOSED && part->size >= DRAFT_SMALLEST_OPENED;
}

static void share_out_fields(drafter *d, draft_part *part, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_record record;
  for (pbx_records in = pbx_records_of(d->ctx, message, depth); pbx_next_record(d->ctx, &in, &record);) {
    pbx_tick(d->ctx);
    extend_part(d, field_part(d, part, pbx_field_of(d->ctx, type, &record, depth)), pbx_record_bytes(&record));
  }
  free_part_bytes(d->ctx->host, d->draft, part);
  part->form = PART_MESSAGE;
  part->type = type;
}

static bool open_message_part(drafter *d, draft_part *part, const pbx_field *field, const pbx_type *type,
                              unsigned depth) {
  if (!is_worth_opening(part)) return part->form == PART_MESSAGE && part->field == field && part->type == type;
  pbx_tally tally = {0};
  pbx_record record;
  for (pbx_records in = pbx_records_of(d->ctx, part_value(part), depth); pbx_next_record(d->ctx, &in, &record);) {
    const pbx_field *member = pbx_field_of(d->ctx, field->owner, &record, depth);
    if (!member) return false; // an extension that has been replaced since
    pbx_tally_record(d->ctx, &tally, member, &record);
  }
  if (tally.count == 0 || tally.field != field) return false;
  part->field = field;
  share_out_fields(d, part, type, tally.value, depth + 1);
  return true;
}

static bool open_list_part(drafter *d, draft_part *part, const pbx_field *field, unsigned depth) {
  if (!is_worth_opening(part)) return part->form == PART_LIST;
  part->field = field;
  pbx_record record;
  for (pbx_records in = pbx_records_of(d->ctx, part_value(part), depth); pbx_next_record(d->ctx, &in, &record);) {
    pbx_tick(d->ctx);
    const pbx_value body = pbx_bytes_value(record.body);
    draft_part *child = field->is_map ? entry_part(d, part, pbx_entry_of(d->ctx, field->message, body, depth + 1).key)
                                      : add_child_part(d, part, PBX_STR(""));
    extend_part(d, child, pbx_record_bytes(&record));
  }
  free_part_bytes(d->ctx->host, d->draft, part);
  part->form = PART_LIST;
  return true;
}

static bool open_scalars_part(drafter *d, draft_part *part, const pbx_field *field, unsigned depth) {
  if (!is_worth_opening(part)) return part->form == PART_SCALARS;
  const pbx_node list = pbx_slot_node(&(pbx_slot){field, part_value(part)}, depth);
  part->count = pbx_count_elements(d->ctx, &list);
  part->field = field;
  part->form = PART_SCALARS;
  if (!field->is_packed) return true;
  pbx_record record;
  for (pbx_records in = pbx_records_of(d->ctx, part_value(part), depth); pbx_next_record(d->ctx, &in, &record);)
    pbx_append_bytes(d->ctx, &d->scratch.out, record.body);
  refill_part(d, part);
  return true;
}

// ---- Editing

static void edit_message_part(drafter *d, draft_part *message, const pbx_step *step, unsigned depth);

static bool names_a_field(const pbx_step *step) { return step && (step->field || step->oneof); }

static bool leads_to_a_field(const pbx_step *step) {
  while (step && step->kind == PBX_STEP_CAST) step = step->next;
  return names_a_field(step);
}

// Goes on inside the value that `step` selects, if its part can be opened.
static bool edit_inside_part(drafter *d, draft_part *part, const pbx_step *step, unsigned depth) {
  const pbx_field *field = step->field;
  if (step->otherwise || !leads_to_a_field(step->next)) return false;
  const pbx_type *type = field->message ? field->message : step->next->type;
  const pbx_step *next = field->message ? step->next : step->next->next;
  if (!open_message_part(d, part, field, type, depth)) return false;
  if (!field->is_map && next->kind != PBX_STEP_CAST) {
    edit_message_part(d, part, next, depth + 1);
    return true;
  }
  // A map entry and an Any both have their value second.
  if (!field->is_map &&
      !pbx_cast_applies(d->ctx, next, type, part_value(field_part(d, part, &type->fields[0])), depth + 1))
    return false;
  const pbx_step to_value = pbx_field_step(&type->fields[1], next);
  edit_message_part(d, part, &to_value, depth + 1);
  return true;
}

// `part` has the records of the one value or entry that `step` selects.
static void edit_value_part(drafter *d, draft_part *part, const pbx_step *step, unsigned depth) {
  if (!edit_inside_part(d, part, step, depth)) splice_part(d, part, step, step->field->owner, depth);
}

static uint64_t drafted_position(const pbx_step *step, const draft_part *list) {
  return step->kind == PBX_STEP_APPEND ? list->count : pbx_step_position(step, list->count);
}

static void edit_element_part(drafter *d, draft_part *list, const pbx_step *step, unsigned depth) {
  if (drafted_position(step, list) > list->count) return;
  const size_t position = (size_t)drafted_position(step, list);
  draft_part *element = position < list->count ? list->children[position] : add_child_part(d, list, PBX_STR(""));
  const pbx_step first = {.kind = PBX_STEP_INDEX, .field = step->field, .next = step->next};
  edit_value_part(d, element, &first, depth);
  if (element->form != PART_CLOSED || element->size > 0) return;
  free_part(d->ctx->host, d->draft, element);
  list->count--;
  memmove(&list->children[position], &list->children[position + 1], (list->count - position) * sizeof *list->children);
}

// The record of a new element; empty if the edit makes none. Good as long as what take_scratch gives.
static pbx_bytes draft_new_element(drafter *d, const pbx_step *step, unsigned depth) {
  const pbx_step append = {.kind = PBX_STEP_APPEND, .field = step->field, .next = step->next};
  const bool is_made = pbx_apply_edit(d->ctx, &d->scratch, d->edit, &append, step->field->owner, PBX_NO_BYTES, depth);
  return is_made ? take_scratch(d) : PBX_NO_BYTES;
}

static void append_scalar_part(drafter *d, draft_part *list, const pbx_step *step, unsigned depth) {
  const pbx_bytes record = draft_new_element(d, step, depth);
  if (record.size == 0) return;
  pbx_reader in = pbx_reader_of(record);
  extend_part(d, list, step->field->is_packed ? pbx_read_record(d->ctx, &in, depth).body : record);
  list->count++;
}

// A list of messages that only grows stays closed, since a part for each element would outweigh small ones.
static void edit_message_part(drafter *d, draft_part *message, const pbx_step *step, unsigned depth) {
  const pbx_field *field = pbx_step_field(step);
  draft_part *part = field_part(d, message, field);
  const bool picks_element = step->kind == PBX_STEP_INDEX || step->kind == PBX_STEP_APPEND;
  if (step->kind == PBX_STEP_FIELD && !field->is_repeated)
    edit_value_part(d, part, step, depth);
  else if (step->kind == PBX_STEP_KEY && open_list_part(d, part, field, depth))
    edit_value_part(d, entry_part(d, part, step->key), step, depth);
  else if (step->kind == PBX_STEP_APPEND && field->message && part->form == PART_CLOSED)
    extend_part(d, part, draft_new_element(d, step, depth));
  else if (picks_element && field->message && open_list_part(d, part, field, depth))
    edit_element_part(d, part, step, depth);
  else if (picks_element && !field->message && open_scalars_part(d, part, field, depth) &&
           drafted_position(step, part) == part->count)
    append_scalar_part(d, part, step, depth);
  else
    splice_part(d, part, step, field->owner, depth);
}

void pbx_draft_apply(pbx_ctx *ctx, pbx_draft *draft, const pbx_edit *edit) {
  drafter d = {.ctx = ctx, .draft = draft, .edit = edit};
  if (!draft->root) draft->root = new_part(ctx, 0);
  draft_part *root = draft->root;
  const pbx_step *steps = edit->path->steps;
  if (names_a_field(steps) && is_worth_opening(root)) share_out_fields(&d, root, draft->type, part_value(root), 0);
  if (names_a_field(steps) && root->form == PART_MESSAGE)
    edit_message_part(&d, root, steps, 0);
  else
    splice_part(&d, root, steps, draft->type, 0);
  pbx_buffer_free(ctx, &d.scratch.out);
  pbx_check_length(ctx, draft->size, "the result");
}

void pbx_draft_write(pbx_ctx *ctx, const pbx_draft *draft, pbx_builder *out) {
  if (draft->root) write_part(ctx, out, draft->root);
}

void pbx_draft_free(const pbx_host *host, pbx_draft *draft) {
  if (draft->root) free_part(host, draft, draft->root);
  pbx_arena_free(host, &draft->arena);
}
