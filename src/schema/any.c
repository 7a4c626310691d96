#include "schema/any.h"

#include "base/arena.h"
#include "schema/pool.h"

typedef struct {
  pbx_pool *pool;
  pbx_str name;
  const pbx_type *found;
} any_type_search;

static void search_any_type(pbx_ctx *ctx, void *state) {
  any_type_search *search = state;
  search->found = pbx_pool_require_type(ctx, search->pool, search->name, PBX_WANT_MESSAGE).message;
}

// The pool's own error has the nearest name. If it has none, the name is the suffix of a full one.
const char *pbx_why_no_any_type(pbx_ctx *ctx, const pbx_type *any, pbx_str url) {
  any_type_search search = {any->file->pool, pbx_str_after_last(url, '/'), NULL};
  if (!pbx_attempt(ctx, search_any_type, &search)) return pbx_copy_str(ctx, pbx_str_of(ctx->message)).data;
  return pbx_format(ctx, "a type URL needs the full name, \"%s\"", search.found->full_name.data).data;
}
