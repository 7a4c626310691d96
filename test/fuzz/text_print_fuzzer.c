// Bytes print as text exactly when they have a canonical form, and the text says the same when it is read back.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] = "SELECT data FROM samples";

#define FOR_TYPE(type)                                                                                                 \
  if (!fuzz_try(input, "SELECT pb_canonical(?1, " type ")")) {                                                         \
    if (fuzz_try(input, "SELECT pb_to_text(?1, " type ")")) fuzz_require(input, "SELECT 0");                           \
  } else {                                                                                                             \
    fuzz_require(input, "SELECT pb_to_text(?1, " type ", 'protoc') ="                                                  \
                        " pb_to_text(pb_canonical(?1, " type "), " type ", 'protoc')");                                \
    if (fuzz_try(input, "SELECT pb_to_text(?1, " type ")"))                                                            \
      fuzz_require(input, "SELECT t = pb_to_text(pb_from_text(t, " type ", 'partial'), " type ", 'no_unknown')"        \
                          " FROM (SELECT pb_to_text(?1, " type ", 'no_unknown') AS t)");                               \
  }

void fuzz_one(fuzz_input input) {
  FOR_TYPE("'Kinds'")
  FOR_TYPE("'Legacy'")
  if (fuzz_holds(input, "SELECT pb_valid(?1)")) fuzz_require(input, "SELECT pb_to_text(?1) IS NOT NULL");
}
