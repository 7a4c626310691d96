# Tables of sources that are compiled as t.proto, and the files that they may import.
source [file dirname [info script]]/../compiler/compiled.tcl

foreach {name source} {
  old.proto {syntax = "proto2"; package d;
    enum Closed { C = 0; } message Ext { extensions 10 to 20; } extend Ext { optional int32 taken = 10; }}
  public.proto {import public "old.proto";}
  outer.proto {import public "public.proto";}
  private.proto {import "old.proto";}
  lite.proto {option optimize_for = LITE_RUNTIME;}
  local.proto {edition = "2024"; package e;
    local message Hidden { extensions 1; export message Shown {} } message Top { enum Kind { A = 0; } }}
  options.proto {syntax = "proto2"; package o; import "google/protobuf/descriptor.proto";
    enum Kind { KEPT = 0; GONE = 1 [feature_support = { edition_removed: EDITION_2024 removal_error: "use KEPT" }]; }
    message Rule {
      optional int32 a = 1; repeated Rule list = 2; repeated Kind kinds = 3 [packed = true];
      optional int32 gone = 4 [feature_support = { edition_removed: EDITION_2024 removal_error: "use a" }];
      optional int32 on_enum = 5 [targets = TARGET_TYPE_ENUM];
      optional int32 draft = 6 [retention = RETENTION_SOURCE];
      oneof choice { Rule left = 7; int32 right = 8; }
    }
    message Needs { required int32 a = 1; optional int32 b = 2; }
    extend google.protobuf.FileOptions {
      optional int32 number = 5000; optional Rule rule = 5001; optional Needs needs = 5002; repeated Kind kinds = 5003;
      optional int32 late = 5004 [feature_support = { edition_introduced: EDITION_2024 }];
      optional int32 draft = 5005 [retention = RETENTION_SOURCE]; repeated int32 run = 5006 [packed = true];
    }}
} {register $name $source}

# A row is a name and a source, which takes the place of the @ in `frame`.
proc allows {prefix frame table} {
  foreach {name source} [rows 2 $table] {
    test $prefix-$name $source -body [list first_line_of_error [string map [list @ $source] $frame]] \
      -result "it compiles"
  }
}
