// Reads the arguments of CREATE VIRTUAL TABLE ... USING pb(...), without a look at any schema.
#ifndef PBX_SQLITE_VTAB_ARGUMENTS_H
#define PBX_SQLITE_VTAB_ARGUMENTS_H

#include "stream/record_reader.h"

typedef enum { PBX_VTAB_FUNCTION, PBX_VTAB_OVER_TABLE, PBX_VTAB_OVER_FILES } pbx_vtab_form;

// Every text lies in the arena and is followed by a zero byte. One that was left out is NULL.
typedef struct {
  pbx_vtab_form form;
  pbx_str type, table, column, file, path, columns;
  pbx_record_format format; // from framing, unwrap and errors
} pbx_vtab_arguments;

// Each word is name=value, where the value may be quoted as in SQL.
pbx_vtab_arguments pbx_parse_vtab_arguments(pbx_ctx *ctx, const char *const *words, size_t count);

// `path [AS name]`, or the path *.
typedef struct {
  pbx_str path, name;
} pbx_column_request;

typedef PBX_LIST(pbx_column_request) pbx_column_requests;

pbx_column_requests pbx_parse_column_requests(pbx_ctx *ctx, pbx_str text);

#endif
