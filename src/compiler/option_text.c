// Spells options. The value of one that is a message is in the text format, but with names as .proto files scope them.
#include "compiler/option_text.h"

#include "base/sort.h"
#include "message/view.h"
#include "schema/link.h"
#include "schema/names.h"
#include "text/print.h"

// ---- The type of options

static bool is_file_or_import(const pbx_file *file, const pbx_file *other) {
  for (size_t i = 0; file != other && i < file->def->import_count; i++)
    if (file->imports[i] == other) return true;
  return file == other;
}

static bool has_foreign_extension(pbx_ctx *ctx, const pbx_file *file, const pbx_type *type, pbx_bytes options) {
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, pbx_bytes_value(options), 0); pbx_next_record(ctx, &in, &record);) {
    const pbx_field *extension = pbx_find_extension(ctx, type, pbx_tag_number(record.tag));
    if (extension && !is_file_or_import(file, extension->file)) return true;
  }
  return false;
}

static int compare_option_numbers(const void *a, const void *b) {
  return PBX_COMPARE(((const pbx_field *)a)->number, ((const pbx_field *)b)->number);
}

// A copy of `type` that has, among its own fields, the extensions that `file` can see.
static const pbx_type *with_visible_extensions(pbx_ctx *ctx, const pbx_file *file, const pbx_type *type) {
  PBX_LIST(pbx_field) fields = {0};
  for (size_t i = 0; i < type->field_count; i++) {
    PBX_PUSH(ctx, fields, type->fields[i]);
    fields.items[i].oneof = NULL;
  }
  const pbx_file_list visible = pbx_visible_files(ctx, file);
  for (size_t i = 0; i < visible.count; i++)
    for (size_t j = 0; j < visible.items[i]->extension_count; j++)
      if (visible.items[i]->extensions[j].owner == type) PBX_PUSH(ctx, fields, visible.items[i]->extensions[j]);
  pbx_sort(ctx, fields.items, fields.count, sizeof *fields.items, compare_option_numbers);
  pbx_type *copy = PBX_NEW(ctx, pbx_type);
  *copy = (pbx_type){.fields = fields.items,
                     .field_count = fields.count,
                     .name = type->name,
                     .full_name = type->full_name,
                     .file = type->file,
                     .def = type->def};
  pbx_finish_type(ctx, copy);
  return copy;
}

const pbx_type *pbx_type_of_options(pbx_ctx *ctx, const pbx_file *file, pbx_element_kind kind, pbx_bytes options) {
  const pbx_str name = pbx_options_type_name(kind);
  const pbx_type *type = pbx_pool_require_type(ctx, file->pool, name, PBX_WANT_MESSAGE).message;
  return has_foreign_extension(ctx, file, type, options) ? with_visible_extensions(ctx, file, type) : type;
}

// ---- Values

typedef struct {
  pbx_ctx *ctx;
  const pbx_spelling *spelling;
  pbx_str scope;
  pbx_buffer text; // of the option at hand
  pbx_option_texts done;
} option_speller;

// The values of a slot: its elements, or its one value.
typedef PBX_LIST(pbx_value) option_values;

static option_values values_in_slot(pbx_ctx *ctx, const pbx_slot *slot, unsigned depth) {
  option_values values = {0};
  if (!slot->field->is_repeated) {
    PBX_PUSH(ctx, values, slot->value);
    return values;
  }
  pbx_value value;
  for (pbx_elements in = pbx_elements_of(ctx, slot->field, slot->value, depth); pbx_next_element(ctx, &in, &value);)
    PBX_PUSH(ctx, values, value);
  return values;
}

static void spell_option_message(option_speller *s, const pbx_type *type, pbx_value message, unsigned depth);

static void spell_option_value(option_speller *s, const pbx_field *field, pbx_value value, unsigned depth) {
  if (field->message) {
    spell_option_message(s, field->message, value, depth + 1);
    return;
  }
  const size_t start = s->text.size;
  pbx_print_text_scalar(s->ctx, &s->text, field, value, 0);
  // Outside braces, -0 is an integer, and so plain zero.
  if (pbx_str_is(pbx_str_from(pbx_buffer_str(&s->text), start), "-0")) pbx_append_text(s->ctx, &s->text, ".0");
}

static void spell_option_message(option_speller *s, const pbx_type *type, pbx_value message, unsigned depth) {
  const pbx_view view = pbx_view_of(s->ctx, type, message, depth);
  pbx_append_char(s->ctx, &s->text, '{');
  for (size_t at = 0; at < view.count; at++) {
    const pbx_slot *slot = &view.slots[at];
    const option_values values = values_in_slot(s->ctx, slot, depth);
    for (size_t i = 0; i < values.count; i++) {
      pbx_append_format(s->ctx, &s->text, " %.*s%s ", PBX_SHOW(slot->field->text_name),
                        slot->field->message ? "" : ":");
      spell_option_value(s, slot->field, values.items[i], depth);
    }
  }
  pbx_append_text(s->ctx, &s->text, view.count ? " }" : "}");
}

// ---- Options

static pbx_str option_name(option_speller *s, pbx_str prefix, const pbx_field *field) {
  if (!field->is_extension) return pbx_name_in_scope(s->ctx, prefix, field->name);
  const pbx_str name = pbx_spell_option(s->ctx, s->spelling, s->scope, field->full_name);
  return pbx_name_in_scope(s->ctx, prefix, pbx_format(s->ctx, "(%.*s)", PBX_SHOW(name)));
}

// Features are set one by one, as in features.(pb.cpp).string_type = VIEW. `prefix` is the name so far.
static void spell_options_in(option_speller *s, pbx_str prefix, pbx_view view, unsigned depth) {
  for (size_t at = 0; at < view.count; at++) {
    const pbx_slot *slot = &view.slots[at];
    const pbx_field *field = slot->field;
    const pbx_str name = option_name(s, prefix, field);
    if (field->message && !field->is_repeated && slot->value.size && (depth || pbx_str_is(name, "features"))) {
      spell_options_in(s, name, pbx_view_of(s->ctx, field->message, slot->value, depth + 1), depth + 1);
      continue;
    }
    const option_values values = values_in_slot(s->ctx, slot, depth);
    for (size_t i = 0; i < values.count; i++) {
      pbx_append_format(s->ctx, &s->text, "%s = ", name.data);
      spell_option_value(s, field, values.items[i], depth);
      const pbx_str text = pbx_buffer_to_arena(s->ctx, &s->text);
      PBX_PUSH(s->ctx, s->done, text);
    }
  }
}

pbx_option_texts pbx_spell_options(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_element_kind kind,
                                   const pbx_options_def *options) {
  option_speller s = {.ctx = ctx, .spelling = spelling, .scope = scope};
  if (!options || options->bytes.size == 0) return s.done;
  const pbx_type *type = pbx_type_of_options(ctx, spelling->file, kind, options->bytes);
  spell_options_in(&s, PBX_STR(""), pbx_view_of(ctx, type, pbx_bytes_value(options->bytes), 0), 0);
  return s.done;
}
