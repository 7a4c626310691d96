# Connects, registers the sample schemas, and defines the tables of cases that the JSON tests use.
source [file dirname [info script]]/../harness.tcl
connect
foreach name {kinds legacy} {register $name.proto [read_text $root/test/samples/$name.proto]}
register extra.proto {
  syntax = "proto3";
  import "google/protobuf/any.proto";
  import "google/protobuf/struct.proto";
  import "google/protobuf/empty.proto";
  message Extra {
    repeated double doubles = 1;
    repeated float floats = 2;
    repeated bytes blobs = 3;
    map<uint64, bytes> by_id = 4;
    optional google.protobuf.NullValue nothing = 5;
    repeated google.protobuf.Value values = 6;
    int32 odd = 7 [json_name = "a \"b\"\n"];
    int32 a_name_that_is_longer_than_any_block_of_bytes = 8;
    google.protobuf.Empty empty = 9;
    repeated google.protobuf.Any anys = 10;
  }
}

# Rows of `name type options hex json`, where Tcl's substitutions apply to the hex. `direction` is print, parse or both.
proc mappings {direction prefix table} {
  foreach {name type options hex json} [rows 5 $table] {
    set hex [string map {" " "" \n ""} [uplevel #0 [list subst $hex]]]
    set literal '[string map {' ''} $json]'
    if {$direction ne "parse"} {check print-$prefix-$name "SELECT pb_to_json(X'$hex', '$type', '$options')" ok $json}
    if {$direction ne "print"} {
      check parse-$prefix-$name "SELECT hex(pb_from_json($literal, '$type', '$options'))" ok $hex
    }
  }
}

# Rows of `name type hex message`.
proc print_errors {prefix table} {
  foreach {name type hex message} [rows 4 $table] {
    set hex [string map {" " ""} [uplevel #0 [list subst $hex]]]
    check print-$prefix-$name "SELECT pb_to_json(X'$hex', '$type')" error $message
  }
}

# Rows of `name type json message`.
proc parse_errors {prefix table {options ""}} {
  foreach {name type json message} [rows 4 $table] {
    check parse-$prefix-$name "SELECT pb_from_json('[string map {' ''} $json]', '$type', '$options')" error $message
  }
}
