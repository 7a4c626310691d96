#include "sqlite/path_cache.h"

#include "base/arena.h"

enum {
  CACHED_PATHS = 64,
  LONGEST_CACHED_PATH = 1024,
  SMALLEST_SHARED_MESSAGE = 64,
  LARGEST_SHARED_MESSAGE = 256 << 10,
};

// It lies in its own arena. The cache holds a reference, and so does each statement or call that uses it.
typedef struct {
  pbx_arena arena;
  pbx_connection *connection;
  size_t references;
  const pbx_type *type;
  uint64_t generation; // of the pool; `type` and `path` are stale in any other
  pbx_str text;
  pbx_path_compiler *compile;
  const pbx_path *path;
} cached_path;

struct pbx_path_cache {
  cached_path *paths[CACHED_PATHS]; // by the hash of their text
  size_t paths_in_statements;
  uint8_t *message; // a copy, since SQLite gives each call the row at another address, and reuses addresses
  size_t message_size, message_capacity;
  pbx_level_indexes indexes;
};

static void release_cached_path(void *entry) {
  cached_path *cached = entry;
  if (!cached || --cached->references > 0) return;
  pbx_arena arena = cached->arena;
  pbx_arena_free(&cached->connection->host, &arena);
}

static void release_statement_path(void *auxdata) {
  pbx_kept_path *kept = auxdata;
  kept->connection->path_cache->paths_in_statements--;
  release_cached_path(kept->holder);
  sqlite3_free(kept);
}

void pbx_path_cache_free(pbx_connection *connection) {
  struct pbx_path_cache *cache = connection->path_cache;
  if (!cache) return;
  for (size_t i = 0; i < CACHED_PATHS; i++) release_cached_path(cache->paths[i]);
  sqlite3_free(cache->message);
  sqlite3_free(cache);
}

// ---- Paths

static struct pbx_path_cache *path_cache_of(pbx_ctx *ctx, pbx_connection *connection) {
  if (connection->path_cache) return connection->path_cache;
  struct pbx_path_cache *cache = sqlite3_malloc(sizeof *cache);
  if (!cache) pbx_fail_no_memory(ctx);
  memset(cache, 0, offsetof(struct pbx_path_cache, indexes.levels));
  return connection->path_cache = cache;
}

static bool is_path_current(const cached_path *cached, const pbx_type *type) {
  return cached && cached->type == type && cached->generation == pbx_pool_generation(cached->connection->pool);
}

// The context holds the first reference, so that a failure frees it.
static cached_path *compile_cached_path(pbx_ctx *ctx, pbx_connection *connection, const pbx_type *type, pbx_str text,
                                        pbx_path_compiler *compile) {
  pbx_arena fresh = {0};
  pbx_arena *scratch = pbx_use_arena(ctx, &fresh);
  cached_path *cached = PBX_NEW(ctx, cached_path);
  *cached = (cached_path){.arena = fresh, .connection = connection, .references = 1, .type = type, .compile = compile};
  pbx_use_arena(ctx, &cached->arena);
  pbx_defer(ctx, release_cached_path, cached);
  cached->text = pbx_copy_str(ctx, text);
  cached->path = compile(ctx, pbx_message_shape(type), text);
  cached->generation = pbx_pool_generation(connection->pool);
  pbx_use_arena(ctx, scratch);
  return cached;
}

static void keep_in_statement(pbx_ctx *ctx, const pbx_call *call, int index, cached_path *cached) {
  pbx_kept_path *kept = sqlite3_malloc(sizeof *kept);
  if (!kept) pbx_fail_no_memory(ctx);
  *kept = (pbx_kept_path){cached->path, cached->type, cached->generation, call->connection, cached, false};
  cached->references++;
  call->connection->path_cache->paths_in_statements++;
  sqlite3_set_auxdata(call->context, index, kept, release_statement_path);
}

// The context holds a reference.
static cached_path *find_cached_path(pbx_ctx *ctx, pbx_connection *connection, const pbx_type *type, pbx_str text,
                                     pbx_path_compiler *compile) {
  struct pbx_path_cache *cache = path_cache_of(ctx, connection);
  const size_t hash = (size_t)pbx_hash(pbx_as_bytes(text), type->full_name.size) + (compile == pbx_path_compile);
  cached_path **place = &cache->paths[hash % CACHED_PATHS];
  cached_path *cached = *place;
  if (is_path_current(cached, type) && cached->compile == compile && pbx_str_equal(cached->text, text)) {
    cached->references++;
    pbx_defer(ctx, release_cached_path, cached);
    return cached;
  }
  cached = compile_cached_path(ctx, connection, type, text, compile);
  if (text.size <= LONGEST_CACHED_PATH) {
    release_cached_path(*place);
    *place = cached;
    cached->references++;
  }
  return cached;
}

const pbx_path *pbx_cached_path(pbx_ctx *ctx, pbx_connection *connection, const pbx_type *type, pbx_str text,
                                pbx_path_compiler *compile) {
  return find_cached_path(ctx, connection, type, text, compile)->path;
}

static PBX_NOINLINE const pbx_path *resolve_path_argument(pbx_ctx *ctx, const pbx_call *call, int index,
                                                          const pbx_type *type) {
  cached_path *cached = find_cached_path(ctx, call->connection, type, pbx_arg_text(ctx, call, index), pbx_path_compile);
  if (call->keeps_auxdata) keep_in_statement(ctx, call, index, cached);
  return cached->path;
}

const pbx_path *pbx_arg_path(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type) {
  const pbx_kept_path *kept = call->keeps_auxdata ? sqlite3_get_auxdata(call->context, index) : NULL;
  if (PBX_LIKELY(kept && kept->type == type && pbx_kept_path_is_current(kept))) return kept->path;
  return resolve_path_argument(ctx, call, index, type);
}

// ---- The latest message

static PBX_NOINLINE bool remember_message(struct pbx_path_cache *cache, pbx_bytes message) {
  if (message.size > cache->message_capacity) {
    uint8_t *grown = sqlite3_realloc64(cache->message, message.size * 2);
    if (!grown) return false;
    cache->message = grown;
    cache->message_capacity = message.size * 2;
  }
  memcpy(cache->message, message.data, message.size);
  cache->message_size = message.size;
  cache->indexes.count = 0;
  return true;
}

pbx_level_indexes *pbx_scan_of(pbx_connection *connection, pbx_bytes *message) {
  struct pbx_path_cache *cache = connection->path_cache;
  const size_t size = message->size;
  if (cache->paths_in_statements < 2 || size < SMALLEST_SHARED_MESSAGE || size > LARGEST_SHARED_MESSAGE) return NULL;
  const bool is_remembered = size == cache->message_size && memcmp(cache->message, message->data, size) == 0;
  if (!is_remembered && !remember_message(cache, *message)) return NULL;
  message->data = cache->message;
  return &cache->indexes;
}
