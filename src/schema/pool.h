// The files that a connection knows, and the look-up of types and extensions in them.
//
// The pool keeps each file's source, and compiles it again when one of its imports is replaced. Stored and built-in
// files are compiled when they are first needed, so any look-up may compile, and may fail. What a
// look-up returns is good until the generation changes, or for as long as the pool is pinned.
//
// A stored file imports only stored and built-in files. A user's file takes the place of a built-in file of the same
// name, and a user's type that of a built-in type.
#ifndef PBX_SCHEMA_POOL_H
#define PBX_SCHEMA_POOL_H

#include "schema/schema.h"

typedef struct pbx_pool pbx_pool;

// In rising order of rank.
typedef enum { PBX_ORIGIN_BUILTIN, PBX_ORIGIN_CONNECTION, PBX_ORIGIN_STORED } pbx_origin;

struct pbx_file {
  pbx_str name, package; // each is followed by a zero byte
  pbx_origin origin;
  pbx_pool *pool;
  pbx_file_def *def;
  const pbx_file **imports; // in step with def->imports
  pbx_features features;    // resolved

  // Of every depth. A message comes before those inside it.
  pbx_type *types;
  pbx_enum *enums;
  pbx_field *extensions;
  size_t type_count, enum_count, extension_count;
};

typedef struct pbx_option_site pbx_option_site; // see link.h

// Reads one form of source. It allocates in the arena of the file: the pool makes that the context's.
typedef struct {
  // `name` and `source` are the file's own copies, so the result may point into them.
  pbx_file_def *(*parse)(pbx_ctx *ctx, pbx_str name, pbx_bytes source);
  // Called twice for each element that has written options: first for the standard ones, then for the custom ones.
  void (*interpret)(pbx_ctx *ctx, const pbx_option_site *site);
  // The offset of the first option that has `name` as a part of its own name, for an error. 0 if there is none.
  size_t (*locate)(const pbx_written_options *options, pbx_str name);
} pbx_frontend;

typedef struct {
  pbx_str name;
  pbx_bytes source; // .proto text, or one serialized FileDescriptorProto
  const pbx_frontend *frontend;
} pbx_file_source;

// ---- Stored files

typedef enum {
  PBX_QUERY_ALL,
  PBX_QUERY_FULL_NAME, // the files that declare a message or enum with this full name
  PBX_QUERY_SUFFIX,    // the files that declare a message or enum whose full name ends in a dot and this
  PBX_QUERY_EXTENDEE,  // the files that extend the message with this full name
} pbx_query_kind;

typedef struct {
  pbx_query_kind kind;
  pbx_str name; // without a leading dot
} pbx_query;

typedef struct pbx_file_names pbx_file_names;
void pbx_file_names_add(pbx_ctx *ctx, pbx_file_names *names, pbx_str name); // copies the name

// Knows files without compiling them. It may fail, and must not call the pool.
typedef struct {
  // Whether it has the file. What it puts in `file` is copied at once, and may lie in the current arena.
  bool (*read)(pbx_ctx *ctx, void *self, pbx_str name, pbx_file_source *file);
  // Adds the names of the files that match. One too many costs only time.
  void (*search)(pbx_ctx *ctx, void *self, pbx_query query, pbx_file_names *names);
  void *self;
} pbx_provider;

// ---- Lifetime

// Takes one small allocation. `text` compiles the built-in files.
pbx_pool *pbx_pool_new(pbx_ctx *ctx, const pbx_frontend *text);
// An empty pool like `model`, which is freed when the context is reset.
pbx_pool *pbx_pool_new_scratch(pbx_ctx *ctx, const pbx_pool *model);
// A pool that is pinned lets go of its provider, and is freed by the last unpin.
void pbx_pool_free(pbx_pool *pool);

// Sets the provider of stored files (NULL for none), and forgets all that was read from the one before. Call it again
// whenever the stored files have changed behind the pool's back. The connection's files are compiled again on demand.
// Not for use during a change.
void pbx_pool_reset_stored(pbx_pool *pool, const pbx_provider *stored);

// Changes whenever a name could resolve differently, or a pointer into the pool could go stale.
uint64_t pbx_pool_generation(const pbx_pool *pool);
// While the pool is pinned, replaced files stay in memory. Pins are counted.
void pbx_pool_pin(pbx_pool *pool);
void pbx_pool_unpin(pbx_pool *pool);

// ---- Changes

// Runs `body`, which adds and removes files. If it returns true, they are linked, the files that import them are
// compiled again, and all takes effect together. If it returns false or anything fails, nothing has changed.
typedef bool pbx_change_body(pbx_ctx *ctx, pbx_pool *pool, void *argument);
void pbx_pool_change(pbx_ctx *ctx, pbx_pool *pool, pbx_change_body *body, void *argument);

// These three are for the body of a change.
// Parses a file and returns it, so that the caller can add its imports, in any order. It replaces the file of that
// name, unless the source is the same. A connection's file cannot replace a stored one, but may repeat it.
const pbx_file_def *pbx_pool_add(pbx_ctx *ctx, pbx_pool *pool, const pbx_file_source *file, pbx_origin origin);
// Removes the stored or connection's file of that name. Linking fails if another file imports it.
void pbx_pool_remove(pbx_ctx *ctx, pbx_pool *pool, pbx_str name);
// Links what was added so far, after which look-ups see it. What they returned before the change is still good.
void pbx_pool_link(pbx_ctx *ctx, pbx_pool *pool);

// ---- Look-up

// Whether an import of `name` would find a file. Compiles nothing, and sees the files of an open change.
bool pbx_pool_has_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name);
// Whether the connection has added any file.
bool pbx_pool_has_own_files(const pbx_pool *pool);
// NULL if there is none.
const pbx_file *pbx_pool_find_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name);
// Fails with the nearest name instead.
const pbx_file *pbx_pool_require_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name);

typedef struct {
  const pbx_file **items; // in the context's arena; each file comes after its imports
  size_t count;
} pbx_file_list;

// Every file, which compiles them all. Built-in files that a user's copy has replaced are left out.
pbx_file_list pbx_pool_files(pbx_ctx *ctx, pbx_pool *pool, bool with_builtin);
// The same with the built-in files, but with only one of several that differ in nothing but their names.
pbx_file_list pbx_pool_distinct_files(pbx_ctx *ctx, pbx_pool *pool);

// A message or an enum: at most one is set.
typedef struct {
  const pbx_type *message;
  const pbx_enum *enumeration;
} pbx_named_type;

// Both need one that is set.
// NOLINTBEGIN(clang-analyzer-core.NullDereference): it takes an element of an array to be NULL
static inline pbx_str pbx_named_type_name(pbx_named_type type) {
  return type.message ? type.message->full_name : type.enumeration->full_name;
}

static inline const pbx_file *pbx_named_type_file(pbx_named_type type) {
  return type.message ? type.message->file : type.enumeration->file;
}
// NOLINTEND(clang-analyzer-core.NullDereference)

typedef enum { PBX_WANT_MESSAGE = 1, PBX_WANT_ENUM = 2, PBX_WANT_EITHER = 3 } pbx_wanted_type;

// Finds a type by a full name, a suffix or a type URL, as users write them. For an unknown or ambiguous name, "find"
// returns nothing, and "require" fails with the nearest name or the candidates.
pbx_named_type pbx_pool_find_type(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_wanted_type wanted);
pbx_named_type pbx_pool_require_type(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_wanted_type wanted);

// By full name only, without a leading dot. NULL if there is none.
const pbx_type *pbx_pool_find_message(pbx_ctx *ctx, pbx_pool *pool, pbx_str full_name);

// The type that an Any's URL names, in the pool of `any`. NULL if there is none.
const pbx_type *pbx_find_any_type(pbx_ctx *ctx, const pbx_type *any, pbx_str url);

// Extensions of `type`, in its pool. NULL if there is none. When two files use one number, the higher origin wins, and
// then the file whose name sorts first.
const pbx_field *pbx_find_extension(pbx_ctx *ctx, const pbx_type *type, uint32_t number);
// By full name, without a leading dot. In a MessageSet, also by the name of the extension's own message.
const pbx_field *pbx_find_extension_named(pbx_ctx *ctx, const pbx_type *type, pbx_str full_name);

// The field with this number, or else the extension.
static inline const pbx_field *pbx_field_or_extension(pbx_ctx *ctx, const pbx_type *type, uint32_t number) {
  const pbx_field *field = pbx_field_numbered(type, number);
  return !field && type->is_extendable ? pbx_find_extension(ctx, type, number) : field;
}

typedef struct {
  const pbx_field **items; // in the context's arena, in number order
  size_t count;
} pbx_field_list;

pbx_field_list pbx_list_extensions(pbx_ctx *ctx, const pbx_type *type);

// `; did you mean "name"?`, or nothing.
const char *pbx_nearest_extension(pbx_ctx *ctx, const pbx_type *type, pbx_str name);

#endif
