// The rules for a message or an enum, other than those about numbers: oneofs, names that would clash, and visibility.
#include "schema/linker.h"
#include "schema/names.h"
#include "schema/standard_options.h"

// ---- Visibility

// A local message at the top of a file, which reserves every number, serves only as a scope for enums.
static bool is_enum_namespace(const pbx_type *type) {
  if (type->parent || type->def->visibility == PBX_VISIBILITY_EXPORT) return false;
  const pbx_reserved_def *reserved = &type->def->reserved;
  for (size_t i = 0; i < reserved->range_count; i++)
    if (reserved->ranges[i].start == 1 && reserved->ranges[i].end > PBX_MAX_FIELD_NUMBER) return true;
  return false;
}

static void check_visibility(pbx_ctx *ctx, const pbx_file *file, pbx_str full_name, size_t offset,
                             pbx_visibility visibility, bool strict_allows_export) {
  if (visibility != PBX_VISIBILITY_UNSET && file->def->edition < PBX_EDITION_2024)
    pbx_refuse(ctx, file, full_name, offset, "\"export\" and \"local\" need edition 2024");
  if (visibility == PBX_VISIBILITY_EXPORT && !strict_allows_export &&
      file->features.of[PBX_FEATURE_VISIBILITY] == PBX_LOCAL_STRICT)
    pbx_refuse(ctx, file, full_name, offset,
               "a nested type cannot be exported when default_symbol_visibility is STRICT; move it to the top");
}

// ---- Messages

static void check_oneofs(pbx_ctx *ctx, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  size_t *sizes = PBX_NEW_ARRAY(ctx, size_t, def->oneof_count);
  for (size_t i = 0; i < def->field_count; i++) {
    const pbx_field_def *field = &def->fields[i];
    if (!field->in_oneof) continue;
    const size_t index = (size_t)field->oneof_index;
    const size_t offset = field->element.offset;
    const char *name = def->oneofs[index].element.name.data;
    const bool follows_member = i > 0 && field[-1].in_oneof && field[-1].oneof_index == field->oneof_index;
    if (field->label != PBX_LABEL_OPTIONAL)
      PBX_REFUSE(ctx, type->declared[i], offset, "a member of a oneof cannot be repeated or required");
    if (sizes[index]++ && !follows_member)
      PBX_REFUSE(ctx, type->declared[i], offset, "the members of oneof \"%s\" must follow one another", name);
    if (field->proto3_optional && (index < type->oneof_count || sizes[index] > 1))
      PBX_REFUSE(ctx, type->declared[i], offset, "proto3_optional needs a oneof of its own, after all other oneofs");
  }
  for (size_t i = 0; i < def->oneof_count; i++) {
    const pbx_element *oneof = &def->oneofs[i].element;
    if (sizes[i] == 0) PBX_REFUSE(ctx, type, oneof->offset, "oneof \"%s\" needs at least one field", oneof->name.data);
  }
}

bool pbx_has_custom_json_name(pbx_ctx *ctx, const pbx_field *field) {
  return field->def->json_name.data && !pbx_str_equal(field->json_name, pbx_default_json_name(ctx, field->name));
}

static _Noreturn void fail_json_clash(pbx_ctx *ctx, const pbx_field *field, const pbx_field *first, pbx_str name) {
  const bool is_used = pbx_str_equal(field->json_name, name) && pbx_str_equal(first->json_name, name);
  PBX_REFUSE(ctx, field, field->def->element.offset, "field \"%s\" has the %sJSON name \"%s\", as does \"%s\"%s",
             field->name.data, is_used ? "" : "default ", name.data, first->name.data,
             pbx_on_line(ctx, field->file, first->def->element.offset));
}

// Where JSON is only a best effort, as in proto2, a clash counts only if both names were chosen.
static void check_json_names(pbx_ctx *ctx, const pbx_type *type) {
  if (pbx_option_is_on(&type->def->element, PBX_MESSAGE_LEGACY_JSON_CONFLICTS)) return;
  const bool is_strict = type->features.of[PBX_FEATURE_JSON_FORMAT] == PBX_JSON_FORMAT_ALLOW;
  bool has_custom_names = false;
  for (size_t i = 0; i < type->field_count; i++) has_custom_names |= type->fields[i].def->json_name.data != NULL;
  if (!is_strict && !has_custom_names) return;

  pbx_hash_table used = {0};
  pbx_hash_table defaults = {0};
  pbx_hash_reserve(ctx, &used, type->field_count);
  for (size_t i = 0; i < type->field_count; i++) {
    const pbx_field *field = type->declared[i];
    const pbx_str name = field->json_name;
    if (pbx_str_starts_with(name, PBX_STR("[")) && pbx_str_ends_with(name, PBX_STR("]")))
      PBX_REFUSE(ctx, field, field->def->json_name_offset,
                 "a json_name cannot be in brackets, which mark an extension");
    const pbx_field *first = pbx_hash_add(ctx, &used, name, field);
    if (first && (is_strict || (pbx_has_custom_json_name(ctx, field) && pbx_has_custom_json_name(ctx, first))))
      fail_json_clash(ctx, field, first, name);
    if (!is_strict || !has_custom_names) continue;
    const pbx_str default_name = pbx_default_json_name(ctx, field->name);
    first = pbx_hash_add(ctx, &defaults, default_name, field);
    if (first) fail_json_clash(ctx, field, first, default_name);
  }
}

void pbx_check_type(pbx_ctx *ctx, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  if (type->file->def->edition == PBX_EDITION_PROTO3) {
    if (type->is_extendable)
      PBX_REFUSE(ctx, type, def->extension_ranges[0].element.offset, "proto3 has no extension ranges");
    if (type->is_message_set)
      PBX_REFUSE(ctx, type, pbx_option_offset(type->file, &def->element, "message_set_wire_format"),
                 "proto3 has no MessageSet");
  }
  check_visibility(ctx, type->file, type->full_name, def->element.offset, def->visibility, !type->parent);
  pbx_check_message_numbers(ctx, type);
  for (size_t i = 0; i < type->field_count; i++) pbx_check_field(ctx, type->declared[i]);
  check_oneofs(ctx, type);
  check_json_names(ctx, type);
  pbx_check_declarations(ctx, type);
}

// ---- Enums

// Without the enum's own name at its start, in any letter case and with any underscores, unless that leaves nothing.
static pbx_str without_enum_prefix(pbx_str value, pbx_str prefix) {
  size_t at = 0;
  for (size_t i = 0; i < prefix.size; i++) {
    if (prefix.data[i] == '_') continue;
    while (at < value.size && value.data[at] == '_') at++;
    if (at == value.size || pbx_to_lower(value.data[at++]) != pbx_to_lower(prefix.data[i])) return value;
  }
  while (at < value.size && value.data[at] == '_') at++;
  return at < value.size ? pbx_str_from(value, at) : value;
}

static pbx_str pascal_case(pbx_ctx *ctx, pbx_str name) {
  char *const start = pbx_alloc(ctx, name.size);
  char *to = start;
  for (size_t i = 0; i < name.size; i++) {
    const char c = name.data[i];
    if (c != '_') *to++ = (char)(i == 0 || name.data[i - 1] == '_' ? pbx_to_upper(c) : pbx_to_lower(c));
  }
  return pbx_str_between(start, to);
}

// Some languages name a value in that way, so two different values must not come out the same.
static void check_value_names(pbx_ctx *ctx, const pbx_enum *enumeration) {
  const pbx_enum_def *def = enumeration->def;
  const pbx_file *file = enumeration->file;
  if (file->def->edition == PBX_EDITION_PROTO2 && pbx_option_is_on(&def->element, PBX_ENUM_LEGACY_JSON_CONFLICTS))
    return;
  pbx_hash_table seen = {0};
  pbx_hash_reserve(ctx, &seen, def->value_count);
  for (size_t i = 0; i < def->value_count; i++) {
    const pbx_enum_value_def *value = &def->values[i];
    const pbx_str name = pascal_case(ctx, without_enum_prefix(value->element.name, enumeration->name));
    const pbx_enum_value_def *first = pbx_hash_add(ctx, &seen, name, value);
    if (first && first->number != value->number)
      PBX_REFUSE(ctx, enumeration, value->element.offset,
                 "\"%s\" is the same as \"%s\"%s, but for letter case and the enum's name as a prefix",
                 value->element.name.data, first->element.name.data, pbx_on_line(ctx, file, first->element.offset));
  }
}

void pbx_check_enum(pbx_ctx *ctx, const pbx_enum *enumeration) {
  const pbx_enum_def *def = enumeration->def;
  const bool is_exported = def->visibility == PBX_VISIBILITY_EXPORT;
  check_visibility(ctx, enumeration->file, enumeration->full_name, def->element.offset, def->visibility,
                   !enumeration->parent || (is_exported && is_enum_namespace(enumeration->parent)));
  if (!enumeration->is_closed && def->values[0].number != 0)
    PBX_REFUSE(ctx, enumeration, def->values[0].number_offset, "the first value of an open enum must be 0");
  pbx_check_enum_numbers(ctx, enumeration);
  check_value_names(ctx, enumeration);
}
