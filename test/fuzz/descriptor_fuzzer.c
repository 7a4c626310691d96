// Descriptor sets. What links is written back in a form that links to the same, and its types are safe to use.
//
// An input that does not start as a set does is read as the text format of one, where a mutation breaks no length.
#include "fuzz/fuzz.h"

const char fuzz_seeds[] =
    "SELECT pb_register('edition.proto', 'edition = \"2024\"; package seed; option features.field_presence = IMPLICIT;"
    "   export message M { map<string, M> m = 1; M n = 2 [features.message_encoding = DELIMITED]; reserved 5;"
    "     bytes b = 3 [features.field_presence = EXPLICIT, default = \"\\1\"]; oneof o { E e = 4; } extensions 9; }"
    "   enum E { E_A = 0; } extend M { repeated float f = 9; } service S { rpc Get(M) returns (stream M); }') = '';"
    "SELECT pb_register('set.proto', 'package seed.set; message S { option message_set_wire_format = true;"
    "   extensions 4 to max; } message I { extend S { optional I i = 5; } required double d = 1 [default = 1.5]; }') = "
    "'';"
    "SELECT pb_descriptors(name), pb_to_text(pb_descriptors(name), 'FileDescriptorSet', 'single_line')"
    " FROM pb_files WHERE length(pb_descriptors(name)) < 4000;"
    "SELECT pb_from_text('file { name: \"c\" message_type { name: \"C\" } source_code_info {"
    "   location { path: [4, 0] leading_comments: \"a\" leading_detached_comments: \"b\" } } }', 'FileDescriptorSet')";

// The codecs trust what the linker has checked, so each type of the file meets some bytes.
static void use_linked_types(fuzz_input input) {
  fuzz_try(input, "SELECT pb_describe(name) FROM linked");
  fuzz_try(input, "SELECT pb_error(data, '.' || type.name), pb_to_text(data, '.' || type.name),"
                  " pb_to_json(data, '.' || type.name, 'defaults')"
                  " FROM (SELECT x'' AS data UNION ALL SELECT x'08010a0012001a020801200128ff01')"
                  " JOIN pb_types AS type JOIN linked ON type.file = linked.name"
                  " WHERE kind = 'message' AND pb_valid(data, '.' || type.name)");
}

void fuzz_one(fuzz_input input) {
  enum { INPUTS_PER_CONNECTION = 50 }; // so that files also replace, import and clash with one another
  static unsigned linked_inputs;
  fuzz_try(input, "CREATE TEMP TABLE IF NOT EXISTS linked(name, descriptors)");
  if (!fuzz_try(input,
                "REPLACE INTO linked(rowid, name) VALUES (1, pb_register(CASE substr(?1, 1, 1) WHEN x'0a' THEN ?1"
                " ELSE pb_from_text(?2, '.google.protobuf.FileDescriptorSet') END))"))
    return;
  fuzz_require(input, "SELECT length(pb_descriptors(name)) FROM linked");
  fuzz_try(input, "UPDATE linked SET descriptors = pb_descriptors(name)");
  use_linked_types(input);
  fuzz_require(input, "SELECT pb_register(descriptors) IS NOT NULL FROM linked");
  fuzz_require(input, "SELECT pb_descriptors(name) = descriptors FROM linked");
  if (++linked_inputs % INPUTS_PER_CONNECTION == 0) fuzz_reconnect();
}
