// What the path functions of a connection remember: compiled paths, and the scan of the latest message.
#ifndef PBX_SQLITE_PATH_CACHE_H
#define PBX_SQLITE_PATH_CACHE_H

#include "message/index.h"
#include "message/path.h"
#include "sqlite/call.h"

// Good until the call ends. NULL is an error.
const pbx_path *pbx_arg_path(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type);

// What `compile` gives, good until the context is reset.
typedef const pbx_path *pbx_path_compiler(pbx_ctx *ctx, pbx_shape root, pbx_str text);
const pbx_path *pbx_cached_path(pbx_ctx *ctx, pbx_connection *connection, const pbx_type *type, pbx_str text,
                                pbx_path_compiler *compile);

// What pbx_arg_path leaves as the argument's auxdata.
typedef struct {
  const pbx_path *path;
  const pbx_type *type;
  uint64_t generation; // of the connection's pool; the two above are stale in any other
  pbx_connection *connection;
  void *holder;           // of the path's memory
  bool has_constant_type; // for the function to set, once it knows
} pbx_kept_path;

static inline bool pbx_kept_path_is_current(const pbx_kept_path *kept) {
  return kept->generation == pbx_pool_generation(kept->connection->pool);
}

// For the shortcut of a call (blob, type, path, …): its path if that is plain, the type and the path are constant, and
// the blob is a BLOB that is not empty. Otherwise NULL. SQLite keeps auxdata only for an argument that is constant.
PBX_INLINE const pbx_kept_path *pbx_kept_plain_call(sqlite3_context *context, sqlite3_value *blob, pbx_bytes *message) {
  pbx_kept_path *kept = sqlite3_get_auxdata(context, 2);
  if (!kept || !pbx_kept_path_is_current(kept) || !kept->path->is_plain) return NULL;
  if (PBX_UNLIKELY(!kept->has_constant_type)) kept->has_constant_type = sqlite3_get_auxdata(context, 1) != NULL;
  if (!kept->has_constant_type || sqlite3_value_type(blob) != SQLITE_BLOB) return NULL;
  message->data = sqlite3_value_blob(blob);
  message->size = (size_t)sqlite3_value_bytes(blob);
  return message->data ? kept : NULL;
}

// Lets the calls on one row share its scan. If that may pay, returns indexes and points `message` at the copy that they
// describe; otherwise returns NULL. Both are good until the next call. Needs a path from pbx_arg_path first.
pbx_level_indexes *pbx_scan_of(pbx_connection *connection, pbx_bytes *message);

void pbx_path_cache_free(pbx_connection *connection);

#endif
