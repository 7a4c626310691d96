# Reads the manual, README.md and docs/*.md, for the tests that hold it to the product.

proc manual_pages {} {
  lsort [concat [glob -nocomplain -directory $::root README.md] [glob -nocomplain -directory $::root docs/*.md]]
}

# The steps of an SQL script, each a list: its line number, a statement or dot command, and the `-->` lines after it.
proc script_steps {script {first_line 1}} {
  set steps {}
  set pending ""
  set number [expr {$first_line - 1}]
  foreach line [split $script \n] {
    incr number
    if {[regexp {^--> ?(.*)} $line -> answer]} {
      if {$pending ne "" || $steps eq ""} {error "line $number: this answer follows no complete statement"}
      lset steps end 2 end+1 $answer
    } elseif {$pending ne "" || ![regexp {^\s*(--|$)} $line]} {
      if {$pending eq ""} {set start $number}
      append pending $line \n
      if {[string match .* $pending] || [db complete $pending]} {
        lappend steps [list $start [string trim $pending] {}]
        set pending ""
      }
    }
  }
  if {$pending ne ""} {error "line $start: this statement has no end"}
  return $steps
}

# The steps of all the ```sql blocks in Markdown text.
proc example_steps {markdown} {
  set steps {}
  foreach {whole body} [regexp -all -inline -indices -lineanchor {^```sql\n(.*?)^```$} $markdown] {
    set first_line [llength [split [string range $markdown 0 [lindex $body 0]-1] \n]]
    lappend steps {*}[script_steps [string range $markdown {*}$body] $first_line]
  }
  return $steps
}

# Splits Markdown text before each heading of level 1 to 3.
proc sections {markdown} {
  set sections [list ""]
  set is_code 0
  foreach line [split $markdown \n] {
    if {[string match ```* $line]} {set is_code [expr {!$is_code}]}
    if {!$is_code && [regexp {^#{1,3} } $line]} {lappend sections ""}
    lset sections end [lindex $sections end]$line\n
  }
  return $sections
}
