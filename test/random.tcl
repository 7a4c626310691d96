# Random schemas and messages for property tests. Source it after harness.tcl, whose `seed` decides all that follows.
#
#   set schema [random_schema p7]                  ;# proto2, proto3 or edition 2023, in the package p7
#   register p7.proto [dict get $schema source]
#   set type [dict get $schema root]               ;# p7.M0
#   set message [random_message $schema $type]
#   canonical_hex $schema $type $message           ;# what pb_canonical must give
#   scrambled_hex $schema $type $message           ;# the same message, as a careless writer might encode it
#   message_text $schema $type $message            ;# the same in the text format
#   message_leaves $schema $type $message          ;# each scalar's path, and its value as `query` prints it
#
# `dict get $schema types $type` is a list of fields in number order. A field is a dict:
#   name       as a path has it: f3, or (p7.x100) for an extension
#   text_name  as the text format has it
#   number
#   kind       a scalar type, enum, message or group
#   label      implicit (no presence), optional, repeated or map
#   packed     0 or 1
#   type       the full name of its message, or empty
#   key        the kind of a map's key, or empty
#   oneof      its oneof's name, or empty
#
# A message is a dict from field numbers to values. Integers, bools and enums are numbers, reals are decimals, strings
# and bytes are hex, a repeated field is a list, and a map is a dict.

namespace eval generator {
  namespace export random_schema random_message canonical_hex scrambled_hex message_text message_leaves

  variable integers {int32 int64 uint32 uint64 sint32 sint64 fixed32 fixed64 sfixed32 sfixed64}
  variable scalars [concat $integers {bool float double string string bytes enum enum}]
  variable enum_values {0 ZERO 1 ONE 7 SEVEN 300 MANY -2 MINUS}
  variable message_count 3
}

proc generator::one_in {count} {expr {[random $count] == 0}}

proc generator::shuffle {list} {
  lmap pair [lsort -integer -index 0 [lmap item $list {list [random 1000000] $item}]] {lindex $pair 1}
}

proc generator::is_message {kind} {expr {$kind in {message group}}}
proc generator::is_numeric {kind} {expr {$kind ni {string bytes message group}}}

# ---- Schemas

proc generator::random_field {package syntax number labels} {
  variable scalars
  variable integers
  variable message_count
  set label [random_choice $labels]
  set kind [expr {[one_in 4] ? "message" : [random_choice $scalars]}]
  set field [dict create name f$number text_name f$number number $number packed 0 type {} key {} oneof {}]
  if {$label eq "oneof"} {
    dict set field oneof o[random 2]
    set label optional
  }
  if {$label eq "implicit" && ($syntax eq "proto2" || $kind eq "message")} {set label optional}
  if {$label eq "map"} {dict set field key [random_choice [concat $integers {bool string string string}]]}
  if {$label eq "repeated" && [is_numeric $kind]} {dict set field packed [random 2]}
  if {$kind eq "message"} {
    dict set field type $package.M[random $message_count]
    if {$syntax eq "2023" && $label ne "map" && [one_in 2]} {set kind group}
  }
  dict merge $field [dict create kind $kind label $label]
}

proc generator::declaration {syntax field} {
  dict with field {}
  set shown [expr {$kind eq "enum" ? "E" : [is_message $kind] ? ".$type" : $kind}]
  set options {}
  if {$label eq "map"} {
    set shown "map<$key, $shown>"
  } elseif {$label eq "repeated" || ($label eq "optional" && $oneof eq "" && $syntax ne "2023")} {
    set shown "$label $shown"
  }
  if {$label eq "repeated" && [is_numeric $kind]} {
    set choices {packed=false packed=true}
    if {$syntax eq "2023"} {set choices [lmap word {EXPANDED PACKED} {string cat features.repeated_field_encoding= $word}]}
    lappend options [lindex $choices $packed]
  }
  if {$syntax eq "2023" && $label eq "implicit"} {lappend options features.field_presence=IMPLICIT}
  if {$kind eq "group"} {lappend options features.message_encoding=DELIMITED}
  if {[llength $options]} {set options " \[[join $options ,]\]"}
  return "$shown $name = $number$options;"
}

proc generator::message_source {syntax name fields} {
  set lines {}
  set oneofs {}
  foreach field [shuffle $fields] {
    set oneof [dict get $field oneof]
    if {$oneof eq ""} {lappend lines [declaration $syntax $field]} {dict lappend oneofs $oneof [declaration $syntax $field]}
  }
  dict for {oneof members} $oneofs {lappend lines "oneof $oneof { [join $members] }"}
  if {$syntax ne "proto3"} {lappend lines "extensions 100 to 199;"}
  return "message $name {\n  [join $lines "\n  "]\n}\n"
}

proc generator::random_schema {package {syntax ""}} {
  variable enum_values
  variable message_count
  if {$syntax eq ""} {set syntax [random_choice {proto2 proto3 2023}]}
  set source "[expr {$syntax eq "2023" ? "edition" : "syntax"}] = \"$syntax\";\npackage $package;\n"
  append source "enum E { [join [lmap {number name} $enum_values {string cat "$name = $number;"}]] }\n"
  for {set index 0} {$index < $message_count} {incr index} {
    set numbers [lrange [shuffle {1 2 3 4 5 6 7 8 9 15 16 17 64 200 2047 2048 300000 536870911}] 0 3+[random 9]]
    set fields [lmap number $numbers {
      random_field $package $syntax $number {implicit implicit optional repeated repeated map oneof oneof}
    }]
    append source [message_source $syntax M$index $fields]
    if {$syntax ne "proto3"} {
      set number [expr {100 + $index}]
      set extension [dict replace [random_field $package $syntax $number {optional repeated}] name x$number]
      append source "extend M$index { [declaration $syntax $extension] }\n"
      lappend fields [dict replace $extension name ($package.x$number) text_name "\[$package.x$number\]"]
    }
    dict set types $package.M$index [lsort -command {apply {{a b} {expr {[dict get $a number] - [dict get $b number]}}}} $fields]
  }
  dict create source $source syntax $syntax root $package.M0 types $types
}

# ---- Messages

proc generator::random_integer {kind} {
  set bits [expr {[string match *64 $kind] ? 64 : 32}]
  set lowest [expr {[regexp {^(u|f)} $kind] ? 0 : -(1 << $bits - 1)}]
  set highest [expr {$lowest + (1 << $bits) - 1}]
  set magnitude [random [expr {1 << [random $bits]}]]
  random_choice [list 0 1 $lowest $highest $magnitude $magnitude [expr {$lowest ? -$magnitude : $highest - $magnitude}]]
}

proc generator::random_string {} {
  set pieces {61 62 5A 20 37 22 27 5C 0A 09 01 7F 23 C3A9 E4B896 F09F9982 706C61696E20776F72647320}
  set hex ""
  for {set count [random_choice {0 1 2 3 6 40}]} {$count > 0} {incr count -1} {append hex [random_choice $pieces]}
  return $hex
}

proc generator::random_scalar {kind} {
  variable enum_values
  switch $kind {
    bool {random 2}
    enum {random_choice [dict keys $enum_values]}
    float - double {random_choice [list 0.0 0.1 -2.5 1e+20 1.5e-7 [random 10000].25 -[random 1000].5]}
    string {random_string}
    bytes {random_hex [random_choice {0 1 3 20}]}
    default {random_integer $kind}
  }
}

proc generator::random_value {schema field depth} {
  if {![is_message [dict get $field kind]]} {return [random_scalar [dict get $field kind]]}
  random_message $schema [dict get $field type] [expr {$depth - 1}]
}

proc generator::is_zero {kind value} {expr {[is_numeric $kind] ? $value == 0 : $value eq ""}}

# `depth` is how many levels of messages may lie below this one.
proc generator::random_message {schema type {depth 2}} {
  set message {}
  set oneofs_set {}
  foreach field [shuffle [dict get $schema types $type]] {
    set kind [dict get $field kind]
    set oneof [dict get $field oneof]
    if {[one_in 3] || ($depth <= 0 && [is_message $kind]) || $oneof in $oneofs_set} continue
    if {$oneof ne ""} {lappend oneofs_set $oneof}
    set label [dict get $field label]
    set value {}
    if {$label in {repeated map}} {
      for {set count [random 3]} {$count >= 0} {incr count -1} {
        set element [random_value $schema $field $depth]
        if {$label eq "map"} {dict set value [random_scalar [dict get $field key]] $element} {lappend value $element}
      }
    } else {
      set value [random_value $schema $field $depth]
      if {$label eq "implicit" && [is_zero $kind $value]} continue
    }
    dict set message [dict get $field number] $value
  }
  return $message
}

# The fields that a message has, each followed by its value, in number order.
proc generator::present {schema type message} {
  concat {*}[lmap field [dict get $schema types $type] {
    if {![dict exists $message [dict get $field number]]} continue
    list $field [dict get $message [dict get $field number]]
  }]
}

proc generator::entry_fields {field} {
  list [dict create number 1 kind [dict get $field key] text_name key] [dict replace $field number 2 text_name value]
}

proc generator::sorted_keys {field map} {
  if {[dict get $field key] eq "string"} {return [lsort [dict keys $map]]}
  lsort -command {apply {{a b} {expr {($a > $b) - ($a < $b)}}}} [dict keys $map]
}

# ---- Encodings

proc generator::payload {kind value} {
  switch $kind {
    sint32 - sint64 {list 0 [varint [zigzag $value]]}
    fixed32 - sfixed32 {list 5 [hex [binary format i $value]]}
    fixed64 - sfixed64 {list 1 [hex [binary format w $value]]}
    float {list 5 [hex [binary format r $value]]}
    double {list 1 [hex [binary format q $value]]}
    default {list 0 [varint $value]}
  }
}

# `value` is the hex of a message's body, or a scalar.
proc generator::record {field value} {
  set number [dict get $field number]
  set kind [dict get $field kind]
  if {$kind eq "group"} {return [group_field $number $value]}
  if {![is_numeric $kind]} {return [len_field $number $value]}
  lassign [payload $kind $value] wire_type hex
  return [tag $number $wire_type]$hex
}

proc generator::packed_run {field values} {
  len_field [dict get $field number] {*}[lmap value $values {lindex [payload [dict get $field kind] $value] 1}]
}

proc generator::canonical_record {schema field value} {
  if {[is_message [dict get $field kind]]} {set value [canonical_hex $schema [dict get $field type] $value]}
  record $field $value
}

proc generator::canonical_hex {schema type message} {
  set hex ""
  foreach {field value} [present $schema $type $message] {
    if {[dict get $field label] eq "map"} {
      lassign [entry_fields $field] key_field value_field
      foreach key [sorted_keys $field $value] {
        append hex [len_field [dict get $field number] [record $key_field $key] \
                      [canonical_record $schema $value_field [dict get $value $key]]]
      }
    } elseif {[dict get $field packed]} {
      append hex [packed_run $field $value]
    } else {
      if {[dict get $field label] ne "repeated"} {set value [list $value]}
      foreach element $value {append hex [canonical_record $schema $field $element]}
    }
  }
  return $hex
}

# Merges lists at random, keeping the order within each.
proc generator::interleave {lists} {
  set turns {}
  foreach list $lists {
    set index [incr count]
    set queues($index) $list
    lappend turns {*}[lrepeat [llength $list] $index]
  }
  lmap index [shuffle $turns] {
    set queues($index) [lassign $queues($index) item]
    set item
  }
}

proc generator::scrambled_record {schema field value} {
  if {[is_message [dict get $field kind]]} {set value [scrambled_hex $schema [dict get $field type] $value]}
  record $field $value
}

# A scalar may follow one that it overrides, and a message may come in two pieces.
proc generator::scrambled_singular {schema field value} {
  set kind [dict get $field kind]
  if {[one_in 2]} {return [list [scrambled_record $schema $field $value]]}
  if {![is_message $kind]} {return [list [record $field [random_scalar $kind]] [record $field $value]]}
  set records [scrambled_records $schema [dict get $field type] $value]
  set cut [random [expr {[llength $records] + 1}]]
  list [record $field [join [lrange $records 0 $cut-1] ""]] [record $field [join [lrange $records $cut end] ""]]
}

# Numbers come singly and in packed runs, some of them empty.
proc generator::scrambled_list {schema field values} {
  set records {}
  while {[llength $values]} {
    if {[is_numeric [dict get $field kind]] && [one_in 2]} {
      set count [random 3]
      lappend records [packed_run $field [lrange $values 0 $count-1]]
    } else {
      set count 1
      lappend records [scrambled_record $schema $field [lindex $values 0]]
    }
    set values [lrange $values $count end]
  }
  return $records
}

# An entry may follow one with the same key, have its value first, and leave out a zero key.
proc generator::scrambled_map {schema field map} {
  lassign [entry_fields $field] key_field value_field
  set number [dict get $field number]
  interleave [lmap {key value} $map {
    set keys [list [record $key_field $key]]
    if {[is_zero [dict get $field key] $key] && [one_in 2]} {set keys {}}
    set entries [list [len_field $number {*}[interleave [list $keys [scrambled_singular $schema $value_field $value]]]]]
    set loser [len_field $number {*}$keys [scrambled_record $schema $value_field [random_value $schema $field 1]]]
    if {[one_in 3]} {linsert $entries 0 $loser} {set entries}
  }]
}

proc generator::scrambled_records {schema type message} {
  set fields [dict get $schema types $type]
  set lists [lmap {field value} [present $schema $type $message] {
    switch [dict get $field label] {
      map {set records [scrambled_map $schema $field $value]}
      repeated {set records [scrambled_list $schema $field $value]}
      default {set records [scrambled_singular $schema $field $value]}
    }
    set rival [random_choice $fields]
    if {[dict get $field oneof] ne "" && [dict get $rival oneof] eq [dict get $field oneof] && $rival ne $field} {
      set records [linsert $records 0 [scrambled_record $schema $rival [random_value $schema $rival 1]]]
    }
    set records
  }]
  foreach field $fields {
    if {[dict get $field label] ne "implicit" || [dict exists $message [dict get $field number]] || [one_in 2]} continue
    lappend lists [scrambled_singular $schema $field [expr {[is_numeric [dict get $field kind]] ? 0 : ""}]]
  }
  interleave $lists
}

# Fields are shuffled, split, repacked, and preceded by values that they override. It has no unknown fields.
proc generator::scrambled_hex {schema type message} {join [scrambled_records $schema $type $message] ""}

# ---- Text

proc generator::value_text {schema field value} {
  variable enum_values
  switch [dict get $field kind] {
    message - group {return "{ [message_text $schema [dict get $field type] $value] }"}
    string - bytes {return \"[regsub -all .. $value {\\x&}]\"}
    enum {dict get $enum_values $value}
    bool {lindex {false true} $value}
    default {return $value}
  }
}

proc generator::message_text {schema type message} {
  join [lmap {field value} [present $schema $type $message] {
    if {[dict get $field label] eq "map"} {
      lassign [entry_fields $field] key_field value_field
      set texts [lmap {key element} $value {
        string cat "{ key: [value_text $schema $key_field $key] value: [value_text $schema $value_field $element] }"
      }]
    } else {
      if {[dict get $field label] ne "repeated"} {set value [list $value]}
      set texts [lmap element $value {value_text $schema $field $element}]
    }
    set name [dict get $field text_name]
    if {[dict get $field label] in {repeated map} && [one_in 2]} {set texts [list "\[[join $texts ", "]\]"]}
    join [lmap text $texts {string cat $name ": " $text}]
  }]
}

# ---- Paths

proc generator::decoded {hex} {encoding convertfrom utf-8 [unhex $hex]}

proc generator::key_step {kind key} {
  if {$kind eq "bool"} {return [lindex {false true} $key]}
  if {$kind ne "string"} {return $key}
  return \"[string map {\\ \\\\ \" \\\" \n \\n \t \\t \x01 \\u0001} [decoded $key]]\"
}

proc generator::value_leaves {schema field value path} {
  variable enum_values
  switch [dict get $field kind] {
    message - group {message_leaves $schema [dict get $field type] $value $path.}
    string {list $path [decoded $value]}
    bytes {list $path X'$value'}
    enum {list $path [dict get $enum_values $value]}
    default {list $path $value}
  }
}

proc generator::message_leaves {schema type message {prefix ""}} {
  set leaves {}
  foreach {field value} [present $schema $type $message] {
    set path $prefix[dict get $field name]
    set index -1
    switch [dict get $field label] {
      map {set steps [concat {*}[lmap {key element} $value {list "\[[key_step [dict get $field key] $key]\]" $element}]]}
      repeated {set steps [concat {*}[lmap element $value {list "\[[incr index]\]" $element}]]}
      default {set steps [list "" $value]}
    }
    foreach {step element} $steps {lappend leaves {*}[value_leaves $schema $field $element $path$step]}
  }
  return $leaves
}

namespace import generator::*
