// Text that parses gives a valid message, which survives printing. The last bytes of a text take the parser's general
// paths, so blanks after it must change nothing.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] = "SELECT pb_to_text(data, type, column1) FROM samples, (VALUES (''), ('single_line'))";

#define FOR_TYPE(type)                                                                                                 \
  if (fuzz_try(input, "SELECT pb_from_text(?1, " type ")")) {                                                          \
    fuzz_require(input, "SELECT pb_valid(b, " type ") AND pb_to_text(b, " type ") ="                                   \
                        " pb_to_text(pb_from_text(pb_to_text(b, " type ", 'protoc'), " type "), " type ")"             \
                        " FROM (SELECT pb_from_text(?1, " type ") AS b)");                                             \
    if (input.size < 2 || input.data[0] < 0xFE)                                                                        \
      fuzz_require(input, "SELECT pb_from_text(?1, " type ") = pb_from_text(?2 || printf('%200s', ''), " type ")");    \
  }

void fuzz_one(fuzz_input input) {
  FOR_TYPE("'Kinds'")
  FOR_TYPE("'Legacy'")
  fuzz_try(input, "SELECT pb_from_text(?1, 'Legacy', 'ignore_unknown, partial')");
  fuzz_try(input, "SELECT pb_from_text(?1)");
}
