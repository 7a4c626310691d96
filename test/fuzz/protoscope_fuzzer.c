// Any bytes come back from Protoscope, with or without a type. The same input also goes to the parser as text.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] = "SELECT data FROM samples UNION ALL SELECT pb_to_protoscope(data, type) FROM samples"
                          " UNION ALL SELECT '1: !{-0x1.8p-3i32 long-form:2} 2:LEN 5z `0aFF` \"\\x41\\101\" inf64'";

// A few digits after "long-form:" ask for a gigabyte.
static const char is_modest[] = "SELECT hex(?1) NOT GLOB '*666F726D3A3?3?3?3?3?*'";

void fuzz_one(fuzz_input input) {
  fuzz_require(input, "SELECT pb_from_protoscope(pb_to_protoscope(?1)) = ?1");
  fuzz_require(input, "SELECT pb_from_protoscope(pb_to_protoscope(?1, 'Kinds')) = ?1");
  fuzz_require(input, "SELECT pb_from_protoscope(pb_to_protoscope(?1, 'Legacy')) = ?1");
  if (fuzz_holds(input, is_modest)) fuzz_try(input, "SELECT pb_from_protoscope(?1)");
}
