// The entry point: registers all of pbext on one connection.
#include "sqlite/registry.h"

#include "sqlite/pbext.h"

#include <stdatomic.h>

#if defined(_WIN32) && !defined(SQLITE_CORE)
#define PBX_EXPORT __declspec(dllexport)
#elif defined(__GNUC__)
#define PBX_EXPORT __attribute__((visibility("default")))
#else
#define PBX_EXPORT
#endif

SQLITE_EXTENSION_INIT1

// One entry a line, so that the lists are easy to extend.
// clang-format off
static const pbx_function *const function_lists[] = {
    pbx_message_functions,
    pbx_path_functions,
    pbx_edit_functions,
    pbx_raw_functions,
    pbx_json_functions,
    pbx_record_functions,
    pbx_text_functions,
    pbx_protoscope_functions,
    pbx_schema_functions,
    NULL,
};

static const pbx_table *const function_tables[] = {
    &pbx_each_table,
    &pbx_tree_table,
    &pbx_diff_table,
    &pbx_guess_type_table,
    &pbx_read_table,
    &pbx_split_table,
    &pbx_files_table,
    &pbx_types_table,
    &pbx_fields_table,
    &pbx_enum_values_table,
    &pbx_methods_table,
    &pbx_schema_changes_table,
    NULL,
};

static int (*const other_creators[])(pbx_connection *) = {
    pbx_create_extract,
    pbx_create_set,
    pbx_create_collation,
    pbx_create_schemas_table,
    pbx_create_vtab_module,
    NULL,
};
// clang-format on

// Many threads may load at once. They all bring the same table of routines, so only the first stores it.
static void keep_routines(const sqlite3_api_routines *api) {
#ifdef SQLITE_CORE
  (void)api;
#else
  static atomic_flag is_busy = ATOMIC_FLAG_INIT;
  while (atomic_flag_test_and_set(&is_busy)) continue;
  if (sqlite3_api != api) sqlite3_api = api;
  atomic_flag_clear(&is_busy);
#endif
}

PBX_EXPORT int sqlite3_pbext_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  keep_routines(api);
  if (sqlite3_libversion_number() < PBX_OLDEST_SQLITE) {
    if (error) *error = sqlite3_mprintf("pbext needs SQLite 3.31 or later, and this is %s", sqlite3_libversion());
    return SQLITE_ERROR;
  }
  pbx_connection *connection = pbx_connection_new(db);
  if (!connection) return SQLITE_NOMEM;
  int code = pbx_create_functions(connection, function_lists);
  for (size_t i = 0; function_tables[i] && code == SQLITE_OK; i++)
    code = pbx_create_table(connection, function_tables[i]);
  for (size_t i = 0; other_creators[i] && code == SQLITE_OK; i++) code = other_creators[i](connection);
  pbx_connection_release(connection);
  return code;
}
