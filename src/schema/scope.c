// Protobuf's rules for what a name means: the innermost scope first, and only in files that are imported.
#include "base/suggest.h"
#include "schema/builtin.h"
#include "schema/linker.h"
#include "schema/names.h"

// ---- Imports

static void add_to_import_set(pbx_ctx *ctx, pbx_import_set *set, const pbx_file *file) {
  if (pbx_hash_add(ctx, &set->files, file->name, file)) return;
  PBX_PUSH(ctx, set->list, file);
  pbx_str package = file->package;
  while (package.size && !pbx_hash_add(ctx, &set->packages, package, file)) package = pbx_scope_of(package);
}

void pbx_note_imports(pbx_ctx *ctx, pbx_linker *linker) {
  const pbx_file *file = linker->file;
  for (size_t i = 0; i < file->def->import_count; i++) {
    const bool is_for_options = file->def->imports[i].kind == PBX_IMPORT_OPTION;
    add_to_import_set(ctx, is_for_options ? &linker->option_imports : &linker->imports, file->imports[i]);
  }
}

// Public imports are followed only as far as a name needs, which keeps a long chain of them linear.
static const pbx_file *find_in_import_set(pbx_ctx *ctx, const pbx_linker *linker, pbx_import_set *set,
                                          const pbx_hash_table *table, pbx_str name) {
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  const pbx_file *found = pbx_hash_get(table, name);
  while (!found && set->followed < set->list.count) {
    pbx_tick(ctx);
    const pbx_file *file = set->list.items[set->followed++];
    for (size_t i = 0; i < file->def->import_count; i++)
      if (file->def->imports[i].kind == PBX_IMPORT_PUBLIC) add_to_import_set(ctx, set, file->imports[i]);
    found = pbx_hash_get(table, name);
  }
  pbx_use_arena(ctx, previous);
  return found;
}

bool pbx_is_imported(pbx_ctx *ctx, pbx_linker *linker, const pbx_file *other, bool for_option) {
  pbx_import_set *plain = &linker->imports;
  pbx_import_set *options = &linker->option_imports;
  return other == linker->file || find_in_import_set(ctx, linker, plain, &plain->files, other->name) == other ||
         (for_option && find_in_import_set(ctx, linker, options, &options->files, other->name) == other);
}

const pbx_symbol *pbx_find_visible(pbx_ctx *ctx, pbx_linker *linker, pbx_str full_name, bool for_option) {
  const pbx_symbol *symbol = pbx_hash_get(&linker->symbols, full_name);
  if (symbol) return symbol;
  const pbx_pool *pool = linker->file->pool;
  for (symbol = pbx_first_symbol(pool, full_name, PBX_KEY_NAME); symbol; symbol = pbx_next_symbol(symbol))
    if (symbol->unit->state == PBX_UNIT_LINKED && pbx_is_imported(ctx, linker, &symbol->unit->file, for_option))
      return symbol;

  symbol = pbx_first_symbol(pool, full_name, PBX_KEY_PACKAGE); // any file's will do
  pbx_import_set *plain = &linker->imports;
  pbx_import_set *options = &linker->option_imports;
  if (!symbol || find_in_import_set(ctx, linker, plain, &plain->packages, full_name)) return symbol;
  return for_option && find_in_import_set(ctx, linker, options, &options->packages, full_name) ? symbol : NULL;
}

// ---- Scopes

typedef struct {
  pbx_linker *linker;
  pbx_str scope, subject;
  pbx_name_def name;
  pbx_name_use use;
} name_reference;

// Good until the next call.
static pbx_str name_in_scope(pbx_ctx *ctx, pbx_linker *linker, pbx_str scope, pbx_str name) {
  if (scope.size == 0) return name;
  linker->name.size = 0;
  pbx_append_str(ctx, &linker->name, scope);
  pbx_append_char(ctx, &linker->name, '.');
  pbx_append_str(ctx, &linker->name, name);
  return pbx_buffer_str(&linker->name);
}

static bool is_type_symbol(const pbx_symbol *symbol) {
  return symbol->kind == PBX_SYMBOL_MESSAGE || symbol->kind == PBX_SYMBOL_ENUM;
}

static bool can_hold_names(const pbx_symbol *symbol) {
  return is_type_symbol(symbol) || symbol->kind == PBX_SYMBOL_PACKAGE || symbol->kind == PBX_SYMBOL_SERVICE;
}

static bool is_absolute_name(pbx_str name) { return name.size && name.data[0] == '.'; }

// The first part of the name decides the scope, for good. This gives the full name that results.
static const pbx_symbol *search_scopes(pbx_ctx *ctx, const name_reference *reference, pbx_str *full_name) {
  pbx_linker *linker = reference->linker;
  const bool for_option = reference->use == PBX_USE_OPTION;
  const pbx_str name = reference->name.text;
  const char *dot = memchr(name.data, '.', name.size);
  const pbx_str first_part = dot ? pbx_str_between(name.data, dot) : name;
  *full_name = is_absolute_name(name) ? pbx_str_from(name, 1) : name;
  for (pbx_str scope = reference->scope; scope.size && !is_absolute_name(name); scope = pbx_scope_of(scope)) {
    const pbx_symbol *symbol = pbx_find_visible(ctx, linker, name_in_scope(ctx, linker, scope, first_part), for_option);
    if (!symbol) continue;
    if (!dot && (reference->use != PBX_USE_FIELD_TYPE || is_type_symbol(symbol))) return symbol;
    if (dot && can_hold_names(symbol)) {
      *full_name = name_in_scope(ctx, linker, scope, name);
      break;
    }
  }
  return pbx_find_visible(ctx, linker, *full_name, for_option);
}

// ---- Names that mean nothing

#define REFUSE_REFERENCE(ctx, reference, ...)                                                                          \
  pbx_refuse(ctx, (reference)->linker->file, (reference)->subject, (reference)->name.offset, __VA_ARGS__)

static bool suits_use(const pbx_symbol *symbol, pbx_name_use use) {
  if (use == PBX_USE_OPTION) return symbol->kind == PBX_SYMBOL_EXTENSION && symbol->key.number == PBX_KEY_NAME;
  return use == PBX_USE_MESSAGE ? symbol->kind == PBX_SYMBOL_MESSAGE : is_type_symbol(symbol);
}

// Fails if the name would mean something with one more import.
static void blame_missing_import(pbx_ctx *ctx, const name_reference *reference, pbx_str name) {
  pbx_linker *linker = reference->linker;
  pbx_pool *pool = linker->file->pool;
  for (pbx_str scope = reference->scope;; scope = pbx_scope_of(scope)) {
    const pbx_str full_name = pbx_copy_str(ctx, name_in_scope(ctx, linker, scope, name));
    const pbx_query query = {PBX_QUERY_FULL_NAME, full_name};
    pbx_load_matching(ctx, pool, PBX_ORIGIN_BUILTIN, query);
    if (linker->file->origin == PBX_ORIGIN_CONNECTION) pbx_load_matching(ctx, pool, PBX_ORIGIN_STORED, query);
    for (const pbx_symbol *symbol = pbx_first_symbol(pool, full_name, PBX_KEY_NAME); symbol;
         symbol = pbx_next_symbol(symbol)) {
      const pbx_file *home = &symbol->unit->file;
      if (symbol->unit->state != PBX_UNIT_LINKED || !suits_use(symbol, reference->use)) continue;
      if (pbx_is_imported(ctx, linker, home, reference->use == PBX_USE_OPTION)) return;
      if (pbx_is_imported(ctx, linker, home, true))
        REFUSE_REFERENCE(ctx, reference, "\"%s\" is in \"%s\", which is imported only for its options", full_name.data,
                         home->name.data);
      REFUSE_REFERENCE(ctx, reference, "\"%s\" is in a file that is not imported; add: import \"%s\";", full_name.data,
                       home->name.data);
    }
    if (scope.size == 0 || is_absolute_name(reference->name.text)) return;
  }
}

static void suggest_symbols_of(const pbx_file *file, pbx_name_use use, pbx_suggestion *nearest) {
  for (const pbx_symbol *symbol = pbx_unit_of(file)->symbols; symbol; symbol = symbol->next_in_unit)
    if (suits_use(symbol, use))
      pbx_suggest_as(nearest, pbx_name_tail_like(symbol->key.name, nearest->wanted), symbol->key.name);
}

static void suggest_imported_symbols(pbx_ctx *ctx, const name_reference *reference, pbx_import_set *set,
                                     pbx_suggestion *nearest) {
  find_in_import_set(ctx, reference->linker, set, &set->files,
                     PBX_STR("")); // no file has that name, so all are followed
  for (size_t i = 0; i < set->list.count; i++) suggest_symbols_of(set->list.items[i], reference->use, nearest);
}

static const char *nearest_symbol_hint(pbx_ctx *ctx, const name_reference *reference, pbx_str name) {
  pbx_linker *linker = reference->linker;
  pbx_suggestion nearest = {.wanted = name};
  if (reference->use == PBX_USE_FIELD_TYPE) {
    static const pbx_kind scalars[] = {PBX_INT32,  PBX_INT64,   PBX_UINT32,  PBX_UINT64,   PBX_STRING,
                                       PBX_BYTES,  PBX_BOOL,    PBX_DOUBLE,  PBX_FLOAT,    PBX_SINT32,
                                       PBX_SINT64, PBX_FIXED32, PBX_FIXED64, PBX_SFIXED32, PBX_SFIXED64};
    for (size_t i = 0; i < PBX_COUNT(scalars); i++) pbx_suggest(&nearest, pbx_str_of(pbx_kind_name(scalars[i])));
  }
  suggest_symbols_of(linker->file, reference->use, &nearest);
  suggest_imported_symbols(ctx, reference, &linker->imports, &nearest);
  if (reference->use == PBX_USE_OPTION) suggest_imported_symbols(ctx, reference, &linker->option_imports, &nearest);
  return pbx_did_you_mean(ctx, &nearest);
}

// The name may well exist further out, where the search did not go.
static const char *inner_scope_hint(pbx_ctx *ctx, const name_reference *reference) {
  pbx_linker *linker = reference->linker;
  for (pbx_str scope = reference->scope;; scope = pbx_scope_of(scope)) {
    const pbx_str name = name_in_scope(ctx, linker, scope, reference->name.text);
    if (pbx_find_visible(ctx, linker, name, reference->use == PBX_USE_OPTION))
      return pbx_format(ctx, ", as the innermost scope comes first; write \".%.*s\"", PBX_SHOW(name)).data;
    if (scope.size == 0) return nearest_symbol_hint(ctx, reference, reference->name.text);
  }
}

static _Noreturn void fail_unknown_name(pbx_ctx *ctx, const name_reference *reference, pbx_str full_name) {
  const pbx_str written = reference->name.text;
  const pbx_str name = is_absolute_name(written) ? pbx_str_from(written, 1) : written;
  const char *noun = reference->use == PBX_USE_OPTION ? "extension" : "type";
  full_name = pbx_copy_str(ctx, full_name);
  blame_missing_import(ctx, reference, name);
  if (full_name.size == name.size)
    REFUSE_REFERENCE(ctx, reference, "unknown %s \"%.*s\"%s", noun, PBX_SHOW(written),
                     nearest_symbol_hint(ctx, reference, name));
  REFUSE_REFERENCE(ctx, reference, "unknown %s \"%.*s\", which here means \"%s\"%s", noun, PBX_SHOW(written),
                   full_name.data, inner_scope_hint(ctx, reference));
}

// ---- Names that may not be used

static void check_type_is_exported(pbx_ctx *ctx, const name_reference *reference, const pbx_symbol *symbol) {
  const pbx_file *home = &symbol->unit->file;
  if (home == reference->linker->file) return;
  const bool is_message = symbol->kind == PBX_SYMBOL_MESSAGE;
  const pbx_visibility marked = is_message ? symbol->message->def->visibility : symbol->enumeration->def->visibility;
  const bool is_nested = (is_message ? symbol->message->parent : symbol->enumeration->parent) != NULL;
  const uint8_t rule = home->features.of[PBX_FEATURE_VISIBILITY];
  const bool is_exported_by_rule = rule == PBX_EXPORT_ALL || (rule == PBX_EXPORT_TOP_LEVEL && !is_nested);
  if (marked == PBX_VISIBILITY_EXPORT || (marked == PBX_VISIBILITY_UNSET && is_exported_by_rule)) return;
  REFUSE_REFERENCE(ctx, reference, "\"%s\" is local to \"%s\"; mark it \"export\" there", symbol->key.name.data,
                   home->name.data);
}

const pbx_symbol *pbx_resolve(pbx_ctx *ctx, pbx_linker *linker, pbx_str scope, pbx_str subject, pbx_name_def name,
                              pbx_name_use use) {
  const name_reference reference = {linker, scope, subject, name, use};
  pbx_str full_name;
  const pbx_symbol *symbol = search_scopes(ctx, &reference, &full_name);
  if (!symbol) fail_unknown_name(ctx, &reference, full_name);
  if (use == PBX_USE_OPTION) return symbol;
  if (!suits_use(symbol, use))
    REFUSE_REFERENCE(ctx, &reference, "\"%.*s\" is %s, not a %s", PBX_SHOW(symbol->key.name),
                     pbx_symbol_noun(symbol->kind), use == PBX_USE_MESSAGE ? "message" : "type");
  check_type_is_exported(ctx, &reference, symbol);
  return symbol;
}

// ---- For the interpreter of options

// Protoc also lets the name be the scoped name of an ordinary field. Only this file's fields are symbols.
static const pbx_field *field_with_scoped_name(pbx_ctx *ctx, const name_reference *reference, const pbx_type *type) {
  pbx_str full_name;
  const pbx_symbol *symbol = search_scopes(ctx, reference, &full_name);
  if (symbol) full_name = symbol->key.name;
  if (!pbx_str_equal(pbx_scope_of(full_name), type->full_name)) return NULL;
  const pbx_field *field = pbx_field_named(type, pbx_str_after_last(full_name, '.'));
  return field && pbx_is_imported(ctx, reference->linker, type->file, true) ? field : NULL;
}

const pbx_field *pbx_link_extension(pbx_ctx *ctx, const pbx_option_site *site, const pbx_type *extendee, pbx_str name,
                                    size_t offset) {
  const pbx_file *file = site->linker->file;
  const pbx_name_def written = {name, (uint32_t)offset};
  const name_reference reference = {site->linker, site->scope, site->scope, written, PBX_USE_OPTION};
  const pbx_field *field = field_with_scoped_name(ctx, &reference, extendee);
  if (field) return field;
  const pbx_symbol *symbol = pbx_resolve(ctx, site->linker, site->scope, site->scope, written, PBX_USE_OPTION);
  const pbx_field *extension = pbx_extension_of_symbol(symbol, extendee);
  if (extension && (symbol->kind == PBX_SYMBOL_EXTENSION || site->is_in_braces)) return extension;
  if (symbol->kind == PBX_SYMBOL_EXTENSION)
    PBX_REFUSE_FILE(ctx, file, offset, "\"%s\" extends %s, not %s", symbol->key.name.data,
                    symbol->extension->owner->full_name.data, extendee->full_name.data);
  PBX_REFUSE_FILE(ctx, file, offset, "\"%.*s\" is %s, not an extension", PBX_SHOW(symbol->key.name),
                  pbx_symbol_noun(symbol->kind));
}

const pbx_type *pbx_link_any_type(pbx_ctx *ctx, const pbx_option_site *site, pbx_str full_name) {
  const pbx_symbol *symbol = pbx_find_visible(ctx, site->linker, full_name, true);
  return symbol && symbol->kind == PBX_SYMBOL_MESSAGE ? symbol->message : NULL;
}
