// The functions that bring schemas into a connection, and take descriptors out of it.
#include "sqlite/registry.h"

#include "base/arena.h"
#include "compiler/compiler.h"
#include "compiler/describe.h"
#include "sqlite/guard.h"
#include "stream/proto_tree.h"

// A name or a path, which becomes part of messages and descriptors.
static pbx_str schema_arg_name(pbx_ctx *ctx, const pbx_call *call, const char *what) {
  const pbx_str name = pbx_arg_text(ctx, call, 0);
  if (name.size == 0) pbx_fail(ctx, "%s: the %s is empty", call->name, what);
  if (memchr(name.data, '\0', name.size)) pbx_fail(ctx, "%s: the %s holds a zero byte", call->name, what);
  return name;
}

typedef struct {
  pbx_file_sources files;
  pbx_str main_name;
} schema_registration;

static bool schema_add_files(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  schema_registration *registration = argument;
  registration->main_name = pbx_add_sources(ctx, pool, registration->files);
  return true;
}

// pb_register([name,] source)
static void sql_register(pbx_ctx *ctx, const pbx_call *call) {
  pbx_require_direct_call(ctx, call);
  const pbx_str name = call->count == 2 ? schema_arg_name(ctx, call, "name") : (pbx_str){0};
  const pbx_bytes source = pbx_as_bytes(pbx_arg_text(ctx, call, call->count - 1));
  pbx_refuse_compressed_schema(ctx, name, source);
  schema_registration registration = {.files = pbx_sources_of(ctx, name, source)};
  pbx_pool_change(ctx, pbx_current_pool(ctx, call->connection), schema_add_files, &registration);
  pbx_result_text(ctx, call->context, name.data ? name : registration.main_name);
}

static pbx_str schema_arg_roots(pbx_ctx *ctx, const pbx_call *call) {
  return pbx_has_arg(call, 1) ? pbx_arg_text(ctx, call, 1) : PBX_STR("");
}

// pb_load(path [, roots])
static void sql_load(pbx_ctx *ctx, const pbx_call *call) {
  pbx_require_direct_call(ctx, call);
  const pbx_str path = schema_arg_name(ctx, call, "path");
  const pbx_str roots = schema_arg_roots(ctx, call);
  pbx_pool *pool = pbx_current_pool(ctx, call->connection);
  pbx_result_text(ctx, call->context, pbx_load_protos(ctx, pool, &call->connection->loaded_protos, path, roots));
}

// pb_compile(path [, roots])
static void sql_compile(pbx_ctx *ctx, const pbx_call *call) {
  pbx_require_direct_call(ctx, call);
  const pbx_str path = schema_arg_name(ctx, call, "path");
  const pbx_str roots = schema_arg_roots(ctx, call);
  pbx_buffer set = {0};
  pbx_compile_protos(ctx, &set, pbx_current_pool(ctx, call->connection), path, roots);
  pbx_result_buffer(ctx, call->context, &set, PBX_AS_BLOB);
}

// pb_type_name(type)
static void sql_type_name(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_str name = pbx_arg_text(ctx, call, 0);
  const pbx_named_type type = pbx_pool_find_type(ctx, pbx_pool_for_call(ctx, call, name), name, PBX_WANT_EITHER);
  if (type.message) pbx_result_text(ctx, call->context, type.message->full_name);
  if (type.enumeration) pbx_result_text(ctx, call->context, type.enumeration->full_name);
}

// pb_descriptors([name])
static void sql_descriptors(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_str name = call->count ? pbx_arg_text(ctx, call, 0) : (pbx_str){0};
  pbx_pool *pool = pbx_pool_for_call(ctx, call, name);
  const pbx_file *file = call->count ? pbx_pool_require_file(ctx, pool, name) : NULL;
  pbx_buffer set = {0};
  pbx_write_descriptor_set(ctx, &set, file ? (pbx_file_list){&file, 1} : pbx_pool_files(ctx, pool, false), false);
  pbx_result_buffer(ctx, call->context, &set, PBX_AS_BLOB);
}

// pb_describe(type_or_file)
static void sql_describe(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_str name = pbx_arg_text(ctx, call, 0);
  pbx_pool *pool = pbx_pool_for_call(ctx, call, name);
  pbx_buffer text = {0};
  if (pbx_pool_has_file(ctx, pool, name) || pbx_str_ends_with(name, PBX_STR(".proto")))
    pbx_describe_file(ctx, &text, pbx_pool_require_file(ctx, pool, name));
  else
    pbx_describe_type(ctx, &text, pbx_pool_require_type(ctx, pool, name, PBX_WANT_EITHER));
  pbx_result_buffer(ctx, call->context, &text, PBX_AS_TEXT);
}

const pbx_function pbx_schema_functions[] = {
    {"pb_register", 1, 2, 0, PBX_DIRECT_ONLY, sql_register, NULL},
    {"pb_load", 1, 2, 1, PBX_DIRECT_ONLY, sql_load, NULL},
    {"pb_compile", 1, 2, 1, PBX_DIRECT_ONLY, sql_compile, NULL},
    {"pb_type_name", 1, 1, 1, PBX_PURE, sql_type_name, NULL},
    {"pb_descriptors", 0, 1, 1, PBX_PURE, sql_descriptors, NULL},
    {"pb_describe", 1, 1, 1, PBX_PURE, sql_describe, NULL},
    {0},
};
