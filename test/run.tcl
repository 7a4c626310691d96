# Runs test files, each in a process and an empty folder of its own, and ends with "N passed, N failed".
#
# usage: PBEXT_LIBRARY=build/pbext.so tclsh test/run.tcl [FILE_OR_FOLDER...] [-match PATTERN]
#
# Without files it runs test/*/*.test. Options go to tcltest. $TEST_JOBS files run at once (2 by default).

set root [file dirname [file dirname [file normalize [info script]]]]

proc environment {name default} {expr {[info exists ::env($name)] ? $::env($name) : $default}}

proc find_files {names} {
  if {$names eq ""} {return [lsort [glob -directory $::root test/*/*.test]]}
  concat {*}[lmap name $names {
    set path [file normalize [expr {[file isfile $name] ? $name : [file join $::root $name]}]]
    expr {[file isdirectory $path] ? [lsort [glob -directory $path *.test]] : [list $path]}
  }]
}

# A library built with AddressSanitizer loads only into a program that started with its runtime.
proc prepare_sanitizers {} {
  if {[catch {exec ldd $::env(PBEXT_LIBRARY)} libraries]} return
  if {![regexp {=> (\S*/libasan\.so\S*)} $libraries -> runtime]} return
  set ::env(LD_PRELOAD) $runtime
  set ::env(ASAN_OPTIONS) detect_leaks=1:allocator_may_return_null=1:[environment ASAN_OPTIONS ""]
  set ::env(UBSAN_OPTIONS) halt_on_error=1:print_stacktrace=1:[environment UBSAN_OPTIONS ""]
}

proc start {path} {
  set folder [file join $::scratch [incr ::started]]
  file mkdir $folder
  cd $folder
  set tclsh [environment TEST_TCLSH [list [info nameofexecutable]]]
  set channel [open |[list {*}$tclsh -encoding utf-8 $path {*}$::options 2>@1]]
  fconfigure $channel -blocking 0 -translation binary
  fileevent $channel readable [list collect $channel $path]
  incr ::running
}

proc collect {channel path} {
  append ::output($path) [read $channel]
  if {![eof $channel]} return
  fconfigure $channel -blocking 1
  set ending [expr {[catch {close $channel} reason] ? $reason : ""}]
  report $path $::output($path) $ending
  incr ::running -1
}

# A file that crashes, or stops before its summary, is a failure besides those that it counted.
proc report {path output ending} {
  set summary {[^\n]*\tTotal\t\d+\tPassed\t(\d+)\tSkipped\t(\d+)\tFailed\t(\d+)\n}
  if {![regexp $summary $output -> passed skipped failed]} {
    lassign {0 0 0} passed skipped failed
    if {$ending eq ""} {set ending "stopped before `finish`"}
  }
  if {$ending ne ""} {incr failed}
  set line "[file tail [file dirname $path]]/[file tail $path]: $passed ok"
  if {$skipped} {append line ", $skipped skipped"}
  if {$failed} {append line ", $failed FAILED"}
  if {$ending ne ""} {append line " ($ending)"}
  puts [regsub $summary $output ""]$line
  incr ::total_passed $passed
  incr ::total_failed $failed
}

# An error in `collect`, as when the reader of our output has left, would otherwise leave us waiting for ever.
proc bgerror {message} {
  puts stderr $message
  file delete -force $::scratch
  exit 1
}

set first_option [lsearch -glob [list {*}$argv -] -*]
set options [lrange $argv $first_option end]
set files [lsort -unique [find_files [lrange $argv 0 $first_option-1]]]
set env(PBEXT_LIBRARY) [file normalize [environment PBEXT_LIBRARY pbext.so]]
set scratch [exec mktemp -d [environment TMPDIR /tmp]/pbext-test.XXXXXX]
lassign {0 0 0 0} started running total_passed total_failed
fconfigure stdout -translation binary -buffering line
prepare_sanitizers

foreach path $files {
  while {$running >= [environment TEST_JOBS 2]} {vwait running}
  start $path
}
while {$running} {vwait running}

cd $root
file delete -force $scratch
puts "$total_passed passed, $total_failed failed"
exit [expr {$total_failed > 0 || $total_passed == 0}]
