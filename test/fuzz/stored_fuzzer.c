// What a change of stored schemas reads: the input as a CREATE statement, and as a new version of a stored file.
#include "fuzz/fuzz.h"
#include "sqlite/ddl.h"

#define OLD_VERSION                                                                                                    \
  "'package v; enum E { A = 0; B = 1; } message M { optional int64 a = 1; repeated M b = 2; map<string, E> c = 3;"     \
  " oneof o { string d = 4; group G = 5 {} } reserved 6; extensions 9; } extend M { optional E x = 9; }'"

const char fuzz_seeds[] =
    "INSERT INTO pb_schemas VALUES ('v.proto', " OLD_VERSION ");"
    "CREATE TABLE versioned(b, \"a \"\"n\"\"\" AS (pb_extract(b, 'v.M', 'a')) STORED, t DEFAULT (pb_build('M')));"
    "CREATE INDEX versioned_json ON versioned(pb_to_json(b, /* type */ 'v.M'));"
    "CREATE VIRTUAL TABLE versions USING pb(table=versioned, column=b, type=v.M);"
    "INSERT INTO versioned(b) VALUES (X'0801120208021A050A016B10014801');"
    "SELECT sql FROM sqlite_master WHERE name LIKE 'version%' UNION ALL SELECT source FROM pb_schemas";

static void read_as_definition(pbx_ctx *ctx, void *state) {
  const fuzz_input *input = state;
  const pbx_definition definition = {.sql = pbx_copy_str(ctx, (pbx_str){(const char *)input->data, input->size})};
  pbx_schema_uses uses = {0};
  pbx_find_schema_uses(ctx, &definition, &uses);
  for (size_t i = 0; i < uses.count; i++)
    if (pbx_subject_of(&uses.items[i]).text.size > input->size) host_die("a type is longer than its statement");
  const pbx_stored_columns columns = pbx_find_stored_columns(ctx, definition.sql);
  for (size_t i = 0; i < columns.count; i++)
    if (columns.items[i].expression.size >= input->size) host_die("an expression is as long as its statement");
}

void fuzz_one(fuzz_input input) {
  if (!fuzz_attempt(read_as_definition, &input)) host_die("reading a definition failed");
  if (!fuzz_try(input, "SELECT * FROM pb_schema_changes('v.proto', ?1)")) return;
  const bool is_breaking = fuzz_holds(input, "SELECT max(verdict = 'breaking') FROM pb_schema_changes('v.proto', ?1)");
  fuzz_try(input, "BEGIN");
  if (fuzz_try(input, "UPDATE pb_schemas SET source = ?1 WHERE name = 'v.proto'")) {
    if (is_breaking) host_die("a breaking change was stored");
    fuzz_require(input, "SELECT count(*) = 0 FROM pb_schema_changes('v.proto', ?1)");
  }
  fuzz_require(input, "SELECT integrity_check = 'ok' FROM pragma_integrity_check");
  fuzz_try(input, "ROLLBACK");
}
