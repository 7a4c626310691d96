// Any bytes as a message: validation, the view and the searches for one field must agree with each other.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] =
    "CREATE TABLE paths AS "
    "SELECT message AS type, name || iif(type = 'message' AND label = 'optional', '.@json', '') AS path "
    "FROM pb_fields WHERE message IN ('sample.Kinds', 'sample.Legacy') AND NOT is_extension;"
    "SELECT data FROM samples";

#define TYPES "(SELECT 'sample.Kinds' AS type UNION ALL SELECT 'sample.Legacy')"

// The second row of a statement takes pb_extract's shortcut, and several calls share an index.
#define TWICE "(SELECT ?1 AS b UNION ALL SELECT pb_canonical(?1, 'Kinds') UNION ALL SELECT ?1)"

void fuzz_one(fuzz_input input) {
  fuzz_require(
      input,
      "SELECT pb_valid(?1, type) = (pb_error(?1, type) IS NULL) AND pb_valid(?1) >= pb_valid(?1, type) FROM " TYPES);
  const bool is_kinds = fuzz_holds(input, "SELECT pb_valid(?1, 'Kinds')");
  if (is_kinds != fuzz_try(input, "SELECT pb_canonical(?1, 'Kinds')")) fuzz_require(input, "SELECT 0");

  if (fuzz_try(input, "SELECT pb_canonical(?1, 'Legacy')"))
    fuzz_require(input, "SELECT pb_canonical(c, 'Legacy') = c AND pb_valid(c, 'Legacy') = pb_valid(?1, 'Legacy') "
                        "FROM (SELECT pb_canonical(?1, 'Legacy') AS c)");
  if (fuzz_try(input, "SELECT pb_to_json(?1, 'Legacy')"))
    fuzz_require(input, "SELECT pb_extract(?1, type, path) IS pb_extract(pb_canonical(?1, 'Legacy'), type, path) "
                        "FROM paths WHERE type = 'sample.Legacy'");
  if (!is_kinds) {
    fuzz_try(input, "SELECT pb_extract(b, 'Kinds', 'child.text'), pb_extract(b, 'Kinds', 'color') FROM (SELECT X'' AS "
                    "b UNION ALL SELECT ?1)");
    return;
  }
  fuzz_require(input, "SELECT pb_canonical(c, 'Kinds') = c FROM (SELECT pb_canonical(?1, 'Kinds') AS c)");
  fuzz_require(input, "SELECT count(DISTINCT quote(pb_extract(b, 'Kinds', 'child.chosen_text'))) = 1 FROM " TWICE);
  fuzz_require(
      input,
      "SELECT count(DISTINCT quote(pb_extract(b, 'Kinds', 'i32')) || quote(pb_extract(b, 'Kinds', "
      "'chosen_item.count')) || "
      "quote(pb_extract(b, 'Kinds', 'child.child.text')) || quote(pb_extract(b, 'Kinds', 'far'))) = 1 FROM " TWICE);
  if (fuzz_try(input, "SELECT pb_to_json(?1, 'Kinds')"))
    fuzz_require(input, "SELECT pb_extract(?1, type, path) IS pb_extract(pb_canonical(?1, 'Kinds'), type, path) "
                        "FROM paths WHERE type = 'sample.Kinds'");
}
