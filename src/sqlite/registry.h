// Every list of functions, table-valued function and module that the extension registers.
#ifndef PBX_SQLITE_REGISTRY_H
#define PBX_SQLITE_REGISTRY_H

#include "sqlite/table.h"

// Lists of functions
extern const pbx_function pbx_message_functions[];
extern const pbx_function pbx_path_functions[];
extern const pbx_function pbx_edit_functions[];
extern const pbx_function pbx_raw_functions[];
extern const pbx_function pbx_json_functions[];
extern const pbx_function pbx_record_functions[];
extern const pbx_function pbx_text_functions[];
extern const pbx_function pbx_protoscope_functions[];
extern const pbx_function pbx_schema_functions[];

// Table-valued functions
extern const pbx_table pbx_each_table;
extern const pbx_table pbx_tree_table, pbx_diff_table, pbx_guess_type_table;
extern const pbx_table pbx_read_table, pbx_split_table;
extern const pbx_table pbx_files_table, pbx_types_table, pbx_fields_table, pbx_enum_values_table, pbx_methods_table;
extern const pbx_table pbx_schema_changes_table;

// What registers itself
int pbx_create_schemas_table(pbx_connection *connection);
int pbx_create_extract(pbx_connection *connection);
int pbx_create_set(pbx_connection *connection);
int pbx_create_collation(pbx_connection *connection);
int pbx_create_vtab_module(pbx_connection *connection);

#endif
