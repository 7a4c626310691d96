// Turns the declarations of one file into linked types, phase by phase.
#include "schema/builtin.h"
#include "schema/descriptor_set.h"
#include "schema/diagnostic.h"
#include "schema/linker.h"
#include "schema/names.h"

// ---- Errors

_Noreturn void pbx_refuse(pbx_ctx *ctx, const pbx_file *file, pbx_str subject, size_t offset, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  const char *note = pbx_unit_of(file)->is_rechecked ? " (after the change to a file that this one imports)" : "";
  if (file->def->text.data)
    pbx_fail_in_proto(ctx, &(pbx_source){file->name, file->def->text}, offset, "%s%s", ctx->message, note);
  pbx_fail(ctx, "%s: %s%s%s%s", file->name.data, pbx_excerpt(ctx, subject).data, subject.size ? ": " : "", ctx->message,
           note);
}

const char *pbx_on_line(pbx_ctx *ctx, const pbx_file *file, size_t offset) {
  return file->def->text.data ? pbx_format(ctx, " on line %zu", pbx_locate(file->def->text, offset).line).data : "";
}

size_t pbx_option_offset(const pbx_file *file, const pbx_element *element, const char *name) {
  const pbx_written_options *written = element->options ? element->options->written : NULL;
  const size_t offset = written ? pbx_unit_of(file)->frontend->locate(written, pbx_str_of(name)) : 0;
  return offset ? offset : element->offset;
}

// ---- Options

pbx_str pbx_options_type_name(pbx_element_kind kind) {
  static const char *const names[] = {
      [PBX_ELEMENT_FILE] = "google.protobuf.FileOptions",
      [PBX_ELEMENT_EXTENSION_RANGE] = "google.protobuf.ExtensionRangeOptions",
      [PBX_ELEMENT_MESSAGE] = "google.protobuf.MessageOptions",
      [PBX_ELEMENT_FIELD] = "google.protobuf.FieldOptions",
      [PBX_ELEMENT_ONEOF] = "google.protobuf.OneofOptions",
      [PBX_ELEMENT_ENUM] = "google.protobuf.EnumOptions",
      [PBX_ELEMENT_ENUM_VALUE] = "google.protobuf.EnumValueOptions",
      [PBX_ELEMENT_SERVICE] = "google.protobuf.ServiceOptions",
      [PBX_ELEMENT_METHOD] = "google.protobuf.MethodOptions",
  };
  return pbx_str_of(names[kind]);
}

bool pbx_is_options_type(const pbx_type *type) {
  if (!pbx_str_starts_with(type->full_name, PBX_STR("google.protobuf."))) return false;
  for (pbx_element_kind kind = PBX_ELEMENT_FILE; kind <= PBX_ELEMENT_METHOD; kind++)
    if (pbx_str_equal(type->full_name, pbx_options_type_name(kind))) return true;
  return false;
}

// A file may bring its own descriptor.proto. Otherwise the built-in one is compiled now.
static const pbx_type *options_type_for(pbx_ctx *ctx, pbx_linker *linker, pbx_element_kind kind) {
  if (linker->options_types[kind]) return linker->options_types[kind];
  const pbx_str name = pbx_options_type_name(kind);
  const pbx_symbol *symbol = pbx_find_visible(ctx, linker, name, true);
  if (!symbol || symbol->kind != PBX_SYMBOL_MESSAGE) {
    pbx_pool *pool = linker->file->pool;
    const pbx_unit *builtin = pbx_load_file(ctx, pool, PBX_STR("google/protobuf/descriptor.proto"), PBX_ORIGIN_BUILTIN);
    symbol = pbx_first_symbol(pool, name, PBX_KEY_NAME);
    while (symbol->unit != builtin) symbol = pbx_next_symbol(symbol);
  }
  return linker->options_types[kind] = symbol->message;
}

static void interpret_written_options(pbx_ctx *ctx, pbx_linker *linker, bool custom) {
  for (size_t i = 0; i < linker->optioned.count; i++) {
    const pbx_optioned *owner = &linker->optioned.items[i];
    if (!owner->element->options->written) continue;
    pbx_tick(ctx);
    const pbx_option_site site = {
        .linker = linker,
        .file = linker->file->def,
        .options = owner->element->options,
        .type = options_type_for(ctx, linker, owner->kind),
        .scope = owner->kind == PBX_ELEMENT_FILE ? owner->full_name : pbx_scope_of(owner->full_name),
        .kind = owner->kind,
        .custom = custom,
    };
    linker->unit->frontend->interpret(ctx, &site);
  }
}

// Those of a map entry, or none at all, need no descriptor.proto.
static bool are_trivial_options(const pbx_optioned *owner) {
  const pbx_str bytes = pbx_as_str(owner->element->options->bytes);
  return bytes.size == 0 || (owner->kind == PBX_ELEMENT_MESSAGE && pbx_str_is(bytes, "\x38\x01"));
}

static void check_all_option_values(pbx_ctx *ctx, pbx_linker *linker) {
  for (size_t i = 0; i < linker->optioned.count; i++) {
    const pbx_optioned *owner = &linker->optioned.items[i];
    if (owner->element->options->runtime.data) continue; // the ranges of one statement share their options
    owner->element->options->runtime = owner->element->options->bytes;
    if (are_trivial_options(owner)) continue;
    pbx_check_features(ctx, linker->file, owner);
    pbx_check_option_values(ctx, linker, owner, options_type_for(ctx, linker, owner->kind));
  }
}

static bool describes_own_options(const pbx_file *file) {
  if (!file->def->text.data) return false;
  for (size_t i = 0; i < file->type_count; i++)
    if (pbx_is_options_type(&file->types[i])) return true;
  return false;
}

// ---- Phases

static void check_linked_file(pbx_ctx *ctx, const pbx_linker *linker) {
  const pbx_file *file = linker->file;
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_check_file(ctx, file);
  for (size_t i = 0; i < file->enum_count; i++) {
    pbx_check_enum(ctx, &file->enums[i]);
    pbx_rewind(ctx, mark);
  }
  for (size_t i = 0; i < file->type_count; i++) {
    pbx_check_type(ctx, &file->types[i]);
    pbx_rewind(ctx, mark);
  }
  for (size_t i = 0; i < file->extension_count; i++) pbx_check_field(ctx, &file->extensions[i]);
  pbx_check_declared_extensions(ctx, file);
  pbx_check_feature_support(ctx, file);
  pbx_check_style(ctx, file);
  pbx_use_arena(ctx, previous);
}

static void finish_linked_file(pbx_ctx *ctx, const pbx_file *file) {
  for (size_t i = 0; i < file->type_count; i++) pbx_finish_type(ctx, &file->types[i]);
  for (size_t i = 0; i < file->extension_count; i++) pbx_finish_field(ctx, &file->extensions[i]);
}

// Two files may declare one name only if nothing but their names differs.
static void check_against_twin(pbx_ctx *ctx, const pbx_linker *linker) {
  const pbx_file *twin = &linker->unit->twin->file;
  if (pbx_files_are_alike(ctx, linker->file, twin)) return;
  if (!pbx_str_equal(twin->name, linker->file->name)) pbx_fail_conflict(ctx, linker->repeated, linker->original);
  PBX_REFUSE_FILE(ctx, linker->file, linker->file->def->element.offset,
                  "the database stores a different \"%s\"; change that one through pb_schemas", twin->name.data);
}

void pbx_link_unit(pbx_ctx *ctx, pbx_unit *unit) {
  pbx_linker linker = {.unit = unit, .file = &unit->file};
  pbx_arena *previous = pbx_use_temporary_arena(ctx, &linker);
  const pbx_mark mark = pbx_mark_arena(ctx);
  pbx_check_header(ctx, linker.file);
  pbx_note_imports(ctx, &linker);

  pbx_use_arena(ctx, &unit->arena);
  pbx_declare_file(ctx, &linker);
  pbx_connect_file(ctx, &linker);
  if (describes_own_options(linker.file)) {
    // The file's own types describe its options, so they must work before those options are known.
    pbx_derive_file(ctx, linker.file);
    finish_linked_file(ctx, linker.file);
  }
  interpret_written_options(ctx, &linker, false);
  pbx_derive_file(ctx, linker.file);
  check_linked_file(ctx, &linker);
  finish_linked_file(ctx, linker.file);
  interpret_written_options(ctx, &linker, true);
  if (unit->file.origin == PBX_ORIGIN_BUILTIN && !unit->file.def->element.options)
    unit->file.def->element.options = pbx_builtin_options(ctx, pbx_builtin_named(unit->file.name));

  pbx_use_temporary_arena(ctx, &linker);
  check_all_option_values(ctx, &linker);
  if (unit->twin) check_against_twin(ctx, &linker);
  pbx_buffer_free(ctx, &linker.name);
  pbx_rewind(ctx, mark);
  pbx_use_arena(ctx, previous);
}
