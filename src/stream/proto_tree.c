// Finds the files that a path stands for, and follows their imports with a worklist, so that a chain may be of any
// length. A folder is always held as the start of a path: absolute, and with a final /.
#include "stream/proto_tree.h"

#include "base/source.h"
#include "compiler/compiler.h"
#include "stream/compression.h"
#include "stream/file.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_proto_tree tree;
  pbx_hash_table by_identity;
  pbx_hash_table by_path; // every path that has been tried, with the search itself as the value if nothing is there
} proto_search;

// ---- Paths

static pbx_str search_concat(pbx_ctx *ctx, pbx_str start, pbx_str rest) {
  return pbx_format(ctx, "%.*s%.*s", PBX_SHOW(start), PBX_SHOW(rest));
}

// Up to and with the last separator.
static pbx_str search_folder_of(pbx_str path) {
  while (path.size > 0 && !pbx_is_path_separator(path.data[path.size - 1])) path.size--;
  return path;
}

// Empty at the top of the disk, or of a //server/share.
static pbx_str search_folder_above(pbx_str folder) {
  const pbx_str above = search_folder_of((pbx_str){folder.data, folder.size - 1});
  if (!pbx_str_starts_with(folder, PBX_STR("//"))) return above;
  size_t separators = 0;
  for (size_t i = 0; i < above.size; i++) separators += above.data[i] == '/';
  return separators < 4 ? PBX_STR("") : above;
}

static pbx_str search_real_folder(pbx_ctx *ctx, pbx_str path) {
  const pbx_str real = pbx_real_path(ctx, path.size ? path : PBX_STR("."));
  if (real.size == 0) pbx_fail(ctx, "cannot find the folder \"%.*s\"", PBX_SHOW(path));
  return pbx_str_ends_with(real, PBX_STR("/")) ? real : search_concat(ctx, real, PBX_STR("/"));
}

bool pbx_is_plain_import(pbx_str name) {
  size_t part_start = 0;
  for (size_t i = 0; i <= name.size; i++) {
    const char c = (char)(i < name.size ? name.data[i] : '/');
    if (c == '\\' || c == '\0' || (c == ':' && pbx_is_path_separator('\\'))) return false;
    if (c != '/') continue;
    const pbx_str part = {name.data + part_start, i - part_start};
    if (part.size == 0 || pbx_str_is(part, ".") || pbx_str_is(part, "..")) return false;
    part_start = i + 1;
  }
  return true;
}

// ---- Files and their imports

void pbx_refuse_compressed_schema(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  if (pbx_compression_of(ctx, saved) == PBX_UNCOMPRESSED) return;
  pbx_fail_at(ctx, &(pbx_source){name, PBX_STR("")}, 0, "the source is compressed; use pb_register(pb_unwrap(blob))");
}

static pbx_disk_proto *search_read_file(proto_search *search, pbx_str path, const pbx_disk_proto *origin) {
  pbx_ctx *ctx = search->ctx;
  const pbx_str real = pbx_real_path(ctx, path);
  const pbx_str identity = real.size ? real : path;
  pbx_disk_proto *file = pbx_hash_get(&search->by_identity, identity);
  if (file) return file;
  file = PBX_NEW(ctx, pbx_disk_proto);
  *file = (pbx_disk_proto){.path = path, .identity = identity, .origin = origin ? origin : file};
  file->saved = pbx_read_file(ctx, path, ctx->host->max_length(ctx->host));
  pbx_hash_add(ctx, &search->by_identity, identity, file);
  PBX_PUSH(ctx, search->tree.files, file);
  return file;
}

static pbx_disk_proto *search_in(proto_search *search, pbx_str folder, pbx_str name, const pbx_disk_proto *origin) {
  pbx_ctx *ctx = search->ctx;
  const pbx_str path = search_concat(ctx, folder, name);
  void *found = pbx_hash_get(&search->by_path, path);
  if (!found) {
    const bool exists = pbx_file_kind_of(ctx, path) == PBX_IS_FILE;
    found = exists ? (void *)search_read_file(search, path, origin) : (void *)search;
    pbx_hash_add(ctx, &search->by_path, path, found);
  }
  pbx_tick(ctx);
  return found == search ? NULL : found;
}

// Names a file that was asked for by its path from `root`, unless it has a longer name.
static void search_note_root(pbx_disk_proto *file, pbx_str root) {
  if (file->own_name.data && root.size + file->own_name.size < file->path.size)
    file->own_name = pbx_str_from(file->path, root.size);
}

// Looks beside `start` and then in each folder above. A file that seems to import itself means a namesake further up.
static pbx_disk_proto *search_upwards(proto_search *search, pbx_str start, pbx_str name, pbx_disk_proto *importer) {
  const pbx_disk_proto *origin = importer->origin;
  pbx_disk_proto *itself = NULL;
  for (pbx_str folder = search_folder_of(start); folder.size; folder = search_folder_above(folder)) {
    pbx_disk_proto *file = search_in(search, folder, name, origin);
    if (file == importer) itself = file;
    if (!file || file == importer) continue;
    search_note_root(importer, folder);
    return file;
  }
  return itself;
}

static bool search_is_below_a_root(const proto_search *search, pbx_str path) {
  for (size_t i = 0; i < search->tree.roots.count; i++)
    if (pbx_str_starts_with(path, search->tree.roots.items[i])) return true;
  return false;
}

static pbx_disk_proto *search_import(proto_search *search, pbx_str name, pbx_disk_proto *importer) {
  if (!pbx_is_plain_import(name)) return NULL;
  pbx_disk_proto *file = NULL;
  for (size_t i = 0; !file && i < search->tree.roots.count; i++)
    file = search_in(search, search->tree.roots.items[i], name, importer->origin);
  if (file || search_is_below_a_root(search, importer->path)) return file;
  file = search_upwards(search, importer->origin->path, name, importer);
  return file ? file : search_upwards(search, importer->path, name, importer);
}

// By convention, the package acme.v1 lies in the folder acme/v1 of its root.
static void search_note_package(pbx_disk_proto *file) {
  const pbx_str package = file->outline.package;
  const pbx_str folder = search_folder_of(file->path);
  if (package.size == 0 || folder.size < package.size + 2) return;
  const pbx_str root = {folder.data, folder.size - package.size - 1};
  for (size_t i = 0; i < package.size; i++)
    if (folder.data[root.size + i] != (package.data[i] == '.' ? '/' : package.data[i])) return;
  if (root.data[root.size - 1] == '/') search_note_root(file, root);
}

static void search_follow_imports(proto_search *search, pbx_disk_proto *file) {
  file->outline = pbx_outline_proto(search->ctx, file->saved);
  if (!search_is_below_a_root(search, file->path)) search_note_package(file);
  file->imports = PBX_NEW_ARRAY(search->ctx, pbx_disk_proto *, file->outline.imports.count);
  for (size_t i = 0; i < file->outline.imports.count; i++) {
    const pbx_str name = file->outline.imports.items[i].name;
    pbx_disk_proto *imported = file->imports[i] = search_import(search, name, file);
    if (imported && !imported->import_name.data) imported->import_name = name;
  }
}

// ---- What was asked for

// `base` is the folder that names start from, unless the file is below a root.
static const pbx_disk_proto *search_ask_for(proto_search *search, pbx_str path, pbx_str base) {
  pbx_disk_proto *file = search_read_file(search, path, NULL);
  for (size_t i = search->tree.roots.count; i-- > 0;)
    if (pbx_str_starts_with(path, search->tree.roots.items[i])) base = search->tree.roots.items[i];
  if (!file->own_name.data) file->own_name = pbx_str_from(path, base.size);
  return file;
}

// macOS leaves a ._ file beside each file on a foreign disk.
static bool search_is_proto_name(pbx_str name) {
  const pbx_str ending = PBX_STR(".proto");
  return name.size > ending.size && !pbx_str_starts_with(name, PBX_STR("._")) &&
         pbx_str_equal_ignoring_case(pbx_str_from(name, name.size - ending.size), ending);
}

// Does not follow links to folders, which may lead anywhere.
static void search_ask_for_folder(proto_search *search, pbx_str top) {
  pbx_ctx *ctx = search->ctx;
  PBX_LIST(pbx_str) folders = {0};
  PBX_PUSH(ctx, folders, top);
  for (size_t i = 0; i < folders.count; i++) {
    const pbx_folder entries = pbx_list_folder(ctx, folders.items[i]);
    for (size_t j = 0; j < entries.count; j++) {
      const pbx_folder_entry entry = entries.items[j];
      const pbx_str path = search_concat(ctx, folders.items[i], entry.name);
      if (entry.kind == PBX_IS_FILE && search_is_proto_name(entry.name)) search_ask_for(search, path, top);
      if (entry.kind == PBX_IS_FOLDER && !entry.is_link) PBX_PUSH(ctx, folders, search_concat(ctx, path, PBX_STR("/")));
      pbx_tick(ctx);
    }
  }
}

// As protoc does, passes over a root that does not exist.
static void search_set_roots(proto_search *search, pbx_str list) {
  for (size_t start = 0, i = 0; list.size && i <= list.size; i++) {
    if (i < list.size && list.data[i] != PBX_PATH_LIST_SEPARATOR) continue;
    const pbx_str root = {list.data + start, i - start};
    if (root.size && pbx_file_kind_of(search->ctx, root) == PBX_IS_FOLDER)
      PBX_PUSH(search->ctx, search->tree.roots, search_real_folder(search->ctx, root));
    start = i + 1;
  }
}

// The absolute path of what is at `path`, or nothing. A link to a file keeps its own place.
static pbx_str search_absolute(pbx_ctx *ctx, pbx_str path) {
  const pbx_file_kind kind = pbx_file_kind_of(ctx, path);
  if (kind != PBX_IS_FILE) return kind == PBX_IS_FOLDER ? search_real_folder(ctx, path) : PBX_STR("");
  const pbx_str folder = search_folder_of(path);
  return search_concat(ctx, search_real_folder(ctx, folder), pbx_str_from(path, folder.size));
}

// A path that leads below a root counts first, then one that starts at a root, and then any other.
static pbx_str search_locate(proto_search *search, pbx_str path) {
  pbx_ctx *ctx = search->ctx;
  const pbx_str direct = search_absolute(ctx, path);
  if (search_is_below_a_root(search, direct) || pbx_is_path_separator(path.data[0])) return direct;
  for (size_t i = 0; i < search->tree.roots.count; i++) {
    const pbx_str joined = search_concat(ctx, search->tree.roots.items[i], path);
    if (pbx_is_plain_import(path) && pbx_file_kind_of(ctx, joined) == PBX_IS_FILE) return joined;
    const pbx_str found = search_absolute(ctx, joined);
    if (found.size) return found;
  }
  return direct;
}

pbx_proto_tree pbx_read_proto_tree(pbx_ctx *ctx, pbx_str path, pbx_str roots) {
  proto_search search = {.ctx = ctx};
  pbx_proto_tree *tree = &search.tree;
  search_set_roots(&search, roots);
  const pbx_str found = search_locate(&search, path);
  if (found.size == 0 && roots.size)
    pbx_fail(ctx, "cannot find \"%.*s\", here or in \"%.*s\"", PBX_SHOW(path), PBX_SHOW(roots));
  if (found.size == 0) pbx_fail(ctx, "cannot open \"%.*s\": no such file or folder", PBX_SHOW(path));

  tree->is_folder = pbx_str_ends_with(found, PBX_STR("/"));
  if (tree->is_folder) {
    search_ask_for_folder(&search, found);
    if (tree->files.count == 0) pbx_fail(ctx, "there is no .proto file in \"%.*s\" or below it", PBX_SHOW(path));
  } else {
    const pbx_bytes saved = search_ask_for(&search, found, search_folder_of(found))->saved;
    pbx_refuse_compressed_schema(ctx, path, saved);
    if (pbx_is_descriptor_set(saved)) return (pbx_proto_tree){.descriptor_set = saved};
  }
  for (size_t i = 0; i < tree->files.count; i++) search_follow_imports(&search, tree->files.items[i]);
  return *tree;
}
