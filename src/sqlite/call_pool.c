// Chooses the pool for a call, so that no index, generated column or CHECK depends on what its database does not store.
#include "compiler/compiler.h"
#include "schema/builtin.h"
#include "schema/names.h"
#include "sqlite/schemas.h"
#include "sqlite/statement.h"
#include "sqlite/uses.h"

// SQLite keeps data under a negative index for the whole run of a statement, and shows it to every function.
enum { REFRESH_MARK_INDEX = -0x70620001 };

static bool is_writing(const pbx_connection *connection) { return pbx_count_running(connection->db, true) > 0; }

// Not as bad input, which pb_valid and the like would turn into an answer.
static _Noreturn void fail_unstored(pbx_ctx *ctx, const pbx_store *store, const char *user, const pbx_file *file) {
  const bool is_main = strcmp(store->name, "main") == 0;
  const char *cure =
      pbx_format_sql(ctx, "INSERT INTO pb_schemas(source) VALUES (pb_descriptors(%Q));", file->name.data);
  ctx->host_code = SQLITE_ERROR;
  pbx_fail_as(ctx, PBX_HOST_FAILED, "%s depends on \"%s\", which is not stored in %s%s; %s it with: %s", user,
              file->name.data, is_main ? "this database" : "database ", is_main ? "" : store->name,
              is_main ? "store" : "open that as the main database and store", cure);
}

// ---- The pool of one database

static bool store_may_know(pbx_ctx *ctx, pbx_store *store, pbx_str name) {
  if (pbx_directory_has_name(pbx_store_directory(ctx, store), name)) return true;
  for (size_t i = 0; i < PBX_BUILTIN_COUNT; i++)
    if (pbx_builtin_declares(pbx_builtin_at(i), name)) return true;
  return false;
}

// An Any names its type only when a row is read. To write that row as if the type were unknown would surprise a user
// who has registered it.
static void search_store_alone(pbx_ctx *ctx, void *state, pbx_query query, pbx_file_names *names) {
  pbx_store *store = state;
  pbx_connection *connection = store->connection;
  pbx_store_search(ctx, store, query, names);
  if (query.kind != PBX_QUERY_FULL_NAME || store_may_know(ctx, store, query.name) || !is_writing(connection)) return;
  const pbx_subject elsewhere =
      pbx_find_subject(ctx, connection->pool, pbx_format(ctx, ".%.*s", PBX_SHOW(query.name)), false);
  if (elsewhere.file) fail_unstored(ctx, store, "an index, generated column or CHECK", elsewhere.file);
}

pbx_pool *pbx_pool_of_store(pbx_ctx *ctx, pbx_store *store) {
  if (store->pool) return store->pool;
  store->pool = pbx_pool_new(ctx, pbx_proto_frontend());
  pbx_pool_reset_stored(store->pool, &(pbx_provider){pbx_store_read, search_store_alone, store});
  return store->pool;
}

// Only asks whether it is there, so unlike the pool's own search it does not fail for a type of the connection's.
static pbx_subject subject_in_store(pbx_ctx *ctx, pbx_store *store, pbx_str name) {
  if (!name.data) return (pbx_subject){0};
  pbx_pool *pool = pbx_pool_of_store(ctx, store);
  const bool is_type = store_may_know(ctx, store, pbx_bare_type_name(name));
  return is_type || pbx_pool_has_file(ctx, pool, name) ? pbx_find_subject(ctx, pool, name, !is_type) : (pbx_subject){0};
}

// ---- Calls that a definition could have made

static bool could_be_call(pbx_ctx *ctx, const pbx_schema_use *use, const pbx_call *call) {
  if (!use->binds_data || use->argument_count != (size_t)call->count || strcmp(use->signature->name, call->name) != 0)
    return false;
  for (int i = 0; i < call->count; i++)
    if (use->arguments[i].is_literal && (sqlite3_value_type(call->args[i]) != SQLITE_TEXT ||
                                         !pbx_str_equal(pbx_arg_text(ctx, call, i), use->arguments[i].text)))
      return false;
  return true;
}

static pbx_schema_use *use_like_call(pbx_ctx *ctx, const pbx_store *store, const pbx_call *call) {
  for (size_t i = 0; i < store->uses.count; i++)
    if (could_be_call(ctx, &store->uses.items[i], call)) return &store->uses.items[i];
  return NULL;
}

// Whether `home` stores all that the call names.
static bool store_serves(pbx_ctx *ctx, pbx_store *home, pbx_schema_use *use, pbx_str name) {
  const uint64_t generation = pbx_pool_generation(home->connection->pool);
  if (!name.data || use->served_in == generation) return true;
  const pbx_subject subject = subject_in_store(ctx, home, name);
  if (!subject.file || !pbx_follow_paths(ctx, use, subject, &(pbx_reach){0})) return false;
  if (pbx_subject_of(use).is_literal) use->served_in = generation;
  return true;
}

// Returns if the connection cannot serve the call either: it will then fail for its own reason.
static void fail_if_served_elsewhere(pbx_ctx *ctx, const pbx_store *store, pbx_store *home, const pbx_schema_use *use,
                                     pbx_str name) {
  const pbx_subject subject = pbx_find_subject(ctx, home->connection->pool, name, use->signature->takes_file);
  pbx_reach named = {0};
  if (!subject.file || !pbx_follow_paths(ctx, use, subject, &named)) return;
  const pbx_file *missing = subject.file;
  for (size_t i = 0; i < named.files.count && pbx_pool_has_file(ctx, pbx_pool_of_store(ctx, home), missing->name); i++)
    missing = named.files.items[i];
  fail_unstored(ctx, home, pbx_name_of_user(ctx, store->name, use), missing);
}

// ---- Several databases

static _Noreturn void fail_rival_stores(pbx_ctx *ctx, const pbx_store *a, const pbx_store *b, pbx_str name) {
  pbx_fail(ctx, "databases %s and %s store different definitions of \"%.*s\"; detach one of them", a->name, b->name,
           PBX_SHOW(name));
}

// Whether they are one type, in files that are alike, as are those of all the types that it holds.
static bool subjects_agree(pbx_ctx *ctx, pbx_subject a, pbx_subject b, bool counts_standard_files) {
  if (!a.file || !b.file || !pbx_str_equal(a.name, b.name)) return false;
  pbx_reach reach = pbx_reach_of(ctx, a);
  for (size_t i = 0; i < reach.files.count; i++) {
    const pbx_file *file = reach.files.items[i];
    if (!counts_standard_files && pbx_builtin_named(file->name)) continue;
    const pbx_file *other = file == a.file ? b.file : pbx_pool_find_file(ctx, b.file->pool, file->name);
    if (!other || !pbx_files_are_alike(ctx, file, other)) return false;
  }
  return true;
}

// No database's definition may hide another's.
static void check_no_rival(pbx_ctx *ctx, pbx_store *chosen, pbx_str name) {
  for (pbx_store *other = chosen->connection->schemas->stores; other && name.data; other = other->next) {
    if (!other->has_files || other->stamp == chosen->stamp) continue;
    const pbx_subject theirs = subject_in_store(ctx, other, name);
    if (theirs.file && !pbx_builtin_named(theirs.file->name) &&
        !subjects_agree(ctx, subject_in_store(ctx, chosen, name), theirs, false))
      fail_rival_stores(ctx, chosen, other, name);
  }
}

// Two databases have the same call in their definitions, and a write does not say which it is for. Types that agree are
// not enough if the call can reach others.
static void check_same_answers(pbx_ctx *ctx, pbx_store *a, pbx_store *b, const pbx_schema_use *use, pbx_str name) {
  if (a->stamp == b->stamp || !is_writing(a->connection)) return;
  const pbx_subject subject = subject_in_store(ctx, a, name);
  pbx_reach reach = pbx_reach_of(ctx, subject);
  if (!pbx_follow_paths(ctx, use, subject, &reach) || reach.is_open ||
      !subjects_agree(ctx, subject, subject_in_store(ctx, b, name), true))
    pbx_fail(ctx,
             "databases %s and %s both depend on this call of %s(), but store different schemas; detach one of them to "
             "write",
             a->name, b->name, use->signature->name);
}

// Unrelated databases may use one name for their files, and then only their own pools can hold them.
static pbx_store *store_apart_from_others(pbx_ctx *ctx, pbx_connection *connection, pbx_str name) {
  pbx_store *declarer = NULL;
  size_t count = 0;
  for (pbx_store *store = connection->schemas->stores; store; store = store->next) count += store->has_files;
  if (count < 2 || !name.data || pbx_find_subject(ctx, connection->pool, name, true).file) return NULL;
  for (pbx_store *store = connection->schemas->stores; store && !declarer; store = store->next)
    if (pbx_directory_has_name(pbx_store_directory(ctx, store), pbx_bare_type_name(name))) declarer = store;
  return declarer;
}

pbx_pool *pbx_pool_for_database(pbx_ctx *ctx, pbx_connection *connection, const char *database, pbx_str name) {
  pbx_pool *shared = pbx_current_pool(ctx, connection);
  pbx_store *own = NULL;
  size_t count = 0;
  for (pbx_store *store = connection->schemas->stores; store; store = store->next) {
    count += store->has_files;
    if (sqlite3_stricmp(store->name, database) == 0) own = store;
  }
  if (count < 2 || !own || !pbx_directory_has_name(pbx_store_directory(ctx, own), pbx_bare_type_name(name)))
    own = store_apart_from_others(ctx, connection, name);
  return own ? pbx_pool_of_store(ctx, own) : shared;
}

// ---- The choice

static pbx_store *store_bound_to_call(pbx_ctx *ctx, const pbx_call *call, pbx_str name) {
  pbx_store *const main_store = call->connection->schemas->stores;
  pbx_store *chosen = NULL;
  for (pbx_store *store = main_store; store; store = store->next) {
    pbx_schema_use *use = use_like_call(ctx, store, call);
    if (!use) continue;
    pbx_store *home = strcmp(store->name, "temp") == 0 ? main_store : store;
    if (!store_serves(ctx, home, use, name)) {
      if (!is_writing(call->connection)) continue;
      fail_if_served_elsewhere(ctx, store, home, use, name);
      return home;
    }
    if (chosen)
      check_same_answers(ctx, chosen, home, use, name);
    else
      chosen = home;
  }
  return chosen;
}

// While SQLite plans a statement, it may call a function to estimate a constant. It keeps no data then, and no SQL of
// ours may run. If the refresh fails, so does the statement, and the mark goes with it.
static void refresh_once(pbx_ctx *ctx, const pbx_call *call) {
  if (sqlite3_get_auxdata(call->context, REFRESH_MARK_INDEX) == call->connection) return;
  sqlite3_set_auxdata(call->context, REFRESH_MARK_INDEX, call->connection, NULL);
  if (!sqlite3_get_auxdata(call->context, REFRESH_MARK_INDEX)) pbx_decline(ctx);
  pbx_current_pool(ctx, call->connection);
}

pbx_pool *pbx_pool_for_call(pbx_ctx *ctx, const pbx_call *call, pbx_str subject) {
  if (!call->context) return call->connection->pool; // a table has brought it up to date
  refresh_once(ctx, call);
  if (!call->keeps_auxdata) return call->connection->pool;
  pbx_store *store = store_bound_to_call(ctx, call, subject);
  if (!store) store = store_apart_from_others(ctx, call->connection, subject);
  if (!store) return call->connection->pool;
  check_no_rival(ctx, store, subject);
  return pbx_pool_of_store(ctx, store);
}
