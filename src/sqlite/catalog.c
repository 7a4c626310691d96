// The tables that list what the schemas declare: pb_files, pb_types, pb_fields, pb_enum_values and pb_methods.
//
// A scan starts by listing its declarations. Each column is worked out when it is asked for.
#include "compiler/describe.h"
#include "compiler/option_text.h"
#include "sqlite/registry.h"
#include "sqlite/value.h"
#include "json/print.h"
#include "json/string.h"

typedef struct {
  const pbx_file *file;
  const pbx_element *element;
  union {
    pbx_named_type type;
    const pbx_field *field;
    struct {
      const pbx_enum *enumeration;
      int32_t number;
    } value;
    struct {
      const pbx_service_def *service;
      const pbx_method_def *def;
    } method;
  };
} catalog_row;

typedef struct {
  PBX_LIST(catalog_row) rows;
  size_t taken;
} catalog_scan;

typedef void catalog_lister(pbx_ctx *ctx, catalog_scan *scan, const pbx_file *file);

static void list_every_file(pbx_ctx *ctx, const pbx_call *call, catalog_scan *scan, catalog_lister *list) {
  const pbx_file_list files = pbx_pool_distinct_files(ctx, call->connection->pool);
  for (size_t i = 0; i < files.count; i++) list(ctx, scan, files.items[i]);
}

static bool next_catalog_row(pbx_ctx *ctx, void *state) {
  (void)ctx;
  catalog_scan *scan = state;
  return scan->taken++ < scan->rows.count;
}

static const catalog_row *current_catalog_row(const catalog_scan *scan) { return &scan->rows.items[scan->taken - 1]; }

static void result_word(sqlite3_context *result, const char *word) {
  sqlite3_result_text(result, word, -1, SQLITE_STATIC);
}

// The comment above the declaration, or else the one after it, without the space that follows each //.
static void result_comment(pbx_ctx *ctx, sqlite3_context *result, const pbx_comments *comments) {
  if (!comments) return;
  const pbx_str text = pbx_str_trim(comments->leading.size ? comments->leading : comments->trailing);
  if (text.size == 0) return;
  pbx_buffer out = {0};
  for (size_t i = 0; i < text.size; i++)
    if (text.data[i] != ' ' || text.data[i - 1] != '\n') pbx_append_char(ctx, &out, text.data[i]);
  pbx_result_buffer(ctx, result, &out, PBX_AS_TEXT);
}

static void result_options(pbx_ctx *ctx, sqlite3_context *result, const catalog_row *row, pbx_element_kind kind) {
  const pbx_options_def *options = row->element->options;
  pbx_buffer out = {0};
  if (options && options->bytes.size)
    pbx_json_print_message(ctx, &out, pbx_type_of_options(ctx, row->file, kind, options->bytes),
                           pbx_bytes_value(options->bytes), 0, PBX_JSON_SQL_STYLE);
  else
    pbx_append_text(ctx, &out, "{}");
  pbx_result_buffer(ctx, result, &out, PBX_AS_JSON);
}

// ---- pb_files

static void start_files(pbx_ctx *ctx, const pbx_call *call, void *state) {
  catalog_scan *scan = state;
  const pbx_file_list files = pbx_pool_files(ctx, call->connection->pool, true);
  for (size_t i = 0; i < files.count; i++) PBX_PUSH(ctx, scan->rows, (catalog_row){.file = files.items[i]});
}

static void result_imports(pbx_ctx *ctx, sqlite3_context *result, const pbx_file_def *def) {
  pbx_buffer out = {0};
  pbx_append_char(ctx, &out, '[');
  for (size_t i = 0; i < def->import_count; i++) {
    if (i) pbx_append_char(ctx, &out, ',');
    pbx_json_quote(ctx, &out, def->imports[i].element.name);
  }
  pbx_append_char(ctx, &out, ']');
  pbx_result_buffer(ctx, result, &out, PBX_AS_JSON);
}

static void give_file_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  static const char *const origins[] = {
      [PBX_ORIGIN_BUILTIN] = "builtin", [PBX_ORIGIN_CONNECTION] = "connection", [PBX_ORIGIN_STORED] = "stored"};
  enum { NAME, PACKAGE, SYNTAX, ORIGIN };
  const pbx_file *file = current_catalog_row(scan)->file;
  switch (column) {
  case NAME: pbx_result_text(ctx, result, file->name); break;
  case PACKAGE: pbx_result_text(ctx, result, file->package); break;
  case SYNTAX: result_word(result, pbx_edition_name(file->def->edition)); break;
  case ORIGIN: result_word(result, origins[file->origin]); break;
  default: result_imports(ctx, result, file->def);
  }
}

const pbx_table pbx_files_table = {
    .name = "pb_files",
    .columns = "name TEXT, package TEXT, syntax TEXT, origin TEXT, imports",
    .column_count = 5,
    .scan_size = sizeof(catalog_scan),
    .start = start_files,
    .next = next_catalog_row,
    .column = give_file_column,
};

// ---- pb_types

static void list_types(pbx_ctx *ctx, catalog_scan *scan, const pbx_file *file) {
  for (size_t i = 0; i < file->type_count; i++)
    PBX_PUSH(ctx, scan->rows, (catalog_row){file, &file->types[i].def->element, .type.message = &file->types[i]});
  for (size_t i = 0; i < file->enum_count; i++)
    PBX_PUSH(ctx, scan->rows, (catalog_row){file, &file->enums[i].def->element, .type.enumeration = &file->enums[i]});
}

static void start_types(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  list_every_file(ctx, call, scan, list_types);
}

static void give_type_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  enum { NAME, KIND, FILE_NAME, COMMENT };
  const catalog_row *row = current_catalog_row(scan);
  switch (column) {
  case NAME: pbx_result_text(ctx, result, pbx_named_type_name(row->type)); break;
  case KIND: result_word(result, row->type.message ? "message" : "enum"); break;
  case FILE_NAME: pbx_result_text(ctx, result, row->file->name); break;
  case COMMENT: result_comment(ctx, result, row->element->comments); break;
  default: result_options(ctx, result, row, row->type.message ? PBX_ELEMENT_MESSAGE : PBX_ELEMENT_ENUM);
  }
}

const pbx_table pbx_types_table = {
    .name = "pb_types",
    .columns = "name TEXT, kind TEXT, file TEXT, comment TEXT, options",
    .column_count = 5,
    .scan_size = sizeof(catalog_scan),
    .start = start_types,
    .next = next_catalog_row,
    .column = give_type_column,
};

// ---- pb_fields

static void list_field(pbx_ctx *ctx, catalog_scan *scan, const pbx_field *field) {
  PBX_PUSH(ctx, scan->rows, (catalog_row){field->file, &field->def->element, .field = field});
}

static void list_own_fields(pbx_ctx *ctx, catalog_scan *scan, const pbx_type *type) {
  for (size_t i = 0; i < type->field_count; i++) list_field(ctx, scan, type->declared[i]);
}

static void list_fields(pbx_ctx *ctx, catalog_scan *scan, const pbx_file *file) {
  for (size_t i = 0; i < file->type_count; i++) list_own_fields(ctx, scan, &file->types[i]);
  for (size_t i = 0; i < file->extension_count; i++) list_field(ctx, scan, &file->extensions[i]);
}

static void start_fields(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  if (call->count == 0) {
    list_every_file(ctx, call, scan, list_fields);
    return;
  }
  const pbx_type *type = pbx_arg_type(ctx, call, 0);
  const pbx_field_list extensions = pbx_list_extensions(ctx, type);
  list_own_fields(ctx, scan, type);
  for (size_t i = 0; i < extensions.count; i++) list_field(ctx, scan, extensions.items[i]);
}

static void give_field_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  enum { MESSAGE, NAME, NUMBER, TYPE, TYPE_NAME, LABEL, ONEOF, JSON_NAME, DEFAULT_VALUE, IS_EXTENSION, COMMENT };
  const catalog_row *row = current_catalog_row(scan);
  const pbx_field *field = row->field;
  switch (column) {
  case MESSAGE: pbx_result_text(ctx, result, field->owner->full_name); break;
  case NAME: pbx_result_text(ctx, result, field->name); break;
  case NUMBER: sqlite3_result_int64(result, field->number); break;
  case TYPE: pbx_result_kind(result, field); break;
  case TYPE_NAME: pbx_result_type_name(ctx, result, field); break;
  case LABEL:
    result_word(result, field->is_repeated ? "repeated" : field->is_required ? "required" : "optional");
    break;
  case ONEOF:
    if (field->oneof) pbx_result_text(ctx, result, field->oneof->name);
    break;
  case JSON_NAME: pbx_result_text(ctx, result, field->json_name); break;
  case DEFAULT_VALUE:
    if (field->has_default) pbx_result_text(ctx, result, field->def->default_value);
    break;
  case IS_EXTENSION: sqlite3_result_int(result, field->is_extension); break;
  case COMMENT: result_comment(ctx, result, pbx_field_comments(field)); break;
  default: result_options(ctx, result, row, PBX_ELEMENT_FIELD);
  }
}

const pbx_table pbx_fields_table = {
    .name = "pb_fields",
    .columns = "message TEXT, name TEXT, number INTEGER, type TEXT, type_name TEXT, label TEXT, oneof TEXT, "
               "json_name TEXT, default_value TEXT, is_extension INTEGER, comment TEXT, options",
    .arguments = "of_type HIDDEN",
    .column_count = 12,
    .most = 1,
    .null_prefix = 1,
    .scan_size = sizeof(catalog_scan),
    .start = start_fields,
    .next = next_catalog_row,
    .column = give_field_column,
};

// ---- pb_enum_values

static void list_values_of_enum(pbx_ctx *ctx, catalog_scan *scan, const pbx_enum *enumeration) {
  for (size_t i = 0; i < enumeration->value_count; i++) {
    const pbx_enum_value_def *value = &enumeration->def->values[i];
    PBX_PUSH(ctx, scan->rows, (catalog_row){enumeration->file, &value->element, .value = {enumeration, value->number}});
  }
}

static void list_enum_values(pbx_ctx *ctx, catalog_scan *scan, const pbx_file *file) {
  for (size_t i = 0; i < file->enum_count; i++) list_values_of_enum(ctx, scan, &file->enums[i]);
}

static void start_enum_values(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  if (call->count == 0) {
    list_every_file(ctx, call, scan, list_enum_values);
    return;
  }
  pbx_pool *pool = call->connection->pool;
  list_values_of_enum(ctx, scan,
                      pbx_pool_require_type(ctx, pool, pbx_arg_text(ctx, call, 0), PBX_WANT_ENUM).enumeration);
}

static void give_enum_value_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  enum { ENUM, NAME, NUMBER, COMMENT };
  const catalog_row *row = current_catalog_row(scan);
  switch (column) {
  case ENUM: pbx_result_text(ctx, result, row->value.enumeration->full_name); break;
  case NAME: pbx_result_text(ctx, result, row->element->name); break;
  case NUMBER: sqlite3_result_int(result, row->value.number); break;
  case COMMENT: result_comment(ctx, result, row->element->comments); break;
  default: result_options(ctx, result, row, PBX_ELEMENT_ENUM_VALUE);
  }
}

const pbx_table pbx_enum_values_table = {
    .name = "pb_enum_values",
    .columns = "enum TEXT, name TEXT, number INTEGER, comment TEXT, options",
    .arguments = "type HIDDEN",
    .column_count = 5,
    .most = 1,
    .null_prefix = 1,
    .scan_size = sizeof(catalog_scan),
    .start = start_enum_values,
    .next = next_catalog_row,
    .column = give_enum_value_column,
};

// ---- pb_methods

static void list_methods(pbx_ctx *ctx, catalog_scan *scan, const pbx_file *file) {
  for (size_t i = 0; i < file->def->service_count; i++) {
    const pbx_service_def *service = &file->def->services[i];
    for (size_t j = 0; j < service->method_count; j++)
      PBX_PUSH(ctx, scan->rows,
               (catalog_row){file, &service->methods[j].element, .method = {service, &service->methods[j]}});
  }
}

static void start_methods(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  list_every_file(ctx, call, scan, list_methods);
}

static void give_method_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  enum { SERVICE, NAME, PATH, INPUT, OUTPUT, CLIENT_STREAMING, SERVER_STREAMING, COMMENT };
  const catalog_row *row = current_catalog_row(scan);
  const pbx_method_def *method = row->method.def;
  const pbx_str service = row->method.service->full_name;
  switch (column) {
  case SERVICE: pbx_result_text(ctx, result, service); break;
  case NAME: pbx_result_text(ctx, result, row->element->name); break;
  case PATH:
    pbx_result_text(ctx, result, pbx_format(ctx, "/%s/%.*s", service.data, PBX_SHOW(row->element->name)));
    break;
  case INPUT: pbx_result_text(ctx, result, pbx_str_from(method->input.text, 1)); break;
  case OUTPUT: pbx_result_text(ctx, result, pbx_str_from(method->output.text, 1)); break;
  case CLIENT_STREAMING: sqlite3_result_int(result, method->client_streaming); break;
  case SERVER_STREAMING: sqlite3_result_int(result, method->server_streaming); break;
  case COMMENT: result_comment(ctx, result, row->element->comments); break;
  default: result_options(ctx, result, row, PBX_ELEMENT_METHOD);
  }
}

const pbx_table pbx_methods_table = {
    .name = "pb_methods",
    .columns = "service TEXT, name TEXT, path TEXT, input TEXT, output TEXT, client_streaming INTEGER, "
               "server_streaming INTEGER, comment TEXT, options",
    .column_count = 9,
    .scan_size = sizeof(catalog_scan),
    .start = start_methods,
    .next = next_catalog_row,
    .column = give_method_column,
};
