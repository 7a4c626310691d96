// The rules for extension declarations, by which a message says in advance what each extension number is for.
#include "base/source.h"
#include "schema/linker.h"
#include "schema/names.h"
#include "schema/standard_options.h"

enum { VERIFICATION_DECLARATION = 0, VERIFICATION_UNVERIFIED = 1 };

typedef struct {
  int32_t number;
  pbx_str full_name, type; // with a NULL pointer if absent
  bool is_reserved, is_repeated;
} extension_declaration;

// NULL after the last.
static extension_declaration *read_declaration(pbx_ctx *ctx, pbx_reader *options) {
  pbx_record record;
  if (!pbx_seek_record(options, pbx_tag(PBX_RANGE_DECLARATION, PBX_WIRE_LEN), &record)) return NULL;
  pbx_tick(ctx);
  extension_declaration *declaration = PBX_NEW(ctx, extension_declaration);
  const int64_t number = pbx_option_number(record.body, 1);
  *declaration = (extension_declaration){
      .number = number == PBX_OPTION_UNSET ? 0 : (int32_t)number,
      .full_name = pbx_option_string(record.body, 2),
      .type = pbx_option_string(record.body, 3),
      .is_reserved = pbx_option_number(record.body, 5) > 0,
      .is_repeated = pbx_option_number(record.body, 6) > 0,
  };
  return declaration;
}

static pbx_str declaration_key(const int32_t *number) { return (pbx_str){(const char *)number, sizeof *number}; }

// ---- Declarations

#define REFUSE_DECLARATION(ctx, type, range, ...)                                                                      \
  PBX_REFUSE(ctx, type, pbx_option_offset((type)->file, &(range)->element, "declaration"), __VA_ARGS__)

static void check_declared_name(pbx_ctx *ctx, const pbx_type *type, const pbx_range_def *range, pbx_str name) {
  if (!pbx_str_starts_with(name, PBX_STR(".")) || !pbx_is_qualified_name(pbx_str_from(name, 1)))
    REFUSE_DECLARATION(ctx, type, range, "\"%s\" is not a full name with a leading dot", pbx_excerpt(ctx, name).data);
}

static void check_declaration(pbx_ctx *ctx, const pbx_type *type, const pbx_range_def *range,
                              const extension_declaration *declaration) {
  const long number = declaration->number;
  if (number < range->start || number >= range->end)
    REFUSE_DECLARATION(ctx, type, range, "the declared number %ld is not in this extension range", number);
  if (!declaration->full_name.data && !declaration->type.data && declaration->is_reserved) return;
  if (!declaration->full_name.data || !declaration->type.data)
    REFUSE_DECLARATION(ctx, type, range, "the declaration of number %ld needs both a full_name and a type", number);
  check_declared_name(ctx, type, range, declaration->full_name);
  if (!pbx_scalar_kind_named(declaration->type) && !pbx_str_is(declaration->type, "enum"))
    check_declared_name(ctx, type, range, declaration->type);
}

void pbx_check_declarations(pbx_ctx *ctx, const pbx_type *type) {
  pbx_hash_table numbers = {0};
  pbx_hash_table names = {0};
  size_t declared_before = 0;
  for (size_t i = 0; i < type->def->extension_range_count; i++) {
    const pbx_range_def *range = &type->def->extension_ranges[i];
    // The ranges of one statement share their options, which need not be read again if they declare nothing.
    if (i > 0 && range->element.options == range[-1].element.options && numbers.count == declared_before) continue;
    declared_before = numbers.count;
    const pbx_bytes options = pbx_options_of(&range->element);
    const bool is_unverified = pbx_option_number(options, PBX_RANGE_VERIFICATION) == VERIFICATION_UNVERIFIED;
    pbx_reader in = pbx_reader_of(options);
    for (const extension_declaration *declaration; (declaration = read_declaration(ctx, &in));) {
      if (is_unverified) REFUSE_DECLARATION(ctx, type, range, "a range with declarations cannot be UNVERIFIED");
      check_declaration(ctx, type, range, declaration);
      if (pbx_hash_add(ctx, &numbers, declaration_key(&declaration->number), declaration))
        REFUSE_DECLARATION(ctx, type, range, "number %ld is declared twice", (long)declaration->number);
      if (declaration->full_name.data && pbx_hash_add(ctx, &names, declaration->full_name, declaration))
        REFUSE_DECLARATION(ctx, type, range, "\"%.*s\" is declared twice", PBX_SHOW(declaration->full_name));
    }
  }
}

// ---- Extensions

typedef struct {
  pbx_hash_table by_number;
  bool is_verified;
} declared_range;

// Reads each range's options once, however many extensions it has.
static const declared_range *declarations_in(pbx_ctx *ctx, pbx_hash_table *known, const pbx_range_def *range) {
  const pbx_str key = {(const char *)&range->element.options, sizeof(pbx_options_def *)};
  declared_range *declared = pbx_hash_get(known, key);
  if (declared) return declared;
  declared = PBX_NEW(ctx, declared_range);
  pbx_hash_add(ctx, known, key, declared);
  const pbx_bytes options = pbx_options_of(&range->element);
  pbx_reader in = pbx_reader_of(options);
  for (const extension_declaration *declaration; (declaration = read_declaration(ctx, &in));)
    pbx_hash_add(ctx, &declared->by_number, declaration_key(&declaration->number), declaration);
  declared->is_verified =
      declared->by_number.count > 0 || pbx_option_number(options, PBX_RANGE_VERIFICATION) == VERIFICATION_DECLARATION;
  return declared;
}

static void check_against_declaration(pbx_ctx *ctx, const pbx_field *field, const extension_declaration *declaration) {
  const pbx_field_def *def = field->def;
  const char *owner = field->owner->full_name.data;
  const long number = def->number;
  const size_t offset = def->number_offset;
  if (!declaration)
    PBX_REFUSE(ctx, field, offset, "%s needs a declaration for each extension in this range, and has none for %ld",
               owner, number);
  if (declaration->is_reserved) PBX_REFUSE(ctx, field, offset, "%s declares extension %ld as reserved", owner, number);
  const pbx_str type = def->type_name.text.data ? def->type_name.text : pbx_str_of(pbx_kind_name(field->kind));
  if (!pbx_str_equal(type, declaration->type) || field->is_repeated != declaration->is_repeated)
    PBX_REFUSE(ctx, field, def->type_name.offset, "%s declares extension %ld as %s %.*s", owner, number,
               declaration->is_repeated ? "repeated" : "optional", PBX_SHOW(declaration->type));
  if (!pbx_str_equal(pbx_str_from(declaration->full_name, 1), field->full_name))
    PBX_REFUSE(ctx, field, def->element.offset, "%s declares extension %ld with the name \"%.*s\"", owner, number,
               PBX_SHOW(declaration->full_name));
}

void pbx_check_declared_extensions(pbx_ctx *ctx, const pbx_file *file) {
  pbx_hash_table known = {0};
  for (size_t i = 0; i < file->extension_count; i++) {
    const pbx_field *field = &file->extensions[i];
    // Like protoc, this does not hold options and features to the declarations of descriptor.proto.
    if (pbx_str_is(field->owner->file->name, "google/protobuf/descriptor.proto")) continue;
    const declared_range *declared =
        declarations_in(ctx, &known, pbx_extension_range_of(field->owner, field->def->number));
    if (declared->is_verified)
      check_against_declaration(ctx, field, pbx_hash_get(&declared->by_number, declaration_key(&field->def->number)));
  }
}
