// The rules for the values of options: where each may be set, and in which editions. It reads serialized options, so
// those of a descriptor set get the same checks. On the way it drops the options that are meant only for the source.
#include "schema/linker.h"
#include "schema/standard_options.h"
#include "wire/writer.h"

enum { OPTION_RETENTION_SOURCE = 2 };

// ---- Where and when an option may be used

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

// ---- Walking through the values

// Two files that know nothing of each other may use one extension number, so only an imported one counts.
static const pbx_field *option_field_numbered(pbx_ctx *ctx, pbx_linker *linker, const pbx_type *type, uint32_t number) {
  const pbx_field *field = pbx_field_numbered(type, number);
  if (field || !type->is_extendable) return field;
  const pbx_symbol *symbol = pbx_first_symbol(linker->file->pool, type->full_name, number);
  for (; symbol; symbol = pbx_next_symbol(symbol))
    if (pbx_is_imported(ctx, linker, &symbol->unit->file, true)) return symbol->extension;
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

    const bool is_nested = field->kind == PBX_MESSAGE && record.tag == field->tag; // protoc leaves groups alone
    const pbx_bytes body =
        is_nested ? walk_option_values(ctx, walk, field->message, record.body, depth + 1) : record.body;
    const bool is_dropped =
        pbx_option_number(pbx_options_of(&field->def->element), PBX_FIELD_RETENTION) == OPTION_RETENTION_SOURCE;
    if (!is_dropped && body.size == record.body.size) continue;
    pbx_append_bytes(ctx, &kept, pbx_bytes_between(copied, record.start));
    if (!is_dropped) pbx_write_len(ctx, &kept, number, body);
    copied = record.end;
  }
  if (copied == bytes.data) return bytes;
  pbx_append_bytes(ctx, &kept, pbx_bytes_between(copied, bytes.data + bytes.size));
  return pbx_as_bytes(pbx_buffer_to_arena(ctx, &kept));
}

// All that the records of one message say about one of its fields.
typedef struct {
  const pbx_field *field;
  pbx_buffer merged; // of a singular message
} given_option;

// `(a).b = 1` and `(a).c = 2` are records of their own, so only their merge shows what `a` lacks. A value in braces has
// been checked whole.
static void check_required_options(pbx_ctx *ctx, option_walk *walk, const pbx_type *type, pbx_bytes bytes,
                                   bool is_outermost) {
  pbx_hash_table by_name = {0};
  PBX_LIST(given_option *) messages = {0};
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end && pbx_try_read_record(&in, 0, &record);) {
    const pbx_field *field = option_field_numbered(ctx, walk->linker, type, pbx_tag_number(record.tag));
    const bool is_singular_message = field && field->message && !field->is_repeated;
    if (!field || !(field->is_required || is_singular_message)) continue;
    given_option *given = pbx_hash_get(&by_name, field->full_name);
    if (!given) {
      given = PBX_NEW(ctx, given_option);
      given->field = field;
      pbx_hash_add(ctx, &by_name, field->full_name, given);
      if (is_singular_message) PBX_PUSH(ctx, messages, given);
    }
    if (is_singular_message) pbx_append_bytes(ctx, &given->merged, record.body);
  }
  for (size_t i = 0; !is_outermost && type->required_count && i < type->field_count; i++)
    if (type->fields[i].is_required && !pbx_hash_get(&by_name, type->fields[i].full_name))
      REFUSE_VALUE(ctx, walk, walk->option, "option \"%s\" lacks the required field %s", walk->option->name.data,
                   type->fields[i].full_name.data);
  for (size_t i = 0; i < messages.count; i++) {
    given_option *given = messages.items[i];
    if (is_outermost) walk->option = given->field;
    check_required_options(ctx, walk, given->field->message, pbx_buffer_bytes(&given->merged), false);
    pbx_buffer_free(ctx, &given->merged);
  }
}

void pbx_check_option_values(pbx_ctx *ctx, pbx_linker *linker, const pbx_optioned *owner, const pbx_type *type) {
  pbx_options_def *options = owner->element->options;
  option_walk walk = {.linker = linker, .owner = owner};
  const pbx_bytes runtime = walk_option_values(ctx, &walk, type, options->bytes, 0);
  if (options->written) check_required_options(ctx, &walk, type, options->bytes, true);
  if (runtime.data == options->bytes.data) return;
  pbx_arena *previous = pbx_use_arena(ctx, &linker->unit->arena);
  options->runtime = pbx_copy_bytes(ctx, runtime);
  pbx_use_arena(ctx, previous);
}
