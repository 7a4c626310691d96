// The rules for features: where they can be set at all, and what an option may say about the editions that have it.
#include "schema/linker.h"
#include "schema/standard_options.h"

void pbx_check_features(pbx_ctx *ctx, const pbx_file *file, const pbx_optioned *owner) {
  static const char *const names[PBX_FEATURE_END] = {
      [PBX_FEATURE_PRESENCE] = "field_presence",
      [PBX_FEATURE_ENUM_TYPE] = "enum_type",
      [PBX_FEATURE_REPEATED_ENCODING] = "repeated_field_encoding",
      [PBX_FEATURE_UTF8] = "utf8_validation",
      [PBX_FEATURE_MESSAGE_ENCODING] = "message_encoding",
      [PBX_FEATURE_JSON_FORMAT] = "json_format",
      [PBX_FEATURE_STYLE] = "enforce_naming_style",
      [PBX_FEATURE_VISIBILITY] = "default_symbol_visibility",
  };
  const pbx_own_features own = pbx_features_set_by(owner->element, owner->kind);
  if (!own.is_present || (pbx_has_editions(file) && !own.wrong)) return;
  const size_t offset = pbx_option_offset(file, owner->element, "features");
  if (!pbx_has_editions(file))
    pbx_refuse(ctx, file, owner->full_name, offset, "features need an edition, such as: edition = \"2023\";");
  pbx_refuse(ctx, file, owner->full_name, offset, "features.%s needs a known value", names[own.wrong]);
}

// ---- What an option's own declaration says about its editions

static const char *fault_in_support(const pbx_feature_support *support) {
  if (support->deprecated) {
    if (support->deprecated < support->introduced) return "is deprecated before it is introduced";
    if (!support->deprecation_warning.data) return "is deprecated, but has no deprecation_warning";
  } else if (support->deprecation_warning.data) {
    return "has a deprecation_warning, but no edition_deprecated";
  }
  if (!support->removed) return support->removal_error.data ? "has a removal_error, but no edition_removed" : NULL;
  if (support->deprecated >= support->removed) return "is not deprecated before it is removed";
  if (support->removed < support->introduced) return "is removed before it is introduced";
  if (support->removed != support->introduced && !support->removal_error.data)
    return "is removed, but has no removal_error";
  return NULL;
}

static void check_support_of(pbx_ctx *ctx, const pbx_field *field, const pbx_element *element, const char *fault) {
  if (fault)
    PBX_REFUSE(ctx, field, pbx_option_offset(field->file, &field->def->element, "feature_support"), "\"%s\" %s",
               element->name.data, fault);
}

// A value takes from its field what it does not say itself, and must live within the field's editions.
static const char *fault_in_value_support(const pbx_feature_support *field, pbx_feature_support value) {
  if (!value.introduced) value.introduced = field->introduced;
  if (!value.deprecated) value.deprecated = field->deprecated;
  if (!value.removed) value.removed = field->removed;
  if (!value.deprecation_warning.data) value.deprecation_warning = field->deprecation_warning;
  if (!value.removal_error.data) value.removal_error = field->removal_error;
  if (value.introduced < field->introduced) return "is introduced before the field is";
  if (field->removed && value.removed > field->removed) return "is removed after the field is";
  if (field->deprecated && value.deprecated > field->deprecated) return "is deprecated after the field is";
  return fault_in_support(&value);
}

static void check_field_support(pbx_ctx *ctx, const pbx_field *field) {
  if (!field->def->element.options) return;
  const pbx_feature_support support = pbx_feature_support_of(&field->def->element, PBX_FIELD_FEATURE_SUPPORT);
  if (!support.is_present) return;
  check_support_of(ctx, field, &field->def->element, fault_in_support(&support));
  for (size_t i = 0; field->enumeration && i < field->enumeration->value_count; i++) {
    pbx_tick(ctx);
    const pbx_element *value = &field->enumeration->def->values[i].element;
    const pbx_feature_support own = pbx_feature_support_of(value, PBX_VALUE_FEATURE_SUPPORT);
    if (own.is_present) check_support_of(ctx, field, value, fault_in_value_support(&support, own));
  }
}

static void check_enum_support(pbx_ctx *ctx, const pbx_enum *enumeration) {
  for (size_t i = 0; i < enumeration->value_count; i++) {
    const pbx_element *value = &enumeration->def->values[i].element;
    const pbx_feature_support support = pbx_feature_support_of(value, PBX_VALUE_FEATURE_SUPPORT);
    const char *fault = fault_in_support(&support);
    if (fault)
      PBX_REFUSE(ctx, enumeration, pbx_option_offset(enumeration->file, value, "feature_support"), "\"%s\" %s",
                 value->name.data, fault);
  }
}

void pbx_check_feature_support(pbx_ctx *ctx, const pbx_file *file) {
  for (size_t i = 0; i < file->enum_count; i++) check_enum_support(ctx, &file->enums[i]);
  for (size_t i = 0; i < file->type_count; i++)
    for (size_t j = 0; j < file->types[i].field_count; j++) check_field_support(ctx, file->types[i].declared[j]);
  for (size_t i = 0; i < file->extension_count; i++) check_field_support(ctx, &file->extensions[i]);
}
