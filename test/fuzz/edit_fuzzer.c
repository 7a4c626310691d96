// A path, a line feed and a message. An edit keeps a sound message sound, and gives what it gives on the canonical form
// and through pb_group_build. The tree, the diff and an inferred schema account for every record.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] =
    "CREATE TEMP TABLE given(t, p, b, v, c);"
    "CREATE TEMP TABLE choices AS SELECT column1 AS v FROM (VALUES (NULL), (0), (5), (0.5), ('HIGH'), ('{}'), ('[1]'),"
    "  (x''), (x'0801'), (hex(zeroblob(150))));"
    "SELECT CAST(fullkey || x'0A' || data AS BLOB) FROM samples AS s, pb_tree(data, s.type) WHERE id % 4 = 1 UNION "
    "SELECT CAST(column1 || x'0A' || data AS BLOB) FROM samples, (VALUES ('items[*].tags[#]'), ('meta.k[*]'),"
    "  ('items[name=\"tea\"].count'), ('any.(Item).name'), ('child.choice.@value'), ('slots[*].name'), ('levels[-1]'),"
    "  ('data.(Kinds).time.@number'), ('step[#].next.set.(sample.Member.member).@json')) WHERE name = 'merged'";

// Makes the one row of `given`. The input's size picks the value.
#define GIVE(type)                                                                                                     \
  "REPLACE INTO given(rowid, t, p, b, v) SELECT 1, '" type "', CAST(substr(?1, 1, cut - 1) AS TEXT),"                  \
  "  ifnull(substr(?1, cut + 1), x''), (SELECT v FROM choices WHERE rowid = 1 + length(?1) % 10)"                      \
  " FROM (SELECT instr(?1, x'0A') AS cut)"

#define REQUIRE_SAME(input, a, b) fuzz_require(input, "SELECT count(*) = 0 FROM given, pb_diff(" a ", t, " b ")")

static void check_with_type(fuzz_input input) {
  const bool is_set = fuzz_try(input, "SELECT pb_set(b, t, p, v) FROM given");
  const bool is_kept = fuzz_try(input, "SELECT pb_keep(b, t, p, '1') FROM given");
  fuzz_try(input, "SELECT pb_extract(b, t, fullkey), value FROM given, pb_tree(b, t) WHERE id < 40");
  if (!fuzz_try(input, "UPDATE given SET c = pb_canonical(b, t)")) return;
  fuzz_try(input, "SELECT d.* FROM given, pb_diff(x'', t, b) AS d");
  fuzz_require(input, "SELECT length(b) = (SELECT total(length) FROM pb_tree(b, t) WHERE parent IS NULL) FROM given");
  REQUIRE_SAME(input, "b", "c");
  REQUIRE_SAME(input, "pb_merge(b, t, c)", "b || c");
  if (is_set)
    REQUIRE_SAME(input, "pb_set(b, t, p, v)",
                 "(SELECT pb_group_build(t, column1, column2) FROM (SELECT '$' AS column1, b AS column2 UNION ALL "
                 "SELECT p, v))");

  // Raw steps see the copies that the canonical form drops.
  if (fuzz_holds(input, "SELECT instr(CAST(p AS BLOB), x'23') FROM given")) return;
  if (is_set) REQUIRE_SAME(input, "pb_set(b, t, p, v)", "pb_set(c, t, p, v)");
  if (is_kept) REQUIRE_SAME(input, "pb_keep(b, t, p, '1')", "pb_keep(c, t, p, '1')");
}

static void check_without_type(fuzz_input input) {
  fuzz_try(input, "SELECT pb_extract_raw(b, p), pb_extract_raw(b, p, 'sint32') FROM given");
  if (!fuzz_holds(input, "SELECT pb_valid(b) FROM given")) return;
  fuzz_require(input,
               "SELECT ifnull(min(value IS pb_extract_raw(b, fullkey)), 1) FROM given, pb_tree(b) WHERE id < 40");
  if (input.size % 4) return; // the rest is slow
  fuzz_require(input, "SELECT ifnull(max(score), 0) <= 1 FROM given, pb_guess_type(b)");
  fuzz_require(input, "SELECT pb_register('found.proto', pb_infer_schema(b, 'Found')) IS NOT NULL FROM given");
  fuzz_require(input, "SELECT pb_valid(b, 'Found') FROM given");
  if (!fuzz_holds(input, "SELECT pb_infer_schema(b) GLOB '*[ts] covered*' FROM given"))
    fuzz_require(input, "SELECT count(*) = 0 FROM given, pb_tree(b, 'Found') WHERE type IS NULL");
}

void fuzz_one(fuzz_input input) {
  if (!fuzz_holds(input, "SELECT instr(?1, x'0A')")) return;
  fuzz_try(input, GIVE("Kinds"));
  check_with_type(input);
  fuzz_try(input, GIVE("Legacy"));
  check_with_type(input);
  check_without_type(input);
}
