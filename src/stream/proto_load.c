// Gives each file of a tree one name, and adds the files to a pool.
#include "stream/proto_load.h"

#include "compiler/compiler.h"
#include "schema/diagnostic.h"
#include "schema/names.h"
#include "stream/proto_tree.h"
#include "text/literal.h"

typedef struct {
  pbx_str identity, name;
} loaded_proto;

typedef struct {
  pbx_ctx *ctx;
  pbx_pool *pool;
  pbx_proto_tree tree;
  pbx_str roots;               // as they were given
  pbx_loaded_protos *loaded;   // NULL if the pool is new
  pbx_pool *lender;            // of imports that the pool lacks; may be NULL
  pbx_hash_table taken;        // the names of the tree's files
  pbx_hash_table pool_imports; // every name that a file of the pool imports; filled when it is first needed
  pbx_str main_name;
} proto_load;

// ---- What was loaded before

// The record, unless its name has since gone to another file.
static const loaded_proto *load_find_earlier(const proto_load *load, const pbx_disk_proto *file) {
  if (!load->loaded) return NULL;
  const loaded_proto *earlier = pbx_hash_get(&load->loaded->by_identity, file->identity);
  const bool holds = earlier && pbx_hash_get(&load->loaded->by_name, earlier->name) == earlier;
  return holds && pbx_pool_has_file(load->ctx, load->pool, earlier->name) ? earlier : NULL;
}

// All that can fail comes first, so that the records never disagree with the pool.
static void load_remember(proto_load *load) {
  pbx_ctx *ctx = load->ctx;
  pbx_loaded_protos *loaded = load->loaded;
  PBX_LIST(const pbx_disk_proto *) changed = {0};
  for (size_t i = 0; i < load->tree.files.count; i++) {
    const pbx_disk_proto *file = load->tree.files.items[i];
    const loaded_proto *earlier = load_find_earlier(load, file);
    if (!earlier || !pbx_str_equal(earlier->name, file->name)) PBX_PUSH(ctx, changed, file);
  }
  if (changed.count == 0) return;
  pbx_arena *previous = pbx_use_arena(ctx, &loaded->arena);
  loaded_proto *records = PBX_NEW_ARRAY(ctx, loaded_proto, changed.count);
  for (size_t i = 0; i < changed.count; i++)
    records[i] =
        (loaded_proto){pbx_copy_str(ctx, changed.items[i]->identity), pbx_copy_str(ctx, changed.items[i]->name)};
  pbx_hash_reserve(ctx, &loaded->by_identity, changed.count);
  pbx_hash_reserve(ctx, &loaded->by_name, changed.count);
  for (size_t i = 0; i < changed.count; i++) {
    pbx_hash_put(ctx, &loaded->by_identity, records[i].identity, &records[i]);
    pbx_hash_put(ctx, &loaded->by_name, records[i].name, &records[i]);
  }
  pbx_use_arena(ctx, previous);
}

// ---- Names

static bool load_pool_imports(proto_load *load, pbx_str name) {
  if (load->pool_imports.count == 0) {
    const pbx_file_list files = pbx_pool_files(load->ctx, load->pool, false);
    for (size_t i = 0; i < files.count; i++) {
      const pbx_file_def *def = files.items[i]->def;
      for (size_t j = 0; j < def->import_count; j++)
        pbx_hash_add(load->ctx, &load->pool_imports, def->imports[j].element.name, def);
    }
    pbx_hash_add(load->ctx, &load->pool_imports, PBX_STR(""), load); // so that it is never empty again
  }
  return pbx_hash_get(&load->pool_imports, name) != NULL;
}

static pbx_str load_wanted_name(const pbx_disk_proto *file) {
  return file->import_name.data ? file->import_name : file->own_name;
}

// A file changes its name only for one that an import or a root dictates, and only while nothing relies on the old one.
static bool load_keeps_name(proto_load *load, const pbx_disk_proto *file, pbx_str earlier) {
  if (pbx_str_equal(earlier, load_wanted_name(file))) return true;
  if (!file->import_name.data && load->tree.roots.count == 0) return true;
  return pbx_pool_find_file(load->ctx, load->pool, earlier)->origin != PBX_ORIGIN_CONNECTION ||
         load_pool_imports(load, earlier);
}

static bool load_is_declared_in(const proto_load *load, const pbx_file_def *def, pbx_str type, pbx_str file_name) {
  const pbx_str package = def->package.name.size ? def->package.name : PBX_STR("");
  const pbx_str full_name = pbx_format(load->ctx, ".%s", pbx_name_in_scope(load->ctx, package, type).data);
  const pbx_named_type known = pbx_pool_find_type(load->ctx, load->pool, full_name, PBX_WANT_EITHER);
  return (known.message || known.enumeration) && pbx_str_equal(pbx_named_type_file(known)->name, file_name);
}

// Whether `file` is another version of the pool's file `name`, and not a mere namesake: they have a type in common.
static bool load_is_version_of(const proto_load *load, const pbx_disk_proto *file, pbx_str name) {
  const pbx_file_def *def = pbx_proto_frontend()->parse(load->ctx, name, file->saved);
  for (size_t i = 0; i < def->top.message_count; i++)
    if (load_is_declared_in(load, def, def->top.messages[i].element.name, name)) return true;
  for (size_t i = 0; i < def->top.enum_count; i++)
    if (load_is_declared_in(load, def, def->top.enums[i].element.name, name)) return true;
  return def->top.message_count + def->top.enum_count == 0;
}

// Without roots a name is only a guess, so it does not displace a namesake from another folder.
static bool load_name_is_free(const proto_load *load, const pbx_disk_proto *file, pbx_str name) {
  if (pbx_hash_get(&load->taken, name)) return false;
  if (!load->loaded || load->tree.roots.count) return true;
  const loaded_proto *holder = pbx_hash_get(&load->loaded->by_name, name);
  return !holder || pbx_str_equal(holder->identity, file->identity) ||
         !pbx_pool_has_file(load->ctx, load->pool, name) || load_is_version_of(load, file, name);
}

static void load_give_name(proto_load *load, pbx_disk_proto *file, pbx_str name) {
  file->name = pbx_copy_str(load->ctx, name);
  pbx_hash_add(load->ctx, &load->taken, file->name, file);
}

// A name that is not free grows by the folders of the file's path.
static void load_choose_name(proto_load *load, pbx_disk_proto *file) {
  pbx_str name = load_wanted_name(file);
  while (name.size < file->path.size && !load_name_is_free(load, file, name)) {
    size_t start = file->path.size - name.size - 1;
    while (start > 0 && file->path.data[start - 1] != '/') start--;
    name = pbx_str_from(file->path, start);
  }
  load_give_name(load, file, name);
}

// The names in use have the first choice, and then those that imports spell.
static void load_name_files(proto_load *load) {
  pbx_disk_proto **files = load->tree.files.items;
  const size_t count = load->tree.files.count;
  for (size_t i = 0; i < count; i++) {
    const loaded_proto *earlier = load_find_earlier(load, files[i]);
    if (earlier && load_keeps_name(load, files[i], earlier->name)) load_give_name(load, files[i], earlier->name);
  }
  for (size_t i = 0; i < count; i++)
    if (!files[i]->name.data && files[i]->import_name.data) load_choose_name(load, files[i]);
  for (size_t i = 0; i < count; i++)
    if (!files[i]->name.data) load_choose_name(load, files[i]);
}

// ---- Adding

// The file's source, with each import spelling the name that the imported file has got.
static pbx_bytes load_source(pbx_ctx *ctx, const pbx_disk_proto *file) {
  const pbx_str text = file->outline.text;
  pbx_buffer source = {0};
  const char *copied = text.data;
  for (size_t i = 0; i < file->outline.imports.count; i++) {
    const pbx_outline_import import = file->outline.imports.items[i];
    if (!file->imports[i] || pbx_str_equal(file->imports[i]->name, import.name)) continue;
    pbx_append_str(ctx, &source, pbx_str_between(copied, import.quoted.data));
    pbx_append_char(ctx, &source, '"');
    pbx_append_escaped(ctx, &source, pbx_as_bytes(file->imports[i]->name), PBX_KEEP_UTF8);
    pbx_append_char(ctx, &source, '"');
    copied = import.quoted.data + import.quoted.size;
  }
  if (source.size == 0) return file->saved;
  pbx_append_str(ctx, &source, pbx_str_between(copied, text.data + text.size));
  return pbx_as_bytes(pbx_buffer_to_arena(ctx, &source));
}

// Copies the lender's file of that name, with those of its imports that are missing too.
static bool load_borrow(proto_load *load, pbx_str name) {
  pbx_ctx *ctx = load->ctx;
  const pbx_file *file = load->lender ? pbx_pool_find_file(ctx, load->lender, name) : NULL;
  if (!file) return false;
  pbx_buffer set = {0};
  pbx_write_descriptor_set(ctx, &set, (pbx_file_list){&file, 1}, true);
  const pbx_file_sources sources = pbx_split_descriptor_set(ctx, pbx_buffer_bytes(&set));
  for (size_t i = 0; i < sources.count; i++)
    if (!pbx_pool_has_file(ctx, load->pool, sources.items[i].name))
      pbx_pool_add(ctx, load->pool, &sources.items[i], PBX_ORIGIN_CONNECTION);
  return true;
}

static void load_check_import(proto_load *load, const pbx_disk_proto *file, pbx_outline_import import) {
  pbx_ctx *ctx = load->ctx;
  if (pbx_pool_has_file(ctx, load->pool, import.name) || load_borrow(load, import.name)) return;
  const pbx_source source = {file->name, file->outline.text};
  const size_t offset = (size_t)(import.quoted.data - source.text.data);
  const char *name = pbx_excerpt(ctx, import.name).data;
  if (!pbx_is_plain_import(import.name))
    pbx_fail_in_proto(ctx, &source, offset,
                      "cannot import \"%s\": an import is a path down from a root, with / between "
                      "its parts and without . or ..",
                      name);
  if (load->roots.size)
    pbx_fail_in_proto(ctx, &source, offset, "cannot find \"%s\" in \"%.*s\"", name, PBX_SHOW(load->roots));
  pbx_fail_in_proto(ctx, &source, offset,
                    "cannot find \"%s\" in this file's folder or above it; give its root as the second argument", name);
}

static void load_add_files(proto_load *load) {
  pbx_ctx *ctx = load->ctx;
  for (size_t i = 0; i < load->tree.files.count; i++) {
    const pbx_disk_proto *file = load->tree.files.items[i];
    const loaded_proto *earlier = load_find_earlier(load, file);
    if (earlier && !pbx_hash_get(&load->taken, earlier->name)) pbx_pool_remove(ctx, load->pool, earlier->name);
    const pbx_file_source source = {file->name, load_source(ctx, file), pbx_proto_frontend()};
    pbx_pool_add(ctx, load->pool, &source, PBX_ORIGIN_CONNECTION);
  }
  for (size_t i = 0; i < load->tree.files.count; i++) {
    const pbx_disk_proto *file = load->tree.files.items[i];
    for (size_t j = 0; j < file->outline.imports.count; j++)
      if (!file->imports[j]) load_check_import(load, file, file->outline.imports.items[j]);
  }
}

static void load_add_set(proto_load *load) {
  const pbx_file_sources sources = pbx_split_descriptor_set(load->ctx, load->tree.descriptor_set);
  load->main_name = pbx_add_sources(load->ctx, load->pool, sources);
}

static bool load_change(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  proto_load *load = argument;
  (load->tree.descriptor_set.data ? load_add_set : load_add_files)(load);
  pbx_pool_link(ctx, pool);
  if (load->loaded) load_remember(load);
  return true;
}

static void load_run(proto_load *load, pbx_str path) {
  load->tree = pbx_read_proto_tree(load->ctx, path, load->roots);
  load_name_files(load);
  if (load->tree.files.count) load->main_name = load->tree.is_folder ? path : load->tree.files.items[0]->name;
  pbx_pool_change(load->ctx, load->pool, load_change, load);
}

pbx_str pbx_load_protos(pbx_ctx *ctx, pbx_pool *pool, pbx_loaded_protos *loaded, pbx_str path, pbx_str roots) {
  proto_load load = {.ctx = ctx, .pool = pool, .roots = roots, .loaded = loaded};
  load_run(&load, path);
  return load.main_name;
}

void pbx_compile_protos(pbx_ctx *ctx, pbx_buffer *out, pbx_pool *pool, pbx_str path, pbx_str roots) {
  proto_load load = {.ctx = ctx, .pool = pbx_pool_new_scratch(ctx, pool), .roots = roots, .lender = pool};
  load_run(&load, path);
  pbx_write_descriptor_set(ctx, out, pbx_pool_files(ctx, load.pool, false), true);
}
