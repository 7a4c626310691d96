#include "sqlite/directory.h"

#include "base/buffer.h"
#include "schema/names.h"

// ---- Summaries

static void list_stored_name(pbx_ctx *ctx, pbx_buffer *list, pbx_str name) {
  if (list->size) pbx_append_char(ctx, list, '\n');
  pbx_append_str(ctx, list, name);
}

// Every type, and whatever else a type of another file could conflict with.
static pbx_str symbols_of_file(pbx_ctx *ctx, const pbx_file *file) {
  pbx_buffer list = {0};
  for (size_t i = 0; i < file->type_count; i++) list_stored_name(ctx, &list, file->types[i].full_name);
  for (size_t i = 0; i < file->extension_count; i++) list_stored_name(ctx, &list, file->extensions[i].full_name);
  for (size_t i = 0; i < file->enum_count; i++) {
    const pbx_enum *enumeration = &file->enums[i];
    list_stored_name(ctx, &list, enumeration->full_name);
    for (size_t j = 0; !enumeration->parent && j < enumeration->value_count; j++)
      list_stored_name(ctx, &list, pbx_name_in_scope(ctx, file->package, enumeration->values[j].name));
  }
  for (size_t i = 0; i < file->def->service_count; i++) list_stored_name(ctx, &list, file->def->services[i].full_name);
  return pbx_buffer_to_arena(ctx, &list);
}

static pbx_str extendees_of_file(pbx_ctx *ctx, const pbx_file *file) {
  pbx_buffer list = {0};
  pbx_hash_table listed = {0};
  for (size_t i = 0; i < file->extension_count; i++) {
    const pbx_str name = file->extensions[i].owner->full_name;
    if (!pbx_hash_add(ctx, &listed, name, file)) list_stored_name(ctx, &list, name);
  }
  return pbx_buffer_to_arena(ctx, &list);
}

pbx_file_summary pbx_summarize_file(pbx_ctx *ctx, const pbx_file *file) {
  pbx_buffer list = {0};
  for (size_t i = 0; i < file->def->import_count; i++) list_stored_name(ctx, &list, file->def->imports[i].element.name);
  const pbx_str imports = pbx_buffer_to_arena(ctx, &list);
  return (pbx_file_summary){file->name, file->package, imports, symbols_of_file(ctx, file),
                            extendees_of_file(ctx, file)};
}

// ---- Adding

static void add_directory_entry(pbx_ctx *ctx, pbx_hash_table *table, pbx_str key, pbx_str name,
                                const pbx_listed_file *file) {
  pbx_directory_entry *entry = PBX_NEW(ctx, pbx_directory_entry);
  pbx_directory_entry *first = pbx_hash_add(ctx, table, key, entry);
  pbx_tick(ctx);
  *entry = (pbx_directory_entry){name, file, first ? first->next : NULL};
  if (first) first->next = entry;
}

// `by_last_part` may be NULL.
static void add_directory_list(pbx_ctx *ctx, pbx_hash_table *table, pbx_hash_table *by_last_part, pbx_str list,
                               const pbx_listed_file *file) {
  for (list = pbx_copy_str(ctx, list); list.size;) {
    const char *end = memchr(list.data, '\n', list.size);
    const pbx_str name = end ? pbx_str_between(list.data, end) : list;
    list = pbx_str_from(list, name.size + (end != NULL));
    add_directory_entry(ctx, table, name, name, file);
    if (by_last_part) add_directory_entry(ctx, by_last_part, pbx_str_after_last(name, '.'), name, file);
  }
}

void pbx_directory_add(pbx_ctx *ctx, pbx_directory *directory, const pbx_file_summary *summary) {
  pbx_arena *previous = pbx_use_arena(ctx, &directory->arena);
  pbx_listed_file *file = PBX_NEW(ctx, pbx_listed_file);
  file->name = pbx_copy_str(ctx, summary->name);
  PBX_PUSH(ctx, directory->files, file);
  pbx_hash_put(ctx, &directory->by_file, file->name, file);
  for (pbx_str package = pbx_copy_str(ctx, summary->package); package.size; package = pbx_scope_of(package))
    add_directory_entry(ctx, &directory->by_package, package, package, file);
  add_directory_list(ctx, &directory->by_import, NULL, summary->imports, file);
  add_directory_list(ctx, &directory->by_full_name, &directory->by_last_part, summary->symbols, file);
  add_directory_list(ctx, &directory->by_extendee, NULL, summary->extendees, file);
  pbx_use_arena(ctx, previous);
}

void pbx_directory_remove(pbx_directory *directory, pbx_str name) {
  pbx_listed_file *file = pbx_hash_get(&directory->by_file, name);
  if (file) file->is_gone = true;
  pbx_hash_remove(&directory->by_file, name);
}

// ---- Searching

static bool is_listed(const pbx_listed_file *file, const pbx_hash_table *hidden) {
  return !file->is_gone && !pbx_hash_get(hidden, file->name);
}

// The first entry from `entry` on whose name ends in `tail`, and whose file is not hidden.
static const pbx_directory_entry *next_listed(const pbx_directory_entry *entry, pbx_str tail,
                                              const pbx_hash_table *hidden) {
  while (entry && (!pbx_name_ends_in(entry->name, tail) || !is_listed(entry->file, hidden))) entry = entry->next;
  return entry;
}

static const pbx_directory_entry *chain_for_query(const pbx_directory *directory, pbx_query query) {
  if (query.kind == PBX_QUERY_SUFFIX)
    return pbx_hash_get(&directory->by_last_part, pbx_str_after_last(query.name, '.'));
  return pbx_hash_get(query.kind == PBX_QUERY_EXTENDEE ? &directory->by_extendee : &directory->by_full_name,
                      query.name);
}

void pbx_directory_search(pbx_ctx *ctx, const pbx_directory *directory, pbx_query query, const pbx_hash_table *hidden,
                          pbx_file_names *names) {
  if (query.kind == PBX_QUERY_ALL) {
    for (size_t i = 0; i < directory->files.count; i++)
      if (is_listed(directory->files.items[i], hidden)) pbx_file_names_add(ctx, names, directory->files.items[i]->name);
    return;
  }
  const pbx_directory_entry *entry = chain_for_query(directory, query);
  for (; (entry = next_listed(entry, query.name, hidden)) != NULL; entry = entry->next)
    pbx_file_names_add(ctx, names, entry->file->name);
  // One file of a package is enough to show that a type of the same name conflicts with it.
  if (query.kind == PBX_QUERY_FULL_NAME)
    entry = next_listed(pbx_hash_get(&directory->by_package, query.name), query.name, hidden);
  if (entry) pbx_file_names_add(ctx, names, entry->file->name);
}

bool pbx_directory_has_name(const pbx_directory *directory, pbx_str name) {
  return next_listed(chain_for_query(directory, (pbx_query){PBX_QUERY_SUFFIX, name}), name, &(pbx_hash_table){0}) !=
         NULL;
}
