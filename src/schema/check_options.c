// The rules for the values of options: where each may be set, and in which editions. It reads serialized options, so
// those of a descriptor set get the same checks. On the way it drops the options that are meant only for the source.
#include "schema/linker.h"
#include "schema/standard_options.h"
#include "wire/writer.h"

enum { OPTION_RETENTION_SOURCE = 2 };

// ---- Features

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

void pbx_check_feature_support(pbx_ctx *ctx, const pbx_file *file) {
  for (size_t i = 0; i < file->type_count; i++)
    for (size_t j = 0; j < file->types[i].field_count; j++) check_field_support(ctx, file->types[i].declared[j]);
  for (size_t i = 0; i < file->extension_count; i++) check_field_support(ctx, &file->extensions[i]);
}

// ---- Values

typedef struct {
  pbx_linker *linker;
  const pbx_optioned *owner;
  const pbx_field *option; // the outermost field of the value that is being read
} option_walk;

// Blames the option that names `field`, or else the one that holds it.
static size_t offset_of_option(const option_walk *walk, const pbx_field *field) {
  const pbx_file *file = walk->linker->file;
  const pbx_element *element = walk->owner->element;
  const size_t offset = pbx_option_offset(file, element, field->name.data);
  return offset != element->offset ? offset : pbx_option_offset(file, element, walk->option->name.data);
}

#define REFUSE_VALUE(ctx, walk, field, ...)                                                                            \
  pbx_refuse(ctx, (walk)->linker->file, (walk)->owner->full_name, offset_of_option(walk, field), __VA_ARGS__)

static bool allows_target(const pbx_field *field, pbx_element_kind kind) {
  bool has_targets = false;
  pbx_record record;
  pbx_reader in = pbx_reader_of(pbx_options_of(&field->def->element));
  while (pbx_seek_record(&in, pbx_tag(PBX_FIELD_TARGETS, PBX_WIRE_VARINT), &record)) {
    if (record.bits == kind) return true;
    has_targets = true;
  }
  return !has_targets;
}

static const char *edition_in_words(pbx_ctx *ctx, uint32_t edition) {
  if (edition == PBX_EDITION_PROTO2) return "proto2";
  if (edition == PBX_EDITION_PROTO3) return "proto3";
  if (edition != PBX_EDITION_2023 && edition != PBX_EDITION_2024) return "another edition";
  return pbx_format(ctx, "edition %u", (unsigned)(2023 + edition - PBX_EDITION_2023)).data;
}

static void check_lifetime(pbx_ctx *ctx, const option_walk *walk, const pbx_field *field, const pbx_element *element,
                           uint32_t number) {
  const pbx_feature_support support = pbx_feature_support_of(element, number);
  const uint32_t edition = walk->linker->file->def->edition;
  if (edition < support.introduced)
    REFUSE_VALUE(ctx, walk, field, "\"%s\" needs %s", element->name.data, edition_in_words(ctx, support.introduced));
  if (support.removed && edition >= support.removed)
    REFUSE_VALUE(ctx, walk, field, "\"%s\" was removed in %s%s%.*s", element->name.data,
                 edition_in_words(ctx, support.removed), support.removal_error.size ? ": " : "",
                 PBX_SHOW(support.removal_error.size ? support.removal_error : PBX_STR("")));
}

static void check_enum_lifetime(pbx_ctx *ctx, const option_walk *walk, const pbx_field *field, uint64_t bits) {
  const pbx_enum *enumeration = field->enumeration;
  const pbx_enum_value *value = pbx_enum_numbered(enumeration, (int32_t)bits);
  if (value)
    check_lifetime(ctx, walk, field, &enumeration->def->values[value - enumeration->values].element,
                   PBX_VALUE_FEATURE_SUPPORT);
}

static void check_option_use(pbx_ctx *ctx, const option_walk *walk, const pbx_field *field, const pbx_record *record) {
  static const char *const nouns[] = {
      [PBX_ELEMENT_FILE] = "a file",
      [PBX_ELEMENT_EXTENSION_RANGE] = "an extension range",
      [PBX_ELEMENT_MESSAGE] = "a message",
      [PBX_ELEMENT_FIELD] = "a field",
      [PBX_ELEMENT_ONEOF] = "a oneof",
      [PBX_ELEMENT_ENUM] = "an enum",
      [PBX_ELEMENT_ENUM_VALUE] = "an enum value",
      [PBX_ELEMENT_SERVICE] = "a service",
      [PBX_ELEMENT_METHOD] = "a method",
  };
  if (!allows_target(field, walk->owner->kind))
    REFUSE_VALUE(ctx, walk, field, "\"%s\" cannot be set on %s", field->name.data, nouns[walk->owner->kind]);
  check_lifetime(ctx, walk, field, &field->def->element, PBX_FIELD_FEATURE_SUPPORT);
  if (field->is_extension && field->file == walk->linker->file &&
      pbx_str_is(field->owner->full_name, "google.protobuf.FeatureSet"))
    REFUSE_VALUE(ctx, walk, field, "feature \"%s\" cannot be used in the file that defines it", field->full_name.data);
  if (!field->enumeration) return;
  if (record->tag == field->tag) {
    check_enum_lifetime(ctx, walk, field, record->bits);
  } else if (field->is_repeated && pbx_tag_wire_type(record->tag) == PBX_WIRE_LEN) {
    uint64_t bits;
    for (pbx_reader in = pbx_reader_of(record->body); pbx_try_read_varint(&in, &bits);)
      check_enum_lifetime(ctx, walk, field, bits);
  }
}

// Two files that know nothing of each other may use one extension number, so only an imported one counts.
static const pbx_field *option_field_numbered(pbx_ctx *ctx, pbx_linker *linker, const pbx_type *type, uint32_t number) {
  const pbx_field *field = pbx_field_numbered(type, number);
  if (field || !type->is_extendable) return field;
  const pbx_symbol *symbol = pbx_first_symbol(linker->file->pool, type->full_name, number);
  for (; symbol; symbol = pbx_next_symbol(symbol))
    if (pbx_is_imported(ctx, linker, &symbol->entry->file, true)) return symbol->extension;
  return NULL;
}

// Returns `bytes` itself unless it has something to drop.
static pbx_bytes walk_option_values(pbx_ctx *ctx, option_walk *walk, const pbx_type *type, pbx_bytes bytes,
                                    unsigned depth) {
  const pbx_file *file = walk->linker->file;
  const pbx_optioned *owner = walk->owner;
  if (depth > PBX_MAX_DEPTH)
    pbx_refuse(ctx, file, owner->full_name, owner->element->offset, "an option nests more than %d levels deep",
               PBX_MAX_DEPTH);
  pbx_buffer kept = {0};
  const uint8_t *copied = bytes.data; // what comes before has been dealt with
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end;) {
    pbx_tick(ctx);
    pbx_record record;
    if (!pbx_try_read_record(&in, depth, &record))
      pbx_refuse(ctx, file, owner->full_name, owner->element->offset, "the options are not a valid %s",
                 type->full_name.data);
    const uint32_t number = pbx_tag_number(record.tag);
    if (depth == 0 && number == PBX_UNINTERPRETED_OPTION)
      pbx_refuse(ctx, file, owner->full_name, owner->element->offset, "an option is still uninterpreted");
    const pbx_field *field = option_field_numbered(ctx, walk->linker, type, number);
    if (!field) continue;
    if (depth == 0) walk->option = field;
    check_option_use(ctx, walk, field, &record);

    const bool is_nested = field->message && record.tag == field->tag;
    const pbx_bytes body =
        is_nested ? walk_option_values(ctx, walk, field->message, record.body, depth + 1) : record.body;
    const bool is_dropped =
        pbx_option_number(pbx_options_of(&field->def->element), PBX_FIELD_RETENTION) == OPTION_RETENTION_SOURCE;
    if (!is_dropped && (body.size == record.body.size || field->kind == PBX_GROUP))
      continue; // protoc leaves groups alone
    pbx_append_bytes(ctx, &kept, pbx_bytes_between(copied, record.start));
    if (!is_dropped) pbx_write_len(ctx, &kept, number, body);
    copied = record.end;
  }
  if (copied == bytes.data) return bytes;
  pbx_append_bytes(ctx, &kept, pbx_bytes_between(copied, bytes.data + bytes.size));
  return pbx_as_bytes(pbx_buffer_to_arena(ctx, &kept));
}

void pbx_check_option_values(pbx_ctx *ctx, pbx_linker *linker, const pbx_optioned *owner, const pbx_type *type) {
  pbx_options_def *options = owner->element->options;
  option_walk walk = {.linker = linker, .owner = owner};
  const pbx_bytes runtime = walk_option_values(ctx, &walk, type, options->bytes, 0);
  if (runtime.data == options->bytes.data) return;
  pbx_arena *previous = pbx_use_arena(ctx, &linker->entry->arena);
  options->runtime = pbx_copy_bytes(ctx, runtime);
  pbx_use_arena(ctx, previous);
}
