// Writes paths that compile again to the same place.
#include "base/number.h"
#include "message/get.h"

static bool is_json_container(const pbx_type *type) { return type->well_known >= PBX_STRUCT; }

static void spell_integer(pbx_ctx *ctx, pbx_buffer *out, uint64_t bits, bool is_signed) {
  char *to = (char *)pbx_reserve(ctx, out, PBX_NUMBER_SIZE);
  pbx_commit(out, is_signed ? pbx_print_int64(to, (int64_t)bits) : pbx_print_uint64(to, bits));
}

static void spell_subscript(pbx_ctx *ctx, pbx_buffer *out, uint64_t bits, bool is_signed) {
  pbx_append_char(ctx, out, '[');
  spell_integer(ctx, out, bits, is_signed);
  pbx_append_char(ctx, out, ']');
}

void pbx_spell_field(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field) {
  pbx_append_char(ctx, out, '.');
  if (field->is_extension)
    pbx_append_format(ctx, out, "(%s)", field->full_name.data);
  else if (is_json_container(field->owner))
    spell_integer(ctx, out, field->number, false);
  else
    pbx_append_str(ctx, out, field->name);
}

void pbx_spell_member(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field) {
  if (!field->is_repeated || !is_json_container(field->owner)) pbx_spell_field(ctx, out, field);
}

void pbx_spell_raw_step(pbx_ctx *ctx, pbx_buffer *out, uint32_t number, uint64_t index) {
  pbx_append_text(ctx, out, ".#");
  spell_integer(ctx, out, number, false);
  spell_subscript(ctx, out, index, true);
}

void pbx_spell_index(pbx_ctx *ctx, pbx_buffer *out, uint64_t index) { spell_subscript(ctx, out, index, false); }

static void spell_string_key(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes key) {
  pbx_append_text(ctx, out, "[\"");
  for (pbx_reader in = pbx_reader_of(key); in.at < in.end;) {
    uint32_t code_point;
    const size_t size = pbx_utf8_decode(in.at, in.end, &code_point);
    if (size == 0)
      pbx_append_format(ctx, out, "\\x%02X", *in.at);
    else if (code_point < 0x20)
      pbx_append_format(ctx, out, "\\u%04X", *in.at);
    else if (code_point == '"' || code_point == '\\')
      pbx_append_format(ctx, out, "\\%c", *in.at);
    else
      pbx_append(ctx, out, in.at, size);
    in.at += pbx_max(size, 1);
  }
  pbx_append_text(ctx, out, "\"]");
}

void pbx_spell_key(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *map, pbx_value key) {
  const pbx_kind kind = pbx_map_key(map)->kind;
  if (kind == PBX_STRING)
    spell_string_key(ctx, out, pbx_value_bytes(key));
  else if (kind == PBX_BOOL)
    pbx_append_text(ctx, out, key.bits ? "[true]" : "[false]");
  else
    spell_subscript(ctx, out, key.bits, !pbx_kind_is_unsigned(kind));
}

static bool picks_from_container(const pbx_step *step) {
  return step && step->kind > PBX_STEP_FIELD && step->kind <= PBX_STEP_FILTER && is_json_container(step->field->owner);
}

// The steps from a Struct or Value down to its map or list are implied by the key or index.
static void spell_step_field(pbx_ctx *ctx, pbx_buffer *out, const pbx_step *step) {
  const bool leads_to_pick = step->field->owner->well_known == PBX_VALUE && picks_from_container(step->next);
  if (!leads_to_pick && !picks_from_container(step)) pbx_spell_field(ctx, out, step->field);
}

// Without a member there is no field to name. In a Value, the name of the oneof would be a key.
static void spell_oneof_value(pbx_ctx *ctx, pbx_buffer *out, const pbx_oneof *oneof, const pbx_node *member) {
  if (member->state == PBX_NODE_VALUE)
    pbx_spell_field(ctx, out, member->field);
  else if (is_json_container(oneof->fields[0]->owner))
    pbx_append_text(ctx, out, ".@value");
  else
    pbx_append_format(ctx, out, ".%s.@value", oneof->name.data);
}

void pbx_spell_match(pbx_ctx *ctx, pbx_buffer *out, const pbx_matches *matches) {
  const pbx_fanout *fanout = matches->fanouts;
  for (const pbx_step *step = matches->path->steps; step; step = step->next) {
    if (step->field) spell_step_field(ctx, out, step);
    switch (step->kind) {
    case PBX_STEP_FIELD: break;
    case PBX_STEP_APPEND: pbx_append_text(ctx, out, "[#]"); break;
    case PBX_STEP_INDEX: spell_subscript(ctx, out, (uint64_t)step->index, true); break;
    case PBX_STEP_KEY: pbx_spell_key(ctx, out, step->field, step->key); break;
    case PBX_STEP_EVERY:
    case PBX_STEP_FILTER:
      if (fanout->step->field->is_map)
        pbx_spell_key(ctx, out, fanout->step->field, fanout->key);
      else
        pbx_spell_index(ctx, out, fanout->index);
      fanout++;
      break;
    case PBX_STEP_CAST: pbx_append_format(ctx, out, ".(%s)", step->type->full_name.data); break;
    case PBX_STEP_ONEOF_NAME: pbx_append_format(ctx, out, ".%s", step->oneof->name.data); break;
    case PBX_STEP_ONEOF_VALUE: spell_oneof_value(ctx, out, step->oneof, &matches->node); break;
    case PBX_STEP_RAW: pbx_spell_raw_step(ctx, out, step->number, (uint64_t)step->index); break;
    }
  }
  pbx_append_str(ctx, out, matches->path->ending_text);
}
