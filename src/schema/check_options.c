// The rules for the values of options: where each may be set, and in which editions. It reads serialized options, so
// those of a descriptor set get the same checks. On the way it writes them as protoc does: merged, in number order, and
// without those that are meant only for the source.
#include "base/sort.h"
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
  } else {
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

typedef struct {
  pbx_record record;
  const pbx_field *field; // NULL if it is unknown
} option_record;

typedef PBX_LIST(option_record) option_records;

#define REFUSE_OPTIONS(ctx, walk, ...)                                                                                 \
  pbx_refuse(ctx, (walk)->linker->file, (walk)->owner->full_name, (walk)->owner->element->offset, __VA_ARGS__)

static int compare_option_records(const void *a, const void *b) {
  return PBX_COMPARE(pbx_tag_number(((const option_record *)a)->record.tag),
                     pbx_tag_number(((const option_record *)b)->record.tag));
}

// Going backwards, the first member of a oneof that is met is the one that is set, until another is met.
static void drop_overridden_members(pbx_ctx *ctx, option_records *records) {
  pbx_hash_table winners = {0};
  size_t kept = records->count;
  for (size_t i = records->count; i-- > 0;) {
    const pbx_field *field = records->items[i].field;
    const void *winner = field && field->oneof ? pbx_hash_add(ctx, &winners, field->oneof->name, field) : NULL;
    if (!winner || winner == field)
      records->items[--kept] = records->items[i];
    else
      pbx_hash_put(ctx, &winners, field->oneof->name, field->oneof);
  }
  if (kept == 0) return;
  records->items += kept;
  records->count -= kept;
}

// Checks each record, and returns those that count in number order.
static option_records read_option_records(pbx_ctx *ctx, option_walk *walk, const pbx_type *type, pbx_bytes bytes,
                                          unsigned depth) {
  if (depth > PBX_MAX_DEPTH) REFUSE_OPTIONS(ctx, walk, "an option nests more than %d levels deep", PBX_MAX_DEPTH);
  option_records records = {0};
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end;) {
    pbx_tick(ctx);
    pbx_record record;
    if (!pbx_try_read_record(&in, depth, &record))
      REFUSE_OPTIONS(ctx, walk, "the options are not a valid %s", type->full_name.data);
    const uint32_t number = pbx_tag_number(record.tag);
    if (depth == 0 && number == PBX_UNINTERPRETED_OPTION) REFUSE_OPTIONS(ctx, walk, "an option is still uninterpreted");
    const pbx_field *field = option_field_numbered(ctx, walk->linker, type, number);
    if (field && record.tag != field->tag && !(field->can_be_packed && pbx_tag_wire_type(record.tag) == PBX_WIRE_LEN))
      field = NULL;
    if (depth == 0) walk->option = field;
    if (field) check_option_use(ctx, walk, field, &record);
    PBX_PUSH(ctx, records, (option_record){record, field});
  }
  drop_overridden_members(ctx, &records);
  pbx_sort(ctx, records.items, records.count, sizeof *records.items, compare_option_records);
  return records;
}

// `(a).b = 1` and `(a).c = 2` are records of their own, so only their merge shows what `a` lacks.
static void check_required_options(pbx_ctx *ctx, const option_walk *walk, const pbx_type *type,
                                   const option_records *records) {
  size_t at = 0;
  for (size_t i = 0; type->required_count && i < type->field_count; i++) {
    const pbx_field *field = &type->fields[i];
    while (at < records->count && pbx_tag_number(records->items[at].record.tag) < field->number) at++;
    if (field->is_required && (at == records->count || records->items[at].field != field))
      REFUSE_VALUE(ctx, walk, walk->option, "option \"%s\" lacks the required field %s", walk->option->name.data,
                   field->full_name.data);
  }
}

// Joins the bodies of the records from `*at` on that are one value of a message, or one packed run, and passes them.
static pbx_bytes join_option_bodies(pbx_ctx *ctx, const option_records *records, size_t *at) {
  const option_record *first = &records->items[(*at)++];
  const pbx_field *field = first->field;
  if (*at == records->count || records->items[*at].field != field || (field->is_repeated && !field->is_packed))
    return first->record.body;
  pbx_buffer joined = {0};
  pbx_append_bytes(ctx, &joined, first->record.body);
  for (; *at < records->count && records->items[*at].field == field; ++*at)
    pbx_append_bytes(ctx, &joined, records->items[*at].record.body);
  return pbx_as_bytes(pbx_buffer_to_arena(ctx, &joined));
}

// Like protoc, this does not look inside groups.
static void write_runtime_options(pbx_ctx *ctx, option_walk *walk, const pbx_type *type, pbx_bytes bytes,
                                  unsigned depth, pbx_buffer *out) {
  const option_records records = read_option_records(ctx, walk, type, bytes, depth);
  if (depth > 0) check_required_options(ctx, walk, type, &records);
  for (size_t at = 0; at < records.count;) {
    const pbx_field *field = records.items[at].field;
    const size_t start = out->size;
    if (depth == 0) walk->option = field;
    if (field && field->kind == PBX_MESSAGE) {
      pbx_buffer body = {0};
      write_runtime_options(ctx, walk, field->message, join_option_bodies(ctx, &records, &at), depth + 1, &body);
      pbx_write_len(ctx, out, field->number, pbx_buffer_bytes(&body));
      pbx_buffer_free(ctx, &body);
    } else if (field && field->is_packed) {
      pbx_write_len(ctx, out, field->number, join_option_bodies(ctx, &records, &at));
    } else {
      pbx_append_bytes(ctx, out, pbx_record_bytes(&records.items[at++].record));
    }
    if (field &&
        pbx_option_number(pbx_options_of(&field->def->element), PBX_FIELD_RETENTION) == OPTION_RETENTION_SOURCE)
      out->size = start;
  }
}

void pbx_check_option_values(pbx_ctx *ctx, pbx_linker *linker, const pbx_optioned *owner, const pbx_type *type) {
  pbx_options_def *options = owner->element->options;
  option_walk walk = {.linker = linker, .owner = owner};
  pbx_buffer runtime = {0};
  write_runtime_options(ctx, &walk, type, options->bytes, 0, &runtime);
  pbx_arena *previous = pbx_use_arena(ctx, &linker->unit->arena);
  if (!pbx_bytes_equal(pbx_buffer_bytes(&runtime), options->bytes))
    options->runtime = pbx_copy_bytes(ctx, pbx_buffer_bytes(&runtime));
  pbx_use_arena(ctx, previous);
  pbx_buffer_free(ctx, &runtime);
}
