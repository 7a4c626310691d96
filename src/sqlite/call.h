// SQL functions: how one is declared, reads its arguments and gives its result.
//
// A file ends with a list of its functions, which registry.h declares. One dispatcher serves them all: it gives NULL
// for NULL, lends the context, and turns a failure into an SQL error.
#ifndef PBX_SQLITE_CALL_H
#define PBX_SQLITE_CALL_H

#include "base/buffer.h"
#include "sqlite/connection.h"

// A call of a function, or the arguments of a table-valued one.
typedef struct {
  pbx_connection *connection;
  const char *name;
  sqlite3_value **args;
  int count;
  sqlite3_context *context; // NULL for a table's arguments
  bool keeps_auxdata;       // a scalar function; in an aggregate, SQLite would keep it for an argument that changes
} pbx_call;

typedef enum {
  PBX_PURE = 0,              // deterministic and innocuous
  PBX_DIRECT_ONLY = 1,       // reads files or changes the schemas
  PBX_RETURNS_JSON = 2,      // may set the JSON subtype
  PBX_READS_SUBTYPE = 4,     // looks at an argument's subtype
  PBX_NOT_DETERMINISTIC = 8, // innocuous, but its answer changes with the connection's state
} pbx_function_flag;

enum { PBX_ANY_COUNT = -1 };

typedef void pbx_function_body(pbx_ctx *ctx, const pbx_call *call);

typedef struct {
  const char *name; // NULL ends a list
  int fewest, most; // arguments; `most` may be PBX_ANY_COUNT
  int null_prefix;  // the body is not run if any of the first so many arguments is NULL
  unsigned flags;
  pbx_function_body *body;
  pbx_function_body *final; // makes it an aggregate, whose step is `body`; also runs after a step has failed
} pbx_function;

// Registers every list. `lists` ends with NULL.
int pbx_create_functions(pbx_connection *connection, const pbx_function *const *lists);

// Registers a scalar function of `most` arguments that SQLite enters at `shortcut`. That answers what it can without a
// context, and gives the other calls to pbx_dispatch.
typedef void pbx_entry_point(sqlite3_context *context, int count, sqlite3_value **args);
int pbx_create_shortcut(pbx_connection *connection, const pbx_function *function, pbx_entry_point *shortcut);
void pbx_dispatch(sqlite3_context *context, int count, sqlite3_value **args);

// ---- Arguments, counted from 0. What they return is good until the call ends.

// False for an argument that was left out or is NULL.
static inline bool pbx_has_arg(const pbx_call *call, int index) {
  return index < call->count && sqlite3_value_type(call->args[index]) != SQLITE_NULL;
}

// A BLOB, or TEXT as its bytes. A number or NULL is an error. The pointer is never NULL.
pbx_bytes pbx_arg_bytes(pbx_ctx *ctx, const pbx_call *call, int index);

// The same, and faults in it will name their byte and field. `type` may be NULL.
pbx_bytes pbx_arg_message(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type);

// The same, checked at every depth, for a function that takes two messages: a fault also names the argument.
pbx_bytes pbx_arg_checked_message(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_type *type);

// TEXT in UTF-8, a BLOB as it is, or a number as SQLite spells it. NULL is an error.
pbx_str pbx_arg_text(pbx_ctx *ctx, const pbx_call *call, int index);

// The message type that the argument names, looked up once for a statement.
const pbx_type *pbx_arg_type(pbx_ctx *ctx, const pbx_call *call, int index);

// The pool in which a call is to find `subject`, the type or file that it names, if any. A scalar function may get
// another than the connection's (see sqlite/schemas.h), which lasts for as long as that keeps its generation.
pbx_pool *pbx_pool_for_call(pbx_ctx *ctx, const pbx_call *call, pbx_str subject);

typedef struct {
  const char *word; // NULL ends a list
  unsigned flag;
} pbx_option_word;

// The flags of the comma-separated words, or 0 if the argument is left out or NULL.
unsigned pbx_arg_options(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_option_word *known);

// ---- Results, of a function or of a table's column. SQLite copies what it is given.

void pbx_result_text(pbx_ctx *ctx, sqlite3_context *result, pbx_str text);
void pbx_result_blob(pbx_ctx *ctx, sqlite3_context *result, pbx_bytes bytes);

typedef enum { PBX_AS_BLOB, PBX_AS_TEXT, PBX_AS_JSON } pbx_result_form;

// Empties the buffer. A large one is handed over without a copy.
void pbx_result_buffer(pbx_ctx *ctx, sqlite3_context *result, pbx_buffer *buffer, pbx_result_form form);

#endif
