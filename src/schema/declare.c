// Makes a type, field or enum for each declaration of a file, and gives each its full name, which must be new.
#include "base/sort.h"
#include "base/source.h"
#include "schema/builtin.h"
#include "schema/linker.h"
#include "schema/names.h"

enum { LONGEST_FULL_NAME = 65535, FREE_NAME_MEGABYTES = 16, NAME_BYTES_PER_SOURCE_BYTE = 64 };

// ---- Conflicts

const char *pbx_symbol_noun(pbx_symbol_kind kind) {
  static const char *const nouns[] = {
      [PBX_SYMBOL_PACKAGE] = "a package",        [PBX_SYMBOL_MESSAGE] = "a message", [PBX_SYMBOL_ENUM] = "an enum",
      [PBX_SYMBOL_ENUM_VALUE] = "an enum value", [PBX_SYMBOL_FIELD] = "a field",     [PBX_SYMBOL_ONEOF] = "a oneof",
      [PBX_SYMBOL_EXTENSION] = "an extension",   [PBX_SYMBOL_SERVICE] = "a service", [PBX_SYMBOL_METHOD] = "a method",
  };
  return nouns[kind];
}

// Blames the later of the two in one file, and of two files the one that the user is adding.
_Noreturn void pbx_fail_conflict(pbx_ctx *ctx, const pbx_symbol *symbol, const pbx_symbol *other) {
  const bool is_one_file = symbol->unit == other->unit;
  const bool blames_other =
      is_one_file ? other->offset > symbol->offset : other->unit->is_requested && !symbol->unit->is_requested;
  const pbx_symbol *guilty = blames_other ? other : symbol;
  const pbx_symbol *first = blames_other ? symbol : other;
  const pbx_file *file = &guilty->unit->file;
  const pbx_file *home = &first->unit->file;
  const char *where = is_one_file
                          ? pbx_on_line(ctx, file, first->offset)
                          : pbx_format(ctx, " in %s\"%s\"", home->origin == PBX_ORIGIN_STORED ? "the stored file " : "",
                                       home->name.data)
                                .data;
  const bool has_value = symbol->kind == PBX_SYMBOL_ENUM_VALUE || other->kind == PBX_SYMBOL_ENUM_VALUE;
  const bool is_one_enum = symbol->kind == other->kind && symbol->enumeration == other->enumeration;
  PBX_REFUSE_FILE(ctx, file, guilty->offset, "\"%.*s\" is already defined as %s%s%s", PBX_SHOW(guilty->key.name),
                  pbx_symbol_noun(first->kind), where,
                  has_value && !is_one_enum ? "; an enum's values belong to the scope around the enum" : "");
}

// A file of the connection's may repeat a stored one, or one that an earlier call added. Stored files may repeat
// each other only across databases, so never while one is being stored.
static bool may_be_twins(pbx_ctx *ctx, pbx_linker *linker, const pbx_unit *other) {
  const pbx_unit *unit = linker->unit;
  if (other->file.origin == PBX_ORIGIN_BUILTIN) return false;
  if (other->file.origin != unit->file.origin) return true;
  if (pbx_is_imported(ctx, linker, &other->file, true)) return false;
  if (unit->file.origin == PBX_ORIGIN_STORED) return !unit->is_requested && !other->is_requested;
  return !unit->is_requested || !other->is_requested;
}

// A standard file, built in or not, may have a copy under another name. They clash only if one imports the other.
static void check_against_other_files(pbx_ctx *ctx, pbx_linker *linker, const pbx_symbol *symbol, uint32_t key) {
  pbx_unit *unit = linker->unit;
  const pbx_symbol *other = pbx_first_symbol(unit->file.pool, symbol->key.name, key);
  for (; other; other = pbx_next_symbol(other)) {
    const pbx_file *home = &other->unit->file;
    if (other->unit->state != PBX_UNIT_LINKED) continue;
    if ((pbx_builtin_named(home->name) || pbx_builtin_named(unit->file.name)) &&
        !pbx_is_imported(ctx, linker, home, true))
      continue;
    if (!may_be_twins(ctx, linker, other->unit)) pbx_fail_conflict(ctx, symbol, other);
    if (!unit->twin) unit->twin = other->unit; // a file that is like this one is like all of its twins
    if (linker->repeated) continue;
    linker->repeated = symbol;
    linker->original = other;
  }
}

// ---- Symbols

typedef struct {
  pbx_str name; // the full name of the package, message or service
  const pbx_type *message;
  bool is_top;
} declaring_scope;

static void add_own_symbol(pbx_ctx *ctx, pbx_linker *linker, const pbx_symbol *symbol) {
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  const pbx_symbol *other = pbx_hash_add(ctx, &linker->symbols, symbol->key.name, symbol);
  pbx_use_arena(ctx, previous);
  if (other) pbx_fail_conflict(ctx, symbol, other);
}

void pbx_count_name_bytes(pbx_ctx *ctx, pbx_linker *linker, size_t size, size_t offset) {
  linker->name_bytes += size;
  if (linker->name_bytes >
      ((uint64_t)FREE_NAME_MEGABYTES << 20) + (uint64_t)linker->unit->source.size * NAME_BYTES_PER_SOURCE_BYTE)
    PBX_REFUSE_FILE(ctx, linker->file, offset,
                    "the full names in a file are limited to %d MB and %d times its size; use shorter names",
                    FREE_NAME_MEGABYTES, NAME_BYTES_PER_SOURCE_BYTE);
}

// The dot before it makes the absolute name that a descriptor has.
static pbx_str make_full_name(pbx_ctx *ctx, const pbx_file *file, pbx_str scope, const pbx_element *element) {
  const pbx_str name = element->name;
  if (name.size == 0) pbx_refuse(ctx, file, scope, element->offset, "a declaration has no name");
  if (!pbx_is_simple_name(name))
    pbx_refuse(ctx, file, scope, element->offset, "\"%s\" is not a valid name", pbx_excerpt(ctx, name).data);
  const size_t size = scope.size + (scope.size > 0) + name.size;
  if (size > LONGEST_FULL_NAME)
    pbx_refuse(ctx, file, scope, element->offset, "a full name is limited to %d characters", LONGEST_FULL_NAME);
  char *text = pbx_alloc(ctx, size + 2);
  text[0] = '.';
  memcpy(text + 1, scope.data, scope.size);
  text[size - name.size] = '.';
  memcpy(text + 1 + size - name.size, name.data, name.size);
  text[size + 1] = '\0';
  return (pbx_str){text + 1, size};
}

static void note_options(pbx_ctx *ctx, pbx_linker *linker, pbx_element_kind kind, pbx_element *element,
                         pbx_str full_name) {
  if (!element->options) return;
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  PBX_PUSH(ctx, linker->optioned, (pbx_optioned){kind, element, full_name});
  pbx_use_arena(ctx, previous);
}

static void publish_last_part(pbx_ctx *ctx, const pbx_symbol *whole, pbx_str name) {
  pbx_symbol *symbol = PBX_NEW(ctx, pbx_symbol);
  *symbol = (pbx_symbol){.key = {.name = name, .number = PBX_KEY_LAST_PART},
                         .unit = whole->unit,
                         .whole = whole,
                         .kind = PBX_SYMBOL_LAST_PART};
  pbx_publish(ctx, whole->unit, symbol);
}

// Other files need only what they can name, or collide with. `symbol` has its kind and what it stands for. The
// element's name becomes the end of the full name, which is returned.
static pbx_str declare_symbol(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_element *element,
                              pbx_symbol symbol) {
  static const pbx_element_kind element_kinds[] = {
      [PBX_SYMBOL_MESSAGE] = PBX_ELEMENT_MESSAGE,       [PBX_SYMBOL_ENUM] = PBX_ELEMENT_ENUM,
      [PBX_SYMBOL_ENUM_VALUE] = PBX_ELEMENT_ENUM_VALUE, [PBX_SYMBOL_FIELD] = PBX_ELEMENT_FIELD,
      [PBX_SYMBOL_ONEOF] = PBX_ELEMENT_ONEOF,           [PBX_SYMBOL_EXTENSION] = PBX_ELEMENT_FIELD,
      [PBX_SYMBOL_SERVICE] = PBX_ELEMENT_SERVICE,       [PBX_SYMBOL_METHOD] = PBX_ELEMENT_METHOD,
  };
  pbx_tick(ctx);
  const pbx_str full_name = make_full_name(ctx, linker->file, scope->name, element);
  pbx_count_name_bytes(ctx, linker, full_name.size, element->offset);
  element->name = pbx_str_from(full_name, full_name.size - element->name.size);
  note_options(ctx, linker, element_kinds[symbol.kind], element, full_name);

  const bool is_type = symbol.kind == PBX_SYMBOL_MESSAGE || symbol.kind == PBX_SYMBOL_ENUM;
  const bool is_shared = scope->is_top || is_type || symbol.kind == PBX_SYMBOL_EXTENSION;
  pbx_arena *previous = is_shared ? ctx->arena : pbx_use_temporary_arena(ctx, linker);
  pbx_symbol *kept = pbx_alloc(ctx, sizeof *kept);
  pbx_use_arena(ctx, previous);
  *kept = symbol;
  kept->key.name = full_name;
  kept->unit = linker->unit;
  kept->offset = element->offset;
  add_own_symbol(ctx, linker, kept);
  if (scope->is_top) {
    check_against_other_files(ctx, linker, kept, PBX_KEY_NAME);
    check_against_other_files(ctx, linker, kept, PBX_KEY_PACKAGE);
  }
  if (is_shared) pbx_publish(ctx, linker->unit, kept);
  if (is_type) publish_last_part(ctx, kept, element->name);
  return full_name;
}

static void declare_package(pbx_ctx *ctx, pbx_linker *linker) {
  pbx_file *file = linker->file;
  file->package = pbx_copy_str(ctx, file->def->package.name);
  for (pbx_str name = file->package; name.size; name = pbx_scope_of(name)) {
    pbx_symbol *symbol = PBX_NEW(ctx, pbx_symbol);
    *symbol = (pbx_symbol){.key = {.name = name, .number = PBX_KEY_PACKAGE},
                           .unit = linker->unit,
                           .offset = file->def->package.offset,
                           .kind = PBX_SYMBOL_PACKAGE};
    add_own_symbol(ctx, linker, symbol);
    check_against_other_files(ctx, linker, symbol, PBX_KEY_NAME);
    pbx_publish(ctx, linker->unit, symbol);
  }
}

// ---- Declarations

static void declare_field(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_field *field,
                          pbx_symbol_kind kind) {
  pbx_field_def *def = field->def;
  field->full_name = declare_symbol(ctx, linker, scope, &def->element, (pbx_symbol){.kind = kind, .extension = field});
  field->name = def->element.name;
  field->number = (uint32_t)def->number;
  field->is_extension = kind == PBX_SYMBOL_EXTENSION;
  field->owner = field->parent = scope->message;
  field->file = linker->file;
  if (!def->label) def->label = PBX_LABEL_OPTIONAL;
  field->is_repeated = def->label == PBX_LABEL_REPEATED;

  // A descriptor has a json_name for every field, so there the default one does not count as given.
  field->json_name = pbx_default_json_name(ctx, field->name);
  if (!def->json_name.data) return;
  if (!pbx_str_equal(def->json_name, field->json_name))
    field->json_name = pbx_copy_str(ctx, def->json_name);
  else if (!linker->file->def->text.data)
    def->json_name = (pbx_str){0};
}

static int compare_field_defs(const void *a, const void *b) {
  return PBX_COMPARE((*(const pbx_field_def *const *)a)->number, (*(const pbx_field_def *const *)b)->number);
}

static void declare_fields(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_type *type) {
  pbx_message_def *def = type->def;
  type->field_count = def->field_count;
  type->fields = PBX_NEW_ARRAY(ctx, pbx_field, def->field_count);
  type->declared = PBX_NEW_ARRAY(ctx, pbx_field *, def->field_count);

  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  pbx_field_def **sorted = PBX_NEW_ARRAY(ctx, pbx_field_def *, def->field_count);
  for (size_t i = 0; i < def->field_count; i++) sorted[i] = &def->fields[i];
  pbx_sort(ctx, sorted, def->field_count, sizeof(pbx_field_def *), compare_field_defs);
  pbx_use_arena(ctx, previous);

  for (size_t i = 0; i < def->field_count; i++) {
    type->fields[i].def = sorted[i];
    type->declared[sorted[i] - def->fields] = &type->fields[i];
  }
  for (size_t i = 0; i < def->field_count; i++) declare_field(ctx, linker, scope, type->declared[i], PBX_SYMBOL_FIELD);
}

// Those made for proto3's `optional` are declared, but are not oneofs of the type. pbx_check_type sees to it that
// they come last.
static void declare_oneofs(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_type *type) {
  pbx_message_def *def = type->def;
  type->oneofs = PBX_NEW_ARRAY(ctx, pbx_oneof, def->oneof_count);
  for (size_t i = 0; i < def->oneof_count; i++) {
    declare_symbol(ctx, linker, scope, &def->oneofs[i].element, (pbx_symbol){.kind = PBX_SYMBOL_ONEOF});
    type->oneofs[i] = (pbx_oneof){.name = def->oneofs[i].element.name, .index = (uint32_t)i};
  }
  for (size_t i = 0; i < def->field_count; i++) {
    pbx_field *field = type->declared[i];
    const int32_t index = field->def->oneof_index;
    if (!field->def->in_oneof) continue;
    if (index < 0 || (size_t)index >= def->oneof_count)
      PBX_REFUSE(ctx, field, field->def->element.offset, "oneof_index %d names no oneof of the message", (int)index);
    if (field->def->proto3_optional) continue;
    field->oneof = &type->oneofs[index];
    type->oneof_count = pbx_max(type->oneof_count, (size_t)index + 1);
  }
}

static int compare_range_starts(const void *a, const void *b) {
  return PBX_COMPARE((*(const pbx_range_def *const *)a)->start, (*(const pbx_range_def *const *)b)->start);
}

static void declare_extension_ranges(pbx_ctx *ctx, pbx_linker *linker, pbx_type *type) {
  const pbx_message_def *def = type->def;
  type->is_extendable = def->extension_range_count > 0;
  if (!type->is_extendable) return;
  type->extension_ranges = PBX_NEW_ARRAY(ctx, const pbx_range_def *, def->extension_range_count);
  for (size_t i = 0; i < def->extension_range_count; i++) {
    type->extension_ranges[i] = &def->extension_ranges[i];
    note_options(ctx, linker, PBX_ELEMENT_EXTENSION_RANGE, &def->extension_ranges[i].element, type->full_name);
  }
  pbx_sort(ctx, type->extension_ranges, def->extension_range_count, sizeof(const pbx_range_def *),
           compare_range_starts);
}

static void declare_enum(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_enum_def *def) {
  pbx_enum *enumeration = &linker->file->enums[linker->file->enum_count++];
  pbx_symbol symbol = {.kind = PBX_SYMBOL_ENUM, .enumeration = enumeration};
  enumeration->full_name = declare_symbol(ctx, linker, scope, &def->element, symbol);
  enumeration->name = def->element.name;
  enumeration->file = linker->file;
  enumeration->parent = scope->message;
  enumeration->def = def;
  if (def->value_count == 0) PBX_REFUSE(ctx, enumeration, def->element.offset, "an enum needs at least one value");

  enumeration->values = PBX_NEW_ARRAY(ctx, pbx_enum_value, def->value_count);
  enumeration->value_count = def->value_count;
  symbol.kind = PBX_SYMBOL_ENUM_VALUE;
  for (size_t i = 0; i < def->value_count; i++) {
    declare_symbol(ctx, linker, scope, &def->values[i].element, symbol);
    enumeration->values[i] = (pbx_enum_value){def->values[i].element.name, def->values[i].number};
  }
  pbx_finish_enum(ctx, enumeration);
}

static pbx_field *declare_scope(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope,
                                const pbx_scope_def *def);

static void declare_message(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_message_def *def) {
  pbx_type *type = &linker->file->types[linker->file->type_count++];
  const pbx_symbol symbol = {.kind = PBX_SYMBOL_MESSAGE, .message = type};
  type->full_name = declare_symbol(ctx, linker, scope, &def->element, symbol);
  type->name = def->element.name;
  type->file = linker->file;
  type->parent = scope->message;
  type->def = def;

  const declaring_scope inside = {.name = type->full_name, .message = type};
  declare_fields(ctx, linker, &inside, type);
  declare_oneofs(ctx, linker, &inside, type);
  declare_extension_ranges(ctx, linker, type);
  type->extensions = declare_scope(ctx, linker, &inside, &def->nested);
}

// Returns its extensions. Both frontends limit the depth.
static pbx_field *declare_scope(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope,
                                const pbx_scope_def *def) {
  pbx_field *extensions = &linker->file->extensions[linker->file->extension_count];
  linker->file->extension_count += def->extension_count;
  for (size_t i = 0; i < def->extension_count; i++) {
    extensions[i].def = &def->extensions[i];
    declare_field(ctx, linker, scope, &extensions[i], PBX_SYMBOL_EXTENSION);
  }
  for (size_t i = 0; i < def->enum_count; i++) declare_enum(ctx, linker, scope, &def->enums[i]);
  for (size_t i = 0; i < def->message_count; i++) declare_message(ctx, linker, scope, &def->messages[i]);
  return extensions;
}

static void declare_service(pbx_ctx *ctx, pbx_linker *linker, const declaring_scope *scope, pbx_service_def *def) {
  def->full_name = declare_symbol(ctx, linker, scope, &def->element, (pbx_symbol){.kind = PBX_SYMBOL_SERVICE});
  const declaring_scope inside = {.name = def->full_name};
  for (size_t i = 0; i < def->method_count; i++)
    declare_symbol(ctx, linker, &inside, &def->methods[i].element, (pbx_symbol){.kind = PBX_SYMBOL_METHOD});
}

typedef struct {
  size_t messages, enums, extensions, members;
} declaration_counts;

static void count_declarations(const pbx_scope_def *def, declaration_counts *counts) {
  counts->messages += def->message_count;
  counts->enums += def->enum_count;
  counts->extensions += def->extension_count;
  for (size_t i = 0; i < def->enum_count; i++) counts->members += def->enums[i].value_count;
  for (size_t i = 0; i < def->message_count; i++) {
    counts->members += def->messages[i].field_count + def->messages[i].oneof_count;
    count_declarations(&def->messages[i].nested, counts);
  }
}

void pbx_declare_file(pbx_ctx *ctx, pbx_linker *linker) {
  pbx_file *file = linker->file;
  declaration_counts counts = {0};
  count_declarations(&file->def->top, &counts);
  file->types = PBX_NEW_ARRAY(ctx, pbx_type, counts.messages);
  file->enums = PBX_NEW_ARRAY(ctx, pbx_enum, counts.enums);
  file->extensions = PBX_NEW_ARRAY(ctx, pbx_field, counts.extensions);
  file->type_count = file->enum_count = file->extension_count = 0;
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  pbx_hash_reserve(ctx, &linker->symbols, counts.messages + counts.enums + counts.extensions + counts.members);
  pbx_use_arena(ctx, previous);

  declare_package(ctx, linker);
  note_options(ctx, linker, PBX_ELEMENT_FILE, &file->def->element, file->package);
  const declaring_scope top = {.name = file->package, .is_top = true};
  declare_scope(ctx, linker, &top, &file->def->top);
  for (size_t i = 0; i < file->def->service_count; i++) declare_service(ctx, linker, &top, &file->def->services[i]);
}
