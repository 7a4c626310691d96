#include "message/prune.h"

#include "message/edit.h"
#include "message/get.h"
#include "message/ordinals.h"
#include "message/survey.h"

// ---- Merging

// Concatenation is the merge, so all that is left to do is to drop what it overrides.
static void build_without_overridden(pbx_ctx *ctx, pbx_builder *out, const pbx_type *type, pbx_value message,
                                     unsigned depth) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_survey survey = pbx_survey_of(ctx, type, message, depth);
  for (pbx_surveyed item; pbx_next_surveyed(ctx, &survey, &item);) {
    if (!item.field || (item.is_live && item.tally->live_count == 1)) {
      pbx_append_bytes(ctx, &out->out, pbx_record_bytes(&item.record));
    } else if (item.is_last) {
      const pbx_open open = pbx_open_message(ctx, out, item.field);
      build_without_overridden(ctx, out, item.field->message, item.tally->value, depth + 1);
      pbx_close_message(ctx, out, item.field, open);
    }
  }
  pbx_rewind(ctx, mark);
}

void pbx_build_merged(pbx_ctx *ctx, pbx_builder *out, const pbx_type *type, pbx_bytes first, pbx_bytes second) {
  pbx_buffer both = {0};
  pbx_append_bytes(ctx, &both, first);
  pbx_append_bytes(ctx, &both, second);
  build_without_overridden(ctx, out, type, pbx_bytes_value(pbx_buffer_bytes(&both)), 0);
}

// ---- Keeping

// What is left of the paths that have come as far as one message or value.
typedef struct {
  PBX_LIST(const pbx_step *) steps;
  bool keeps_all; // one of them ends here
} kept_routes;

static void keep_level(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_type *type,
                       pbx_value message, unsigned depth);

static void add_kept_route(pbx_ctx *ctx, kept_routes *routes, const pbx_step *steps) {
  if (steps)
    PBX_PUSH(ctx, routes->steps, steps);
  else
    routes->keeps_all = true;
}

static void add_route_through(pbx_ctx *ctx, kept_routes *routes, const pbx_field *field, const pbx_step *next) {
  pbx_step *step = PBX_NEW(ctx, pbx_step);
  *step = pbx_field_step(field, next);
  add_kept_route(ctx, routes, step);
}

// `element` is the record's value or one number of its packed run, and `index` is its place in the list.
static bool step_keeps(pbx_ctx *ctx, const pbx_step *step, const pbx_surveyed *item, const pbx_node *element,
                       size_t index) {
  if (step->field != item->field) return step->oneof && step->oneof == item->field->oneof;
  switch (step->kind) {
  case PBX_STEP_APPEND: return false;
  case PBX_STEP_INDEX: return index == pbx_step_position(step, item->element_count);
  case PBX_STEP_FILTER: return pbx_passes_filter(ctx, step->filter, element);
  case PBX_STEP_KEY: {
    const pbx_entry entry =
        pbx_entry_of(ctx, step->field->message, pbx_bytes_value(item->record.body), element->depth - 1);
    return pbx_compare_values(pbx_map_key(step->field)->kind, entry.key, step->key) == 0;
  }
  default: return true;
  }
}

// Those that go on into the element. A cast that does not apply keeps nothing, not even the Any.
static kept_routes routes_into(pbx_ctx *ctx, const kept_routes *routes, const pbx_surveyed *item, pbx_value value,
                               size_t index, unsigned depth) {
  const pbx_field *field = item->field;
  kept_routes inner = {.keeps_all = routes->keeps_all};
  if (inner.keeps_all) return inner;
  pbx_node element = pbx_value_node(field, value, depth);
  if (field->is_map)
    element =
        pbx_value_node(pbx_map_value(field), pbx_entry_of(ctx, field->message, value, depth + 1).value, depth + 1);
  for (size_t i = 0; i < routes->steps.count; i++) {
    const pbx_step *step = routes->steps.items[i];
    if (step->otherwise && step->field != field) step = step->otherwise;
    if (!step_keeps(ctx, step, item, &element, index)) continue;
    const pbx_step *next = step->next;
    if (next && next->kind == PBX_STEP_CAST && !pbx_cast_applies(ctx, next, element.type, element.value, element.depth))
      continue;
    if (field->is_map && next) {
      add_route_through(ctx, &inner, pbx_map_key(field), NULL);
      add_route_through(ctx, &inner, pbx_map_value(field), next);
    } else {
      add_kept_route(ctx, &inner, next);
    }
  }
  return inner;
}

static bool has_raw_route(const kept_routes *routes) {
  for (size_t i = 0; i < routes->steps.count; i++)
    if (routes->steps.items[i]->kind == PBX_STEP_RAW) return true;
  return false;
}

static kept_routes raw_routes_into(pbx_ctx *ctx, const kept_routes *routes, pbx_ordinal ordinal) {
  kept_routes inner = {0};
  for (size_t i = 0; i < routes->steps.count; i++) {
    const pbx_step *step = routes->steps.items[i];
    if (step->kind == PBX_STEP_RAW && step->number == ordinal.number &&
        ordinal.index == pbx_step_position(step, ordinal.total))
      add_kept_route(ctx, &inner, step->next);
  }
  return inner;
}

static void keep_packed_run(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_surveyed *item,
                            unsigned depth) {
  const pbx_field *field = item->field;
  const pbx_open open = pbx_open_len(ctx, out, field->number);
  size_t index = item->index;
  for (pbx_reader in = pbx_reader_of(item->record.body); in.at < in.end;) {
    pbx_tick(ctx);
    const uint8_t *start = in.at;
    const uint64_t bits = pbx_decode_bits(field->kind, pbx_read_packed(ctx, &in, pbx_tag_wire_type(field->tag)));
    if (!pbx_is_unlisted(field, bits) &&
        routes_into(ctx, routes, item, pbx_number_value(bits), index++, depth).keeps_all)
      pbx_append_bytes(ctx, &out->out, pbx_bytes_between(start, in.at));
  }
  if (pbx_open_is_empty(out, open))
    pbx_cancel_open(out, open);
  else
    pbx_close_len(ctx, out, open);
}

static void keep_inside(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_field *field,
                        pbx_value value, unsigned depth) {
  const pbx_open open = pbx_open_message(ctx, out, field);
  keep_level(ctx, out, routes, field->message, value, depth + 1);
  pbx_close_message(ctx, out, field, open);
}

// For a record that no path but a raw one leads into.
static void keep_inside_raw(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_surveyed *item,
                            unsigned depth) {
  pbx_reader in = pbx_reader_of(pbx_record_bytes(&item->record));
  const pbx_record record = pbx_read_record(ctx, &in, depth);
  if (!pbx_record_has_body(&record)) return;
  const bool is_group = pbx_tag_wire_type(record.tag) == PBX_WIRE_SGROUP;
  const pbx_field field = {
      .number = pbx_tag_number(record.tag), .kind = is_group ? PBX_GROUP : PBX_BYTES, .tag = record.tag};
  keep_inside(ctx, out, routes, &field, pbx_bytes_value(record.body), depth);
}

static void keep_record(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_surveyed *item,
                        pbx_ordinal ordinal, unsigned depth) {
  const pbx_field *field = item->field;
  const kept_routes raw = raw_routes_into(ctx, routes, ordinal);
  kept_routes inner = {0};
  pbx_value value = {0};
  if (!raw.keeps_all && item->is_live && (field->is_repeated || item->is_last)) {
    if (pbx_is_packed_run(field, &item->record)) {
      keep_packed_run(ctx, out, routes, item, depth);
      return;
    }
    value = field->is_repeated ? pbx_record_value(field, &item->record) : item->tally->value;
    inner = routes_into(ctx, routes, item, value, item->index, depth);
  }
  if (raw.keeps_all || (inner.keeps_all && !field->message)) {
    pbx_append_bytes(ctx, &out->out, pbx_record_bytes(&item->record));
  } else if (inner.keeps_all || inner.steps.count) {
    for (size_t i = 0; i < raw.steps.count; i++) add_kept_route(ctx, &inner, raw.steps.items[i]);
    keep_inside(ctx, out, &inner, field, value, depth);
  } else if (raw.steps.count) {
    keep_inside_raw(ctx, out, &raw, item, depth);
  }
}

// Turns the casts among `routes` into steps that go through an Any's fields, or into the type that bytes are read as.
static kept_routes routes_after_casts(pbx_ctx *ctx, const kept_routes *routes, const pbx_type **type, pbx_value message,
                                      unsigned depth) {
  const pbx_type *any = *type;
  kept_routes after = {.keeps_all = routes->keeps_all};
  for (size_t i = 0; i < routes->steps.count; i++) {
    const pbx_step *step = routes->steps.items[i];
    if (step->kind != PBX_STEP_CAST) {
      add_kept_route(ctx, &after, step);
    } else if (!any) {
      if (*type && *type != step->type)
        pbx_fail(ctx, "the paths read the same bytes as %s and as %s", (*type)->full_name.data,
                 step->type->full_name.data);
      *type = step->type;
      add_kept_route(ctx, &after, step->next);
    } else if (pbx_cast_applies(ctx, step, any, message, depth)) {
      add_route_through(ctx, &after, &any->fields[0], NULL);
      add_route_through(ctx, &after, &any->fields[1], step);
    }
  }
  return *type == any ? after : routes_after_casts(ctx, &after, type, message, depth);
}

static void keep_level(pbx_ctx *ctx, pbx_builder *out, const kept_routes *routes, const pbx_type *type,
                       pbx_value message, unsigned depth) {
  const kept_routes here = routes_after_casts(ctx, routes, &type, message, depth);
  pbx_survey survey = pbx_survey_of(ctx, type, message, depth);
  const bool has_raw = has_raw_route(&here);
  pbx_ordinals ordinals = has_raw ? pbx_ordinals_of(ctx, survey.records) : (pbx_ordinals){0};
  const pbx_mark mark = pbx_mark_arena(ctx);
  for (pbx_surveyed item; pbx_next_surveyed(ctx, &survey, &item); pbx_rewind(ctx, mark))
    keep_record(ctx, out, &here, &item, has_raw ? pbx_take_ordinal(&ordinals, item.wire_tag) : (pbx_ordinal){0}, depth);
}

void pbx_build_kept(pbx_ctx *ctx, pbx_builder *out, const pbx_type *type, pbx_bytes message,
                    const pbx_step *const *routes, size_t route_count) {
  kept_routes all = {0};
  for (size_t i = 0; i < route_count; i++) add_kept_route(ctx, &all, routes[i]);
  keep_level(ctx, out, &all, type, pbx_bytes_value(message), 0);
}
