// Works out how each type and field behaves, from its label, its options and the features that it inherits.
//
// It checks only what a codec could not survive. The other rules are in check_*.c.
#include "schema/linker.h"
#include "schema/names.h"
#include "schema/standard_options.h"

// ---- Features

static pbx_features features_around(const pbx_file *file, const pbx_type *parent) {
  return parent ? parent->features : file->features;
}

pbx_features pbx_enum_features(const pbx_enum *enumeration) {
  return pbx_inherit_features(features_around(enumeration->file, enumeration->parent), &enumeration->def->element,
                              PBX_ELEMENT_ENUM);
}

pbx_features pbx_field_features(const pbx_field *field) {
  pbx_features features = features_around(field->file, field->parent);
  if (field->oneof)
    features =
        pbx_inherit_features(features, &field->parent->def->oneofs[field->oneof->index].element, PBX_ELEMENT_ONEOF);
  return pbx_inherit_features(features, &field->def->element, PBX_ELEMENT_FIELD);
}

static void derive_file_features(pbx_file *file) {
  pbx_features features = pbx_edition_features(file->def->edition);
  if (!file->def->text.data) {
    // A descriptor lacks the options of source retention, so what the file said about these two is lost.
    features.of[PBX_FEATURE_STYLE] = PBX_STYLE_LEGACY;
    features.of[PBX_FEATURE_VISIBILITY] = PBX_EXPORT_ALL;
  }
  file->features = pbx_inherit_features(features, &file->def->element, PBX_ELEMENT_FILE);
}

// ---- Maps

static bool is_entry_field(const pbx_field *field, uint32_t number, const char *name) {
  return field->number == number && field->def->label == PBX_LABEL_OPTIONAL && pbx_str_is(field->name, name);
}

static void check_map_entry_shape(pbx_ctx *ctx, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  const size_t other_parts = def->oneof_count + def->extension_range_count + def->nested.message_count +
                             def->nested.enum_count + def->nested.extension_count;
  if (other_parts || type->field_count != 2 || !is_entry_field(type->declared[0], 1, "key") ||
      !is_entry_field(type->declared[1], 2, "value") || type->fields[1].def->type == PBX_GROUP)
    PBX_REFUSE(ctx, type, def->element.offset, "a map entry has only the optional fields key = 1 and value = 2");
  const pbx_field *key = &type->fields[0];
  if (key->message || key->enumeration || key->kind == PBX_BYTES || pbx_kind_is_real(key->kind))
    PBX_REFUSE(ctx, type, key->def->type_name.offset, "a map's key is an integer, a bool or a string, not %s%s",
               key->enumeration         ? "an "
               : key->kind == PBX_BYTES ? ""
                                        : "a ",
               pbx_kind_name(key->kind));
}

static void check_map_entry_use(pbx_ctx *ctx, const pbx_field *field) {
  if (field->is_repeated && !field->is_extension && field->def->type == PBX_MESSAGE &&
      field->message->parent == field->parent &&
      pbx_str_equal(field->message->name, pbx_map_entry_name(ctx, field->name)))
    return;
  PBX_REFUSE(ctx, field, field->def->type_name.offset,
             "\"%s\" is the entry of a map, and cannot be a field's type; write map<key, value>",
             field->message->full_name.data);
}

// ---- Fields

static bool is_written_packed(const pbx_field *field, pbx_features features) {
  if (!field->is_repeated || !pbx_kind_is_numeric(field->kind)) return false;
  const int64_t packed = pbx_option_number(pbx_options_of(&field->def->element), PBX_FIELD_PACKED);
  return packed == PBX_OPTION_UNSET ? features.of[PBX_FEATURE_REPEATED_ENCODING] == PBX_REPEATED_PACKED : packed != 0;
}

// As the `group` keyword declares it: beside its type, and with that type's name in lower case.
static bool looks_like_group(const pbx_field *field) {
  const pbx_type *type = field->message;
  if (field->kind != PBX_GROUP || type->file != field->file || type->parent != field->parent) return false;
  if (type->name.size != field->name.size) return false;
  for (size_t i = 0; i < type->name.size; i++)
    if (pbx_to_lower(type->name.data[i]) != field->name.data[i]) return false;
  return true;
}

static pbx_str text_format_name(pbx_ctx *ctx, const pbx_field *field) {
  if (!field->is_extension) return field->message && looks_like_group(field) ? field->message->name : field->name;
  const bool is_named_by_type = field->owner->is_message_set && field->message == field->parent;
  return pbx_format(ctx, "[%s]", is_named_by_type ? field->message->full_name.data : field->full_name.data);
}

static void derive_field(pbx_ctx *ctx, pbx_field *field) {
  const pbx_field_def *def = field->def;
  const pbx_features features = pbx_field_features(field);
  const uint8_t presence = features.of[PBX_FEATURE_PRESENCE];
  field->is_map = field->message && field->message->is_map_entry;
  if (field->is_map) check_map_entry_use(ctx, field);
  const bool is_delimited = features.of[PBX_FEATURE_MESSAGE_ENCODING] == PBX_ENCODING_DELIMITED;
  if (def->type == PBX_MESSAGE)
    field->kind = is_delimited && !field->is_map && !field->owner->is_map_entry ? PBX_GROUP : PBX_MESSAGE;
  if (field->owner->is_message_set && !field->is_extension)
    PBX_REFUSE(ctx, field, def->element.offset, "a MessageSet has no fields, only extensions");
  if (field->owner->is_message_set && (field->kind != PBX_MESSAGE || field->is_repeated))
    PBX_REFUSE(ctx, field, def->type_name.offset, "an extension of a MessageSet must be an optional message");

  field->is_required =
      def->label == PBX_LABEL_REQUIRED || (presence == PBX_PRESENCE_LEGACY_REQUIRED && !field->is_repeated);
  field->has_presence = !field->is_repeated &&
                        (field->message || field->is_extension || def->in_oneof || presence != PBX_PRESENCE_IMPLICIT);
  field->is_packed = is_written_packed(field, features);
  field->verifies_utf8 = field->kind == PBX_STRING && features.of[PBX_FEATURE_UTF8] == PBX_UTF8_VERIFY;
  field->text_name = text_format_name(ctx, field);
  pbx_parse_default(ctx, field);
}

void pbx_derive_file(pbx_ctx *ctx, pbx_file *file) {
  derive_file_features(file);
  for (size_t i = 0; i < file->type_count; i++) {
    pbx_type *type = &file->types[i];
    const pbx_element *element = &type->def->element;
    type->features = pbx_inherit_features(features_around(file, type->parent), element, PBX_ELEMENT_MESSAGE);
    type->is_message_set = pbx_option_is_on(element, PBX_MESSAGE_SET_WIRE_FORMAT);
    type->is_map_entry = pbx_option_is_on(element, PBX_MESSAGE_MAP_ENTRY);
    if (type->is_map_entry) check_map_entry_shape(ctx, type);
  }
  for (size_t i = 0; i < file->enum_count; i++)
    file->enums[i].is_closed = pbx_enum_features(&file->enums[i]).of[PBX_FEATURE_ENUM_TYPE] == PBX_ENUM_TYPE_CLOSED;
  for (size_t i = 0; i < file->type_count; i++)
    for (size_t j = 0; j < file->types[i].field_count; j++) derive_field(ctx, file->types[i].declared[j]);
  for (size_t i = 0; i < file->extension_count; i++) derive_field(ctx, &file->extensions[i]);
}
