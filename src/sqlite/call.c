// Registers functions and dispatches their calls.
#include "sqlite/call.h"

struct pbx_binding {
  pbx_connection *connection;
  const pbx_function *function;
};

typedef struct {
  pbx_call call;
  const pbx_function *function;
} dispatched_call;

static void run_function_body(pbx_ctx *ctx, void *state) {
  const dispatched_call *dispatched = state;
  const pbx_function *function = dispatched->function;
  const pbx_call *call = &dispatched->call;
  if (PBX_UNLIKELY(call->count < function->fewest))
    pbx_fail(ctx, "wrong number of arguments to function %s()", function->name);
  for (int i = 0; i < function->null_prefix && i < call->count; i++)
    if (sqlite3_value_type(call->args[i]) == SQLITE_NULL) return;
  function->body(ctx, call);
}

static void run_function_final(pbx_ctx *ctx, void *state) {
  const dispatched_call *dispatched = state;
  dispatched->function->final(ctx, &dispatched->call);
}

PBX_INLINE void dispatch_job(sqlite3_context *context, int count, sqlite3_value **args, pbx_job *job) {
  const struct pbx_binding *binding = sqlite3_user_data(context);
  dispatched_call dispatched = {
      {binding->connection, binding->function->name, args, count, context, !binding->function->final},
      binding->function};
  pbx_run_for_result(binding->connection, context, job, &dispatched);
}

void pbx_dispatch(sqlite3_context *context, int count, sqlite3_value **args) {
  dispatch_job(context, count, args, run_function_body);
}

static void dispatch_final(sqlite3_context *context) { dispatch_job(context, 0, NULL, run_function_final); }

static void release_binding(void *binding) { pbx_connection_release(((struct pbx_binding *)binding)->connection); }

static int sqlite_flags_of(const pbx_function *function) {
  int flags = SQLITE_UTF8 | (function->flags & PBX_DIRECT_ONLY ? SQLITE_DIRECTONLY : SQLITE_INNOCUOUS);
  if (!(function->flags & (PBX_DIRECT_ONLY | PBX_NOT_DETERMINISTIC))) flags |= SQLITE_DETERMINISTIC;
  if (function->flags & PBX_RETURNS_JSON) flags |= SQLITE_RESULT_SUBTYPE;
  if (function->flags & PBX_READS_SUBTYPE) flags |= SQLITE_SUBTYPE;
  return flags;
}

// Each count of arguments is registered by itself, so that a wrong one fails when the statement is prepared.
static int create_bound_function(struct pbx_binding *binding) {
  const pbx_function *function = binding->function;
  const int first = function->most == PBX_ANY_COUNT ? PBX_ANY_COUNT : function->fewest;
  int code = SQLITE_OK;
  for (int count = first; count <= function->most && code == SQLITE_OK; count++) {
    pbx_connection_retain(binding->connection);
    code =
        sqlite3_create_function_v2(binding->connection->db, function->name, count, sqlite_flags_of(function), binding,
                                   function->final ? NULL : pbx_dispatch, function->final ? pbx_dispatch : NULL,
                                   function->final ? dispatch_final : NULL, release_binding);
  }
  return code;
}

int pbx_create_functions(pbx_connection *connection, const pbx_function *const *lists) {
  size_t count = 0;
  for (size_t i = 0; lists[i]; i++)
    for (const pbx_function *function = lists[i]; function->name; function++) count++;
  struct pbx_binding *binding = connection->bindings = sqlite3_malloc64(count * sizeof *binding);
  int code = binding ? SQLITE_OK : SQLITE_NOMEM;
  for (size_t i = 0; lists[i]; i++) {
    for (const pbx_function *function = lists[i]; function->name && code == SQLITE_OK; function++) {
      *binding = (struct pbx_binding){connection, function};
      code = create_bound_function(binding++);
    }
  }
  return code;
}

static void free_binding(void *binding) {
  release_binding(binding);
  sqlite3_free(binding);
}

int pbx_create_shortcut(pbx_connection *connection, const pbx_function *function, pbx_entry_point *shortcut) {
  struct pbx_binding *binding = sqlite3_malloc(sizeof *binding);
  if (!binding) return SQLITE_NOMEM;
  *binding = (struct pbx_binding){pbx_connection_retain(connection), function};
  return sqlite3_create_function_v2(connection->db, function->name, function->most, sqlite_flags_of(function), binding,
                                    shortcut, NULL, NULL, free_binding);
}
