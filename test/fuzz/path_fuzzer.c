// Any text as a path: each match's fullkey must lead to its value, and a message must read as its canonical form does.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] =
    "CREATE TABLE subjects AS SELECT type, data, pb_canonical(data, type) AS canonical FROM samples;"
    "SELECT fullkey FROM samples AS s, pb_tree(s.data, s.type) UNION "
    "VALUES ('items[*].tags[#-1]'), ('items[name=\"tea\"].count.@default.@json'), ('meta.k[*].@text'), "
    "('any.(Item).name.@blob'), ('child.choice.@value'), ('step[next.id=2].done'), ('#24[0].#1'), ('time.@number')";

#define ON(type) " WHERE s.type = '" type "'"

#define EACH_LEADS_BACK                                                                                                \
  "SELECT ifnull(min(pb_extract(s.data, s.type, fullkey) IS value), 1) FROM subjects AS s, pb_each(s.data, s.type, "   \
  "?2)"

// Raw steps see the copies that the canonical form drops.
#define COUNTS_AGREE                                                                                                   \
  "SELECT pb_count(data, type, ?2) = pb_count(canonical, type, ?2) AND pb_has(data, type, ?2) = pb_has(canonical, "    \
  "type, ?2) OR instr(?2, '#') FROM subjects AS s"

void fuzz_one(fuzz_input input) {
  if (fuzz_try(input, "SELECT pb_extract(data, type, ?2), pb_count(canonical, type, ?2), pb_count(data, type, ?2) FROM "
                      "subjects AS s" ON("Kinds"))) {
    fuzz_require(input, COUNTS_AGREE ON("Kinds"));
    if (fuzz_try(input, "SELECT value FROM subjects AS s, pb_each(s.data, s.type, ?2)" ON("Kinds")))
      fuzz_require(input, EACH_LEADS_BACK ON("Kinds"));
  }
  if (fuzz_try(input, "SELECT pb_extract(data, s.type, ?2), value FROM subjects AS s, pb_each(s.data, s.type, ?2)" ON(
                          "Legacy")))
    fuzz_require(input, EACH_LEADS_BACK ON("Legacy"));
}
