#include "sqlite/vtab_layout.h"

#include "base/source.h"

#include <inttypes.h>

static bool path_ends_at_fanout(const pbx_path *path) {
  const pbx_step *last = path->steps;
  while (last->next) last = last->next;
  return last->kind == PBX_STEP_EVERY || last->kind == PBX_STEP_FILTER;
}

pbx_row_layout pbx_lay_out_rows(pbx_ctx *ctx, const pbx_type *type, pbx_str path) {
  pbx_row_layout layout = {.type = type};
  const pbx_path *rows = path.data ? pbx_path_compile_to_elements(ctx, pbx_message_shape(type), path) : NULL;
  if (rows && (rows->steps || rows->ending_text.size)) {
    layout.rows = rows;
    layout.row_level = rows->fanout_count + !(rows->steps && path_ends_at_fanout(rows));
  }
  layout.levels = PBX_NEW_ARRAY(ctx, pbx_shape, layout.row_level + 1);
  layout.levels[0] = pbx_message_shape(type);
  for (size_t level = 1; layout.rows && level <= layout.row_level; level++)
    layout.levels[level] = level == layout.row_level ? rows->target : rows->fanouts[level - 1];
  return layout;
}

bool pbx_row_is_value(const pbx_row_layout *layout) {
  const pbx_type *type = layout->levels[layout->row_level].type;
  if (!type || type->field_count == 0) return true;
  return layout->rows && (layout->rows->ending || type->well_known > PBX_ANY);
}

pbx_column_origin pbx_split_column_path(pbx_str text) {
  size_t size = 0, steps_up = 0;
  if (pbx_str_starts_with(text, PBX_STR("$"))) {
    steps_up = SIZE_MAX;
    size = 1 + pbx_str_starts_with(text, PBX_STR("$."));
  }
  for (; steps_up != SIZE_MAX && size < text.size && text.data[size] == '^'; steps_up++)
    size += 1 + pbx_str_starts_with(pbx_str_from(text, size), PBX_STR("^."));
  return (pbx_column_origin){{text.data, size}, pbx_str_from(text, size), steps_up};
}

pbx_bound_column pbx_bind_column_path(pbx_ctx *ctx, const pbx_row_layout *layout, pbx_str text) {
  const pbx_column_origin origin = pbx_split_column_path(text);
  const bool is_from_record = origin.steps_up == SIZE_MAX;
  if (!is_from_record && origin.steps_up > layout->row_level)
    pbx_fail_path(ctx, text, "nothing encloses the record, so it has a ^ too many");
  const size_t level = is_from_record ? 0 : layout->row_level - origin.steps_up;
  if (text.size == 0 && layout->rows) {
    pbx_path *row = PBX_NEW(ctx, pbx_path); // has the endings of the table's own path
    *row = (pbx_path){.text = PBX_STR(""),
                      .target = layout->rows->target,
                      .ending = layout->rows->ending,
                      .ending_text = layout->rows->ending_text,
                      .gives_default = layout->rows->gives_default};
    return (pbx_bound_column){row, level};
  }
  return (pbx_bound_column){pbx_path_compile(ctx, layout->levels[level], is_from_record ? text : origin.rest), level};
}

typedef struct {
  const pbx_row_layout *layout;
  pbx_str text;
  pbx_bound_column bound;
} column_binding;

static void try_column_path(pbx_ctx *ctx, void *state) {
  column_binding *binding = state;
  binding->bound = pbx_bind_column_path(ctx, binding->layout, binding->text);
}

pbx_bound_column pbx_bind_column(pbx_ctx *ctx, const pbx_row_layout *layout, const pbx_vtab_column *column) {
  column_binding binding = {.layout = layout, .text = column->numbers};
  if (column->numbers.size && pbx_attempt(ctx, try_column_path, &binding)) return binding.bound;
  binding.text = column->path;
  if (!pbx_attempt(ctx, try_column_path, &binding) && column->numbers.size == 0)
    pbx_fail(ctx, "the column %s no longer fits the schema: %s", column->name.data, ctx->message);
  return binding.bound;
}

pbx_str pbx_spell_plain_path(pbx_ctx *ctx, const pbx_path *path, bool by_number) {
  pbx_str text = PBX_STR("");
  for (const pbx_step *step = path->steps; step; step = step->next) {
    const char *dot = text.size ? "." : "";
    if (step->kind == PBX_STEP_ONEOF_NAME)
      text = pbx_format(ctx, "%s%s%s", text.data, dot, step->oneof->name.data);
    else if (step->kind != PBX_STEP_FIELD || step->field->is_extension)
      return PBX_STR("");
    else if (by_number || step->field->owner->well_known >= PBX_STRUCT)
      text = pbx_format(ctx, "%s%s%" PRIu32, text.data, dot, step->field->number);
    else
      text = pbx_format(ctx, "%s%s%s", text.data, dot, step->field->name.data);
  }
  return text.size ? pbx_format(ctx, "%s%.*s", text.data, PBX_SHOW(path->ending_text)) : text;
}
