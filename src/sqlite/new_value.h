// Turns an SQL value into the value of a field, the reverse of sqlite/value.h. Nothing is cut or guessed: a value that
// does not fit is an error that names the field and the value.
#ifndef PBX_SQLITE_NEW_VALUE_H
#define PBX_SQLITE_NEW_VALUE_H

#include "message/edit.h"
#include "sqlite/call.h"

// An edit with what it borrows. It points into itself, so it must not be moved.
typedef struct {
  pbx_edit edit;
  const pbx_call *call;
  int index;
  int sql_type;
  pbx_builder built; // holds a value that is not simply the argument's bytes
} pbx_assignment;

// Prepares the edit that sets `path` to the argument, or clears it if that is NULL.
void pbx_arg_assignment(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_path *path,
                        pbx_assignment *assignment);

// Converts a number or a string that plainly fits `field`, without a context. False for anything else.
bool pbx_try_plain_value(sqlite3_value *given, const pbx_field *field, pbx_value *value);

#endif
