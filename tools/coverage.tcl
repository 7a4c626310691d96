# Sums up gcov's annotated sources, read from standard input, for each file in src/.
#
# usage: gcov --stdout -b -c FILE... | tclsh tools/coverage.tcl FILE_FOR_WHAT_WAS_MISSED
#
# A header comes once for each file that includes it. Its line or branch counts as reached if any of them reached it.

proc record {kind key was_reached} {
  upvar #0 $kind table
  if {![dict exists $table $::file $key] || $was_reached} {dict set table $::file $key $was_reached}
}

proc tally {table files} {
  lassign {0 0} reached total
  foreach file $files {
    if {![dict exists $table $file]} continue
    foreach was_reached [dict values [dict get $table $file]] {
      incr reached $was_reached
      incr total
    }
  }
  if {!$total} {return [format %20s -]}
  format "%5.1f%% %13s" [expr {100.0 * $reached / $total}] $reached/$total
}

proc print_row {title files} {puts [format "%-36s %s   %s" $title [tally $::lines $files] [tally $::branches $files]]}

proc write_missed {path files} {
  set channel [open $path w]
  foreach file $files {
    dict for {number was_reached} [dict get $::lines $file] {
      set what [expr {!$was_reached ? "line" : [has_missed_branch $file $number] ? "branch" : ""}]
      if {$what ne ""} {puts $channel "$file:$number: $what: $::text($file,$number)"}
    }
  }
  close $channel
}

proc has_missed_branch {file number} {
  expr {[dict exists $::branches $file] && 0 in [dict values [dict filter [dict get $::branches $file] key $number,*]]}
}

lassign {} lines branches file
while {[gets stdin line] >= 0} {
  if {[regexp {^ *-: *0:Source:(?:\./)?(.*)} $line -> file] || ![string match src/* $file]} continue
  if {[regexp {^ *(\d+\*?|#####|=====): *(\d+): *(.*)} $line -> count number source]} {
    set text($file,$number) $source
    record lines $number [string match {[0-9]*} $count]
  } elseif {[regexp {^branch +(\d+) } $line -> index]} {
    record branches $number,$index [regexp {taken [1-9]} $line]
  }
}

set files [lsort [dict keys $lines]]
puts [format "%-36s %20s   %20s" "" lines branches]
foreach file $files {print_row $file [list $file]}
print_row total $files
write_missed [lindex $argv 0] $files
