# What the tests of edits share: the sample types, and tables whose messages are written in Protoscope.
connect
add_samples
register more.proto {syntax = "proto3"; package more;
  import "google/protobuf/any.proto"; import "google/protobuf/wrappers.proto";
  message More {
    repeated google.protobuf.Any anys = 1; map<string, google.protobuf.Any> named = 2; repeated bytes parcels = 3;
    google.protobuf.BytesValue boxed = 4; google.protobuf.StringValue label = 5; map<string, int32> counts = 6;
    map<int32, bytes> blobs = 7;
  }}

proc scoped {text} {hex [db onecolumn {SELECT pb_from_protoscope($text)}]}

# A row is `name type before arguments after`, and checks the bytes that `function(before, type, arguments)` gives.
proc edits {function table} {
  foreach {name type before arguments after} [rows 5 $table] {
    check $function-$name "SELECT ${function}(x'[scoped $before]', '$type', $arguments)" ok X'[scoped $after]'
  }
}

# `depth` levels of Kinds.child around `core`.
proc nested {depth {core ""}} {
  for {} {$depth > 0} {incr depth -1} {set core [len_field 18 $core]}
  return $core
}
