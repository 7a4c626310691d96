// The naming style that edition 2024 enforces, and the stricter one that a file may ask for.
#include "schema/linker.h"
#include "schema/standard_options.h"

typedef enum { NAME_TITLE_CASE, NAME_LOWER_SNAKE, NAME_UPPER_SNAKE } name_style;

static bool follows_name_style(pbx_str name, name_style style) {
  bool (*const is_own_case)(int) = style == NAME_LOWER_SNAKE ? pbx_is_lower : pbx_is_upper;
  if (!is_own_case(name.data[0])) return false;
  for (size_t i = 1; i < name.size; i++) {
    const char c = name.data[i];
    if (c == '_') {
      if (style == NAME_TITLE_CASE || i + 1 == name.size || !is_own_case(name.data[i + 1])) return false;
    } else if (style != NAME_TITLE_CASE && !is_own_case(c) && !pbx_is_digit(c) && c != '.') {
      return false;
    }
  }
  return true;
}

static void check_name_style(pbx_ctx *ctx, const pbx_file *file, pbx_features features, const pbx_element *element,
                             name_style style) {
  static const char *const rules[] = {
      [NAME_TITLE_CASE] = "TitleCase",
      [NAME_LOWER_SNAKE] = "lower_snake_case, with a letter after each underscore",
      [NAME_UPPER_SNAKE] = "UPPER_SNAKE_CASE, with a letter after each underscore",
  };
  if (features.of[PBX_FEATURE_STYLE] == PBX_STYLE_LEGACY || follows_name_style(element->name, style)) return;
  PBX_REFUSE_FILE(ctx, file, element->offset,
                  "\"%.*s\" should be in %s; features.enforce_naming_style = STYLE_LEGACY allows any name",
                  PBX_SHOW(element->name), rules[style]);
}

// The member's name that `name` would be an accessor of in generated code, or nothing.
static pbx_str accessed_name(pbx_str name, size_t form) {
  static const char *const prefixes[] = {"has_", "get_", "set_", "clear_"};
  const pbx_str suffix = PBX_STR("_value");
  if (form == PBX_COUNT(prefixes))
    return (pbx_str){name.data, pbx_str_ends_with(name, suffix) ? name.size - suffix.size : 0};
  const pbx_str prefix = pbx_str_of(prefixes[form]);
  return pbx_str_from(name, pbx_str_starts_with(name, prefix) ? prefix.size : name.size);
}

// `siblings` has the names of the fields and oneofs of its message, or of the one that it extends.
static void check_member_name(pbx_ctx *ctx, const pbx_file *file, pbx_features features, const pbx_element *element,
                              const pbx_hash_table *siblings) {
  enum { ACCESSOR_FORMS = 5 };
  check_name_style(ctx, file, features, element, NAME_LOWER_SNAKE);
  if (features.of[PBX_FEATURE_STYLE] != PBX_STYLE_2026) return;
  bool collides = pbx_str_is(element->name, "descriptor");
  for (size_t form = 0; form < ACCESSOR_FORMS; form++)
    collides |= pbx_hash_get(siblings, accessed_name(element->name, form)) != NULL;
  if (collides)
    PBX_REFUSE_FILE(
        ctx, file, element->offset,
        "\"%s\" could collide with a name in generated code; features.enforce_naming_style = STYLE2024 allows it",
        element->name.data);
}

static pbx_hash_table member_names_of(pbx_ctx *ctx, const pbx_message_def *def) {
  pbx_hash_table names = {0};
  for (size_t i = 0; i < def->field_count; i++) pbx_hash_add(ctx, &names, def->fields[i].element.name, def);
  for (size_t i = 0; i < def->oneof_count; i++) pbx_hash_add(ctx, &names, def->oneofs[i].element.name, def);
  return names;
}

static void check_message_style(pbx_ctx *ctx, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  const pbx_file *file = type->file;
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_hash_table members = member_names_of(ctx, def);
  check_name_style(ctx, file, type->features, &def->element, NAME_TITLE_CASE);
  for (size_t i = 0; i < def->field_count; i++)
    check_member_name(ctx, file, pbx_field_features(type->declared[i]), &def->fields[i].element, &members);
  for (size_t i = 0; i < def->oneof_count; i++) {
    const pbx_element *oneof = &def->oneofs[i].element;
    check_member_name(ctx, file, pbx_inherit_features(type->features, oneof, PBX_ELEMENT_ONEOF), oneof, &members);
  }
  pbx_rewind(ctx, mark);
}

// `known` has the member names of each message that was extended before.
static void check_extension_style(pbx_ctx *ctx, pbx_hash_table *known, const pbx_field *extension) {
  const pbx_type *owner = extension->owner;
  pbx_hash_table *members = pbx_hash_get(known, owner->full_name);
  if (!members) {
    members = PBX_NEW(ctx, pbx_hash_table);
    *members = member_names_of(ctx, owner->def);
    pbx_hash_add(ctx, known, owner->full_name, members);
  }
  check_member_name(ctx, extension->file, pbx_field_features(extension), &extension->def->element, members);
}

static void check_enum_style(pbx_ctx *ctx, const pbx_enum *enumeration) {
  const pbx_features features = pbx_enum_features(enumeration);
  check_name_style(ctx, enumeration->file, features, &enumeration->def->element, NAME_TITLE_CASE);
  for (size_t i = 0; i < enumeration->value_count; i++) {
    const pbx_element *value = &enumeration->def->values[i].element;
    check_name_style(ctx, enumeration->file, pbx_inherit_features(features, value, PBX_ELEMENT_ENUM_VALUE), value,
                     NAME_UPPER_SNAKE);
  }
}

static void check_service_style(pbx_ctx *ctx, const pbx_file *file, const pbx_service_def *service) {
  const pbx_features features = pbx_inherit_features(file->features, &service->element, PBX_ELEMENT_SERVICE);
  check_name_style(ctx, file, features, &service->element, NAME_TITLE_CASE);
  for (size_t i = 0; i < service->method_count; i++) {
    const pbx_element *method = &service->methods[i].element;
    check_name_style(ctx, file, pbx_inherit_features(features, method, PBX_ELEMENT_METHOD), method, NAME_TITLE_CASE);
  }
}

void pbx_check_style(pbx_ctx *ctx, const pbx_file *file) {
  const pbx_file_def *def = file->def;
  if (def->edition < PBX_EDITION_2024) return;
  if (file->package.size) check_name_style(ctx, file, file->features, &def->package, NAME_LOWER_SNAKE);
  for (size_t i = 0; i < file->type_count; i++) check_message_style(ctx, &file->types[i]);
  for (size_t i = 0; i < file->enum_count; i++) check_enum_style(ctx, &file->enums[i]);
  for (size_t i = 0; i < def->service_count; i++) check_service_style(ctx, file, &def->services[i]);
  pbx_hash_table extended = {0};
  for (size_t i = 0; i < file->extension_count; i++) check_extension_style(ctx, &extended, &file->extensions[i]);
}
