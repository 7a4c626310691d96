// Takes the input as JSON and as a message. What either side of the codec accepts must survive a round trip.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] = "SELECT data FROM samples UNION ALL SELECT pb_to_json(data, type) FROM samples "
                          "UNION ALL SELECT pb_to_json(data, type, 'pretty, proto_names') FROM samples";

// Printing is the test of equality, because it ignores the order of fields, also within an Any.
#define FUZZ_PRINTS_STABLY(message, type, options)                                                                     \
  "SELECT pb_to_json(pb_from_json(pb_to_json(" message ", " type ", " options "), " type ", 'partial'), " type ")"     \
  " = pb_to_json(" message ", " type ")"

#define FUZZ_TYPE(input, type)                                                                                         \
  do {                                                                                                                 \
    if (fuzz_try(input, "SELECT pb_from_json(?1, " type ", 'ignore_unknown')")) {                                      \
      fuzz_require(input, "SELECT pb_valid(pb_from_json(?1, " type ", 'ignore_unknown'), " type ")");                  \
      fuzz_require(input, FUZZ_PRINTS_STABLY("pb_from_json(?1, " type ", 'ignore_unknown')", type, "''"));             \
    }                                                                                                                  \
    if (fuzz_try(input, "SELECT pb_to_json(?1, " type ")")) {                                                          \
      fuzz_require(input, "SELECT json_valid(pb_to_json(?1, " type "))");                                              \
      fuzz_require(input, "SELECT pb_to_json(pb_canonical(?1, " type "), " type ") = pb_to_json(?1, " type ")");       \
      fuzz_require(input, FUZZ_PRINTS_STABLY("?1", type, "'pretty, proto_names, enum_numbers, int64_numbers'"));       \
    }                                                                                                                  \
  } while (0)

void fuzz_one(fuzz_input input) {
  FUZZ_TYPE(input, "'Kinds'");
  FUZZ_TYPE(input, "'Legacy'");
  fuzz_try(input, "SELECT pb_from_json(?1, 'Kinds', 'hex_bytes')");
  // SQLite reads no byte order mark, so it is asked only about text that starts as ASCII.
  if (fuzz_try(input, "SELECT pb_from_json(?1, 'Value')")) fuzz_require(input, "SELECT ?1 >= X'80' OR json_valid(?2)");
}
