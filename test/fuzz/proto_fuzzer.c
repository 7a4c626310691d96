// .proto text. An error names its place. What compiles gives descriptors that link, and text that compiles to the same.
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

const char fuzz_seeds[] =
    "CREATE TEMP TABLE compiled(descriptors, text);"
    "SELECT replace(pb_describe(name), 'package ', 'package seed.') FROM pb_files"
    " WHERE name NOT LIKE '%descriptor.proto' UNION ALL VALUES"
    " ('syntax = \"proto2\"; package p; import \"google/protobuf/descriptor.proto\";"
    "   import public \"google/protobuf/any.proto\"; /* a */ // b\n"
    "   message R { optional R r = 1; repeated sint32 n = 2 [packed = true]; optional float f = 3 [default = -1e3];"
    "     optional google.protobuf.Any any = 4; optional group G = 5 { required bytes b = 1 [default = \"\\x00\"]; }"
    "     map<string, E> m = 6; extensions 10 to max; reserved 7 to 8; reserved \"old\"; }"
    "   enum E { option allow_alias = true; A = 0; B = 0; C = -1 [deprecated = true]; }"
    "   extend R { optional E e = 10; } extend google.protobuf.FileOptions { optional R r = 5000; }"
    "   option (r) = { n: [1, 2] any { [type.googleapis.com/p.R] { [p.e]: C } } G { b: \"x\" } };"
    "   option (r).r.(e) = A; service S { rpc Get(stream R) returns (.p.R) { option deprecated = true; } }'),"
    " ('syntax = \"proto3\"; message M { optional int32 a = 1 [json_name = \"b\"]; oneof o { M m = 2; } }'),"
    " ('edition = \"2024\"; import option \"google/protobuf/cpp_features.proto\";"
    "   option features.field_presence = IMPLICIT; export message M { local enum E { E_A = 0; } reserved old;"
    "     map<int32, string> m = 1 [features.utf8_validation = NONE];"
    "     string s = 2 [features.(pb.cpp).string_type = CORD]; M n = 3 [features.message_encoding = DELIMITED]; }')";

static void require_place_in_error(void) {
  const char *message = sqlite3_errmsg(fuzz_db());
  unsigned line, column;
  if (sscanf(message, "fuzz.proto:%u:%u: ", &line, &column) == 2) return;
  fprintf(stderr, "an error without a place: %s\n", message);
  abort();
}

void fuzz_one(fuzz_input input) {
  // The comment keeps the input from being taken for a descriptor set.
  if (!fuzz_try(input, "SELECT pb_register('fuzz.proto', '/**/' || ?2)")) {
    require_place_in_error();
    return;
  }
  fuzz_require(input, "SELECT pb_valid(pb_descriptors('fuzz.proto'))");
  fuzz_try(input, "REPLACE INTO compiled(rowid, descriptors, text)"
                  " VALUES (1, pb_descriptors('fuzz.proto'), pb_describe('fuzz.proto'))");
  fuzz_require(input, "SELECT pb_register('fuzz.proto', text) IS NOT NULL FROM compiled");
  fuzz_require(input, "SELECT pb_canonical(pb_descriptors('fuzz.proto'), '.google.protobuf.FileDescriptorSet') ="
                      " pb_canonical(descriptors, '.google.protobuf.FileDescriptorSet') FROM compiled");
  fuzz_require(input, "SELECT pb_register(descriptors) IS NOT NULL FROM compiled");
}
