// The rules for one field or extension: what its syntax or edition allows, and which options suit its type.
#include "schema/linker.h"
#include "schema/standard_options.h"

enum { FIRST_LIBRARY_NUMBER = 19000, LAST_LIBRARY_NUMBER = 19999 };

#define REFUSE_OPTION(ctx, field, name, ...)                                                                           \
  PBX_REFUSE(ctx, field, pbx_option_offset((field)->file, &(field)->def->element, name), __VA_ARGS__)

static bool is_packable_field(const pbx_field *field) { return field->is_repeated && pbx_kind_is_numeric(field->kind); }

static void check_proto3_field(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_field_def *def = field->def;
  if (field->is_extension && !pbx_is_options_type(field->owner))
    PBX_REFUSE(ctx, field, def->extendee.offset, "in proto3, only options can be extended");
  if (def->label == PBX_LABEL_REQUIRED) PBX_REFUSE(ctx, field, def->type_name.offset, "proto3 has no required fields");
  if (field->has_default) PBX_REFUSE(ctx, field, def->default_offset, "proto3 has no defaults");
  if (def->type == PBX_GROUP) PBX_REFUSE(ctx, field, def->type_name.offset, "proto3 has no groups; use a message");
  if (field->enumeration && field->enumeration->is_closed)
    PBX_REFUSE(ctx, field, def->type_name.offset, "%s is a closed enum, which proto3 cannot use",
               field->enumeration->full_name.data);
}

static void check_presence_feature(pbx_ctx *ctx, const pbx_field *field, uint8_t presence) {
  const char *exempt = field->def->in_oneof  ? "a member of a oneof"
                       : field->is_repeated  ? "a repeated field"
                       : field->is_extension ? "an extension"
                                             : NULL;
  if (exempt) REFUSE_OPTION(ctx, field, "features", "%s cannot set features.field_presence", exempt);
  if (field->message && presence == PBX_PRESENCE_IMPLICIT)
    REFUSE_OPTION(ctx, field, "features", "a message field cannot have implicit presence");
}

static void check_own_features(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_features own = pbx_features_set_by(&field->def->element, PBX_ELEMENT_FIELD).set;
  if (own.of[PBX_FEATURE_PRESENCE]) check_presence_feature(ctx, field, own.of[PBX_FEATURE_PRESENCE]);
  if (own.of[PBX_FEATURE_REPEATED_ENCODING] && !field->is_repeated)
    REFUSE_OPTION(ctx, field, "features", "only a repeated field can set features.repeated_field_encoding");
  if (own.of[PBX_FEATURE_REPEATED_ENCODING] == PBX_REPEATED_PACKED && !is_packable_field(field))
    REFUSE_OPTION(ctx, field, "features", "only repeated numbers, bools and enums can be packed");
  const bool has_string = field->is_map
                              ? pbx_map_key(field)->kind == PBX_STRING || pbx_map_value(field)->kind == PBX_STRING
                              : field->kind == PBX_STRING;
  if (own.of[PBX_FEATURE_UTF8] && !has_string)
    REFUSE_OPTION(ctx, field, "features", "only a string field can set features.utf8_validation");
  if (own.of[PBX_FEATURE_MESSAGE_ENCODING] && (!field->message || field->is_map))
    REFUSE_OPTION(ctx, field, "features", "only a message field can set features.message_encoding");
}

static void check_editions_field(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_field_def *def = field->def;
  const pbx_bytes options = pbx_options_of(&def->element);
  if (def->label == PBX_LABEL_REQUIRED)
    PBX_REFUSE(ctx, field, def->element.offset,
               "editions have no \"required\"; use features.field_presence = LEGACY_REQUIRED");
  if (def->type == PBX_GROUP)
    PBX_REFUSE(ctx, field, def->element.offset, "editions have no groups; use features.message_encoding = DELIMITED");
  if (pbx_option_number(options, PBX_FIELD_PACKED) != PBX_OPTION_UNSET)
    REFUSE_OPTION(ctx, field, "packed", "editions have no \"packed\"; use features.repeated_field_encoding");
  if (field->file->def->edition >= PBX_EDITION_2024 && pbx_option_number(options, PBX_FIELD_CTYPE) != PBX_OPTION_UNSET)
    REFUSE_OPTION(ctx, field, "ctype", "edition 2024 has no \"ctype\"; use features.(pb.cpp).string_type");
  // The fields of a map entry have copies of the map's features.
  if (!field->owner->is_map_entry) check_own_features(ctx, field);
  if (field->has_presence || field->is_repeated) return;
  if (field->has_default)
    PBX_REFUSE(ctx, field, def->default_offset, "a field with implicit presence cannot have a default");
  if (field->enumeration && field->enumeration->is_closed)
    PBX_REFUSE(ctx, field, def->type_name.offset,
               "%s is a closed enum, which a field with implicit presence cannot use",
               field->enumeration->full_name.data);
}

static void check_field_options(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_element *element = &field->def->element;
  const bool is_unverified = pbx_option_is_on(element, PBX_FIELD_UNVERIFIED_LAZY);
  if (pbx_option_is_on(element, PBX_FIELD_PACKED) && !is_packable_field(field))
    REFUSE_OPTION(ctx, field, "packed", "only repeated numbers, bools and enums can be packed");
  if ((is_unverified || pbx_option_is_on(element, PBX_FIELD_LAZY)) && field->kind != PBX_MESSAGE)
    REFUSE_OPTION(ctx, field, is_unverified ? "unverified_lazy" : "lazy", "only a message field can be lazy");
  if (is_unverified && field->is_extension)
    REFUSE_OPTION(ctx, field, "unverified_lazy", "an extension cannot be unverified_lazy");
  if (pbx_option_is_on(element, PBX_FIELD_JSTYPE) && !pbx_kind_is_64_bit_integer(field->kind))
    REFUSE_OPTION(ctx, field, "jstype", "only a 64-bit integer field can have a jstype");
}

static const char *list_extension_ranges(pbx_ctx *ctx, const pbx_type *type) {
  enum { MOST_LISTED = 4 };
  const size_t count = type->def->extension_range_count;
  if (count == 0) return "it has no extension ranges";
  const char *list = "it has";
  for (size_t i = 0; i < pbx_min(count, MOST_LISTED); i++) {
    const pbx_range_def *range = type->extension_ranges[i];
    list = pbx_format(ctx, "%s%s %ld", list, i ? "," : "", (long)range->start).data;
    if (range->end - 1 > range->start) list = pbx_format(ctx, "%s to %ld", list, (long)range->end - 1).data;
  }
  return count > MOST_LISTED ? pbx_format(ctx, "%s and more", list).data : list;
}

static void check_extension_field(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_field_def *def = field->def;
  if (!pbx_extension_range_of(field->owner, def->number))
    PBX_REFUSE(ctx, field, def->number_offset, "%ld is not an extension number of %s; %s", (long)def->number,
               field->owner->full_name.data, list_extension_ranges(ctx, field->owner));
  if (field->is_required) PBX_REFUSE(ctx, field, def->type_name.offset, "an extension cannot be required");
  if (def->in_oneof) PBX_REFUSE(ctx, field, def->element.offset, "an extension cannot be in a oneof");
  if (pbx_has_custom_json_name(ctx, field))
    PBX_REFUSE(ctx, field, def->json_name_offset, "an extension cannot have a json_name");
}

static void check_map_field(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_enum *values = pbx_map_value(field)->enumeration;
  if (values && values->values[0].number != 0)
    PBX_REFUSE(ctx, field, field->def->type_name.offset, "the first value of %s must be 0 for it to be a map's value",
               values->full_name.data);
}

void pbx_check_field(pbx_ctx *ctx, const pbx_field *field) {
  const pbx_field_def *def = field->def;
  const pbx_edition edition = field->file->def->edition;
  pbx_tick(ctx);
  if (def->number >= FIRST_LIBRARY_NUMBER && def->number <= LAST_LIBRARY_NUMBER)
    PBX_REFUSE(ctx, field, def->number_offset, "field numbers %d to %d are reserved for protobuf itself",
               FIRST_LIBRARY_NUMBER, LAST_LIBRARY_NUMBER);
  if (def->json_name.size && memchr(def->json_name.data, '\0', def->json_name.size))
    PBX_REFUSE(ctx, field, def->json_name_offset, "a json_name cannot hold a zero byte");
  if (def->proto3_optional && (edition != PBX_EDITION_PROTO3 || !(def->in_oneof || field->is_extension)))
    PBX_REFUSE(ctx, field, def->element.offset, "proto3_optional is only for a proto3 field in a oneof of its own");
  if (field->is_extension)
    check_extension_field(ctx, field);
  else if (def->extendee.text.data)
    PBX_REFUSE(ctx, field, def->element.offset, "only an extension can have an extendee");
  if (field->is_map) check_map_field(ctx, field);
  if (edition == PBX_EDITION_PROTO3) check_proto3_field(ctx, field);
  if (edition >= PBX_EDITION_2023) check_editions_field(ctx, field);
  if (def->element.options) check_field_options(ctx, field);
}
