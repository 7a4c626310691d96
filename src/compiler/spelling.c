// Shortens full names. A name is resolved by its first part, from the innermost scope outwards, so a short spelling is
// safe when no scope on the way declares that part.
#include "compiler/spelling.h"

#include "base/arena.h"
#include "schema/names.h"

pbx_file_list pbx_visible_files(pbx_ctx *ctx, const pbx_file *file) {
  PBX_LIST(const pbx_file *) files = {0};
  pbx_hash_table seen = {0};
  PBX_PUSH(ctx, files, file);
  for (size_t next = 0; next < files.count; next++) {
    const pbx_file *importer = files.items[next];
    for (size_t i = 0; i < importer->def->import_count; i++) {
      const pbx_file *import = importer->imports[i];
      if (!import || (next > 0 && importer->def->imports[i].kind != PBX_IMPORT_PUBLIC)) continue;
      if (!pbx_hash_add(ctx, &seen, import->name, import)) PBX_PUSH(ctx, files, import);
    }
  }
  return (pbx_file_list){files.items, files.count};
}

static bool lies_in_scope(pbx_str name, pbx_str scope) {
  return scope.size == 0 ||
         (name.size > scope.size && name.data[scope.size] == '.' && pbx_str_starts_with(name, scope));
}

static pbx_str note_symbol(pbx_ctx *ctx, pbx_spelling *spelling, pbx_str scope, const pbx_element *element) {
  const pbx_str full_name = pbx_name_in_scope(ctx, scope, element->name);
  pbx_tick(ctx);
  pbx_hash_put(ctx, &spelling->symbols, full_name, element);
  return full_name;
}

static void note_scope_symbols(pbx_ctx *ctx, pbx_spelling *spelling, pbx_str scope, const pbx_scope_def *def,
                               bool deeply) {
  for (size_t i = 0; i < def->extension_count; i++) note_symbol(ctx, spelling, scope, &def->extensions[i].element);
  for (size_t i = 0; i < def->enum_count; i++) {
    note_symbol(ctx, spelling, scope, &def->enums[i].element);
    for (size_t j = 0; j < def->enums[i].value_count; j++)
      note_symbol(ctx, spelling, scope, &def->enums[i].values[j].element);
  }
  for (size_t i = 0; i < def->message_count; i++) {
    const pbx_message_def *message = &def->messages[i];
    const pbx_str name = note_symbol(ctx, spelling, scope, &message->element);
    if (!deeply) continue;
    for (size_t j = 0; j < message->field_count; j++) note_symbol(ctx, spelling, name, &message->fields[j].element);
    for (size_t j = 0; j < message->oneof_count; j++) note_symbol(ctx, spelling, name, &message->oneofs[j].element);
    note_scope_symbols(ctx, spelling, name, &message->nested, true);
  }
}

// Of another file, only the top level can lie on the way out from one of ours.
static void note_file_symbols(pbx_ctx *ctx, pbx_spelling *spelling, const pbx_file *file, bool is_own) {
  for (pbx_str package = file->package; package.size; package = pbx_scope_of(package))
    pbx_hash_put(ctx, &spelling->symbols, package, file);
  if (!pbx_str_equal(file->package, spelling->file->package) && !lies_in_scope(spelling->file->package, file->package))
    return;
  note_scope_symbols(ctx, spelling, file->package, &file->def->top, is_own);
  for (size_t i = 0; i < file->def->service_count; i++) {
    const pbx_service_def *service = &file->def->services[i];
    const pbx_str name = note_symbol(ctx, spelling, file->package, &service->element);
    for (size_t j = 0; is_own && j < service->method_count; j++)
      note_symbol(ctx, spelling, name, &service->methods[j].element);
  }
}

pbx_spelling pbx_spelling_of(pbx_ctx *ctx, const pbx_file *file) {
  pbx_spelling spelling = {.file = file};
  const pbx_file_list files = pbx_visible_files(ctx, file);
  for (size_t i = 0; i < files.count; i++) note_file_symbols(ctx, &spelling, files.items[i], i == 0);
  return spelling;
}

// Whether the parser would take `word` for something else at the start of a type's name.
static bool is_taken_for_keyword(pbx_str word) {
  static const char *const keywords[] = {"enum",     "export",   "extend",   "extensions", "group",
                                         "local",    "map",      "message",  "oneof",      "option",
                                         "optional", "repeated", "required", "reserved",   "stream"};
  for (size_t i = 0; i < PBX_COUNT(keywords); i++)
    if (pbx_str_is(word, keywords[i])) return true;
  return pbx_scalar_kind_named(word) != 0;
}

// Whether `name`, written in `scope`, is sought in `base`, which is that scope or one around it.
static bool resolves_from(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str base, pbx_str name) {
  const char *dot = memchr(name.data, '.', name.size);
  const pbx_str first = dot ? pbx_str_between(name.data, dot) : name;
  const pbx_mark mark = pbx_mark_arena(ctx);
  bool is_hidden = is_taken_for_keyword(first);
  for (; !is_hidden && scope.size > base.size; scope = pbx_scope_of(scope))
    is_hidden = pbx_hash_get(&spelling->symbols, pbx_name_in_scope(ctx, scope, first)) != NULL;
  pbx_rewind(ctx, mark);
  return !is_hidden;
}

// A name relative to a part of the package, as in "protobuf.Any", is legal but obscure.
static pbx_str spell_from(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str base, pbx_str full_name) {
  for (;; base = base.size > spelling->file->package.size ? pbx_scope_of(base) : PBX_STR("")) {
    if (lies_in_scope(full_name, base)) {
      const pbx_str name = pbx_str_from(full_name, base.size + (base.size > 0));
      if (resolves_from(ctx, spelling, scope, base, name)) return name;
    }
    if (base.size == 0) return pbx_format(ctx, ".%.*s", PBX_SHOW(full_name));
  }
}

pbx_str pbx_spell_type(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str full_name) {
  return spell_from(ctx, spelling, scope, scope, full_name);
}

pbx_str pbx_spell_option(pbx_ctx *ctx, const pbx_spelling *spelling, pbx_str scope, pbx_str full_name) {
  return spell_from(ctx, spelling, scope, spelling->file->package, full_name);
}
