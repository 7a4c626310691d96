# What every test file shares. A file looks like this, and test/run.tcl finds it by itself:
#
#   source [file dirname [info script]]/../harness.tcl
#   connect
#   register stock.proto {syntax = "proto3"; message Stock { sint32 change = 1; }}
#   cases extract {
#     zigzag-negative   {SELECT pb_extract(x'0805', 'Stock', 'change')}  ok     -3
#     truncated-varint  {SELECT pb_extract(x'0880', 'Stock', 'change')}  error  {byte 1: varint is cut short}
#   }
#   finish
#
# tcltest's `test` is there for what does not fit a table. Each file runs in a process of its own, and starts in an
# empty folder that is removed afterwards. $root is the top of the source tree.

package require tcltest
package require sqlite3
namespace import tcltest::test
tcltest::configure {*}$argv

set root [file dirname [file dirname [file normalize [info script]]]]

namespace eval harness {
  variable connections {}
  variable folders 0
  variable random_state 1
}

# ---- Connections

# Opens the connection `name` with pbext loaded, in place of any earlier one of that name. `args` go to Tcl's sqlite3
# command, as in `connect reader log.db -readonly 1`. As in the sqlite3 shell, SQL has readfile() and writefile().
proc connect {{name db} {file :memory:} args} {
  sqlite3 $name $file {*}$args
  lappend harness::connections $name
  $name nullvalue NULL
  $name enable_load_extension 1
  $name eval {SELECT load_extension($::env(PBEXT_LIBRARY))}
  $name function readfile -argcount 1 -returntype blob read_file
  $name function writefile -argcount 2 -returntype integer harness::write_value
}

# Runs SQL and returns what it gives: a line for each row, columns joined by |, NULL as NULL, BLOBs as X'0A'.
# The SQL can bind the caller's variables, as $name or (for a BLOB) @name.
proc query {sql {connection db}} {
  set harness::rows {}
  set harness::cells {}
  set command [list $connection eval [harness::to_sqlite " $sql"] ::harness::row harness::end_row]
  if {[catch {uplevel 1 $command} message]} {error [harness::from_sqlite $message]}
  join $harness::rows \n
}

proc register {name source {connection db}} {
  set source [harness::to_sqlite $source]
  $connection eval {SELECT pb_register($name, $source)}
}

# Registers the schemas of test/samples and makes its table `samples`.
proc add_samples {{connection db}} {
  foreach name {kinds.proto legacy.proto} {register $name [read_text $::root/test/samples/$name] $connection}
  query [read_text $::root/test/samples/samples.sql] $connection
}

# The names of the functions, tables and collations that pbext has added to the connection `db`.
proc pbext_names {} {
  db eval {
    SELECT name FROM (SELECT name FROM pragma_function_list UNION SELECT name FROM pragma_module_list
                      UNION SELECT name FROM pragma_collation_list)
    WHERE name = 'pb' OR name GLOB 'pb_*'
  }
}

# Runs the sqlite3 shell with pbext loaded and `script` as its input. Returns its output, or fails with it.
proc shell {script {file :memory:}} {exec {*}[shell_command $file] << $script 2>@1}

proc shell_command {file} {
  list env LD_PRELOAD=$harness::preload sqlite3 -bail -cmd ".load '$::env(PBEXT_LIBRARY)'" $file
}

# Runs the program that is built from drivers/NAME.c. Returns its output, or fails with it.
proc driver {name args} {
  set program [file dirname $::env(PBEXT_LIBRARY)]/test/drivers/$name.driver
  exec {*}$harness::emulator $program {*}$args 2>@1
}

# ---- Tables of cases

# Makes a test of each row, `name sql ok|error expected`. A line between rows that starts with # is a comment.
proc cases {prefix table {connection db}} {
  foreach {name sql code expected} [rows 4 $table] {
    uplevel 1 [list check $prefix-$name $sql $code $expected $connection]
  }
}

# One such row. Its SQL binds global variables.
proc check {name sql code expected {connection db}} {
  uplevel #0 [list test $name $sql -body [list query $sql $connection] -returnCodes $code -result $expected]
}

# The words of a table that has `width` words in a row, without its comment lines.
proc rows {width table} {
  set words {}
  set pending ""
  foreach line [split $table \n] {
    if {$pending eq "" && [regexp {^\s*#} $line]} continue
    append pending $line \n
    if {[string is list $pending]} {
      lappend words {*}$pending
      set pending ""
    }
  }
  if {$pending ne "" || [llength $words] % $width} {error "a row of this table does not have $width words"}
  return $words
}

# Ends a file. Closing the connections lets the leak checker see what they kept.
proc finish {} {
  foreach name $harness::connections {catch {$name close}}
  tcltest::temporaryDirectory [enter_temp_folder] ;# or tcltest lists every file that the tests wrote
  tcltest::cleanupTests
}

# ---- Bytes. The builders take and give hex: `len_field 1 [varint_field 2 150]` is 0A03109601.

proc hex {bytes} {string toupper [binary encode hex $bytes]}
proc unhex {hex} {binary decode hex $hex}
proc text_hex {text} {hex [encoding convertto utf-8 $text]}

proc varint {value} {
  set value [expr {$value & 0xffffffffffffffff}]
  for {set hex ""} {$value > 127} {set value [expr {$value >> 7}]} {
    append hex [format %02X [expr {$value & 127 | 128}]]
  }
  append hex [format %02X $value]
}
proc zigzag {value} {expr {$value < 0 ? -2 * $value - 1 : 2 * $value}}
proc tag {number wire_type} {varint [expr {$number << 3 | $wire_type}]}

proc varint_field {number value} {return [tag $number 0][varint $value]}
proc fixed64_field {number value} {return [tag $number 1][hex [binary format w $value]]}
proc double_field {number value} {return [tag $number 1][hex [binary format q $value]]}
proc fixed32_field {number value} {return [tag $number 5][hex [binary format i $value]]}
proc float_field {number value} {return [tag $number 5][hex [binary format r $value]]}
proc string_field {number text} {len_field $number [text_hex $text]}
proc group_field {number args} {return [tag $number 3][join $args ""][tag $number 4]}
proc len_field {number args} {
  set body [join $args ""]
  return [tag $number 2][varint [expr {[string length $body] / 2}]]$body
}

# ---- Files

# Makes a new empty folder, enters it, and returns its path.
proc enter_temp_folder {} {
  set folder [file join $harness::first_folder folder[incr harness::folders]]
  file mkdir $folder
  cd $folder
  return $folder
}

proc read_file {path} {
  set channel [open $path rb]
  try {read $channel} finally {close $channel}
}

# Makes the folders on the way to `path`.
proc write_file {path bytes} {
  file mkdir [file dirname $path]
  set channel [open $path wb]
  try {puts -nonewline $channel $bytes} finally {close $channel}
}

proc read_text {path} {encoding convertfrom utf-8 [read_file $path]}
proc write_text {path text} {write_file $path [encoding convertto utf-8 $text]}

# ---- Random values: SplitMix64, so a seed gives the same values everywhere

proc seed {value} {set harness::random_state $value}

# An integer from 0 to limit - 1. The limit is at most 2**64.
proc random {limit} {
  set mask 0xffffffffffffffff
  set z [set harness::random_state [expr {($harness::random_state + 0x9e3779b97f4a7c15) & $mask}]]
  set z [expr {($z ^ $z >> 30) * 0xbf58476d1ce4e5b9 & $mask}]
  set z [expr {($z ^ $z >> 27) * 0x94d049bb133111eb & $mask}]
  expr {($z ^ $z >> 31) % $limit}
}

proc random_choice {list} {lindex $list [random [llength $list]]}

proc random_hex {byte_count} {
  for {set hex ""} {$byte_count > 0} {incr byte_count -1} {append hex [format %02X [random 256]]}
  return $hex
}

# ---- Internals

# Tcl 8 keeps a character above U+FFFF as a surrogate pair, and its sqlite3 package passes strings on unconverted.
if {[package vsatisfies [info tclversion] 9]} {
  proc harness::to_sqlite {text} {return $text}
  proc harness::from_sqlite {text} {return $text}
} else {
  proc harness::to_sqlite {text} {encoding convertfrom identity [encoding convertto utf-8 $text]}
  proc harness::from_sqlite {text} {encoding convertfrom utf-8 [encoding convertto identity $text]}
}

proc harness::is_blob {value} {string match {value is a bytearray*} [tcl::unsupported::representation $value]}

proc harness::write_value {path value} {
  if {![is_blob $value]} {set value [encoding convertto utf-8 [from_sqlite $value]]}
  write_file $path $value
  string length $value
}

# Cells are collected as SQLite stores them in the array, because two columns may have one name.
proc harness::add_cell {array column operation} {
  variable row
  variable cells
  if {$column eq "*"} return
  if {[is_blob $row($column)]} {lappend cells X'[hex $row($column)]'} {lappend cells [from_sqlite $row($column)]}
}
trace add variable harness::row write harness::add_cell

proc harness::end_row {} {
  variable cells
  variable rows
  lappend rows [join $cells |]
  set cells {}
}

set harness::first_folder [pwd]

# A sanitizer's runtime is only for programs that load pbext.
set harness::preload [expr {[info exists env(LD_PRELOAD)] ? $env(LD_PRELOAD) : ""}]
unset -nocomplain env(LD_PRELOAD)

# What starts a program that was built for another processor.
set harness::emulator [expr {[info exists env(TEST_EMULATOR)] ? $env(TEST_EMULATOR) : ""}]
