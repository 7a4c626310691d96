// The pb table. As text, the input is the table's arguments; as bytes, it is a record, whose columns must be what
// pb_extract gives.
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

const char fuzz_seeds[] =
    "CREATE TABLE kinds AS SELECT data FROM samples WHERE type LIKE '%Kinds'; INSERT INTO kinds VALUES (x'ff');"
    "CREATE VIRTUAL TABLE temp.strict USING pb(type='Kinds');"
    "CREATE VIRTUAL TABLE temp.kept USING pb(type='Kinds', errors='keep');"
    "CREATE VIRTUAL TABLE temp.tags USING pb(type='Kinds', errors='keep', path='items[*].tags[*]',"
    "  columns='$.child.i32, ^.name, value, $.any.(Item).name AS cast');"
    "SELECT data FROM kinds UNION ALL VALUES"
    " ('type=Kinds, table=kinds, errors=keep'), ('type=''sample.Item'', unwrap=''base64,gzip'''),"
    " ('type=Kinds, table=''main.kinds'', column=data, errors=skip, path=''items[*].tags'', columns=''$.i32 AS \"a "
    "b\", ^.name, *'''),"
    " ('type=Kinds, table=kinds, errors=keep, path=''meta[*]'', columns=''^.slots[-4].name, value, @json, "
    "$.choice.@value''')";

static void check_record(fuzz_input input) {
  fuzz_require(input, "SELECT count(*) = 1 FROM kept(?1)");
  if (!fuzz_try(input, "SELECT *, _fullkey FROM kept(?1)") ||
      !fuzz_try(input, "SELECT *, _key, _fullkey FROM tags(?1)"))
    abort();
  if (!fuzz_holds(input, "SELECT _error IS NULL FROM kept(?1)")) return;
  fuzz_require(input, "SELECT i32 IS pb_extract(?1, 'Kinds', 'i32') AND text IS pb_extract(?1, 'Kinds', 'text')"
                      " AND chosen_item_name IS pb_extract(?1, 'Kinds', 'chosen_item.name')"
                      " AND color IS pb_extract(?1, 'Kinds', 'color') AND time IS pb_extract(?1, 'Kinds', 'time')"
                      " AND far IS pb_extract(?1, 'Kinds', 'far') FROM strict(?1)");
  fuzz_require(input, "SELECT count(*) = pb_count(?1, 'Kinds', 'items[*].tags[*]') AND"
                      " total(value IS NOT pb_extract(?1, 'Kinds', _fullkey) OR i32 IS NOT pb_extract(?1, 'Kinds', "
                      "'child.i32')) = 0 FROM tags(?1)");
}

// Runs only the first statement, so that the input cannot add its own.
static bool run_once(const char *sql) {
  sqlite3_stmt *statement = NULL;
  int code = sqlite3_prepare_v2(fuzz_db(), sql, -1, &statement, NULL);
  while (code == SQLITE_OK || code == SQLITE_ROW) code = sqlite3_step(statement);
  sqlite3_finalize(statement);
  return code == SQLITE_DONE;
}

// In main, so that no input can name a file.
static void check_arguments(fuzz_input input) {
  char *sql =
      sqlite3_mprintf("CREATE VIRTUAL TABLE main.fuzzed USING pb(%.*s)", (int)input.size, (const char *)input.data);
  const bool is_created = run_once(sql);
  sqlite3_free(sql);
  if (!is_created) return;
  run_once("SELECT *, _data, _key, _fullkey, _error, rowid FROM fuzzed WHERE _rowid > 0");
  if (run_once("ALTER TABLE fuzzed RENAME TO renamed") && run_once("PRAGMA table_info(renamed)") &&
      run_once("DROP TABLE renamed"))
    return;
  fprintf(stderr, "a table that was created does not work: %s\n", sqlite3_errmsg(fuzz_db()));
  abort();
}

void fuzz_one(fuzz_input input) {
  check_record(input);
  check_arguments(input);
}
