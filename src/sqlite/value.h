// Gives a place in a message to SQLite as a value: an enum as its name, a Timestamp as a date, a list as JSON.
#ifndef PBX_SQLITE_VALUE_H
#define PBX_SQLITE_VALUE_H

#include "message/get.h"
#include "sqlite/call.h"

void pbx_result_node(pbx_ctx *ctx, sqlite3_context *result, const pbx_node *node);

// The same for a match of `path`, with the path's endings.
void pbx_result_match(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path, const pbx_node *node);

// What pb_extract gives for `path` from `root`. `indexes` may be NULL.
void pbx_result_path(pbx_ctx *ctx, sqlite3_context *result, const pbx_path *path, const pbx_node *root,
                     pbx_level_indexes *indexes);

// Whether the path gives a list, a map or all its matches as JSON.
static inline bool pbx_path_gives_list(const pbx_path *path) {
  return path->has_wildcard ||
         (path->target.is_list && (path->ending == PBX_ENDING_NONE || path->ending == PBX_ENDING_JSON));
}

// The text that pbx_result_path gives for such a path from `node`. Empty for NULL.
pbx_buffer pbx_json_of_list(pbx_ctx *ctx, const pbx_path *path, pbx_node node);

// Whether pbx_result_path can fail on a message that is valid: in a cast, on a time out of range, or in making JSON.
bool pbx_path_can_fail_when_valid(const pbx_path *path);

// On a valid message, fails where pbx_result_path would.
void pbx_check_path(pbx_ctx *ctx, const pbx_path *path, const pbx_node *root);

// The same for a plain path, in the common case and without a context. False if it needs pbx_result_path after all.
bool pbx_try_result_plain(sqlite3_context *result, const pbx_path *path, pbx_bytes message, unsigned depth,
                          pbx_level_indexes *indexes);

// The index or map key of the element that a fan-out has reached.
void pbx_result_fanout_key(pbx_ctx *ctx, sqlite3_context *result, const pbx_fanout *fanout);

// The column `key` of a field: its name, or (pkg.extension).
void pbx_result_field_key(pbx_ctx *ctx, sqlite3_context *result, const pbx_field *field);

// The columns `type` and `type_name`: a scalar type's name, "enum" or "message", and the full name or NULL.
void pbx_result_kind(sqlite3_context *result, const pbx_field *field);
void pbx_result_type_name(pbx_ctx *ctx, sqlite3_context *result, const pbx_field *field);

#endif
