# Tables of .proto sources. Each row's source takes the place of the @ in a frame, and is compiled as t.proto.
source [file dirname [info script]]/../harness.tcl
connect

set part_types {
  {}                       FileDescriptorProto
  options                  FileOptions
  message_type[0]          DescriptorProto
  message_type[0].field[0] FieldDescriptorProto
  enum_type[0]             EnumDescriptorProto
  service[0]               ServiceDescriptorProto
}

# A part of the file's descriptor, as one line of text format. What nearly every field has is left out.
proc compiled {source part} {
  register t.proto $source
  set path [string trimright "file\[-1\].$part" .]
  set type google.protobuf.[dict get $::part_types $part]
  set text [query {SELECT pb_to_text(pb_canonical(pb_extract(pb_descriptors('t.proto'), 'FileDescriptorSet', $path), $type),
                                     $type, 'protoc')}]
  regsub -all {\s*\n\s*} [string trim $text] " " text
  if {![string match *json_name* $source]} {regsub -all { json_name: "\w+"} $text "" text}
  regsub -all {^name: "t.proto" ?| label: LABEL_OPTIONAL} $text ""
}

# A row is a name, a source, and that `part` of the descriptor as protoc 35.1 writes it.
proc accepts {prefix frame part table} {
  foreach {name source expected} [rows 3 $table] {
    test $prefix-$name $source -body [list compiled [string map [list @ $source] $frame] $part] \
      -result [regsub -all {\s*\n\s*} $expected " "]
  }
}

proc first_line_of_error {source} {
  if {![catch {register t.proto $source} message]} {return "it compiles"}
  lindex [split [harness::from_sqlite $message] \n] 0
}

# A row is a name, a source, and the first line of the error after "t.proto:".
proc refuses {prefix frame table} {
  foreach {name source expected} [rows 3 $table] {
    test $prefix-$name $source -body [list first_line_of_error [string map [list @ $source] $frame]] \
      -result t.proto:$expected
  }
}
