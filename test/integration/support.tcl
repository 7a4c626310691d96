# What the tests in this folder share. They need more than `make check` may ask for, so tools/check-platforms runs them.
source [file dirname [info script]]/../harness.tcl

# Returns the command's output, and fails only if its exit status says so.
proc run {args} {exec {*}$args 2>@1}

# The first block in a language on a page of the manual, so that what is tested is what users copy.
proc manual_block {page language} {
  if {![regexp -lineanchor "^```$language\\n(.*?)^```\$" [read_text $::root/docs/$page] -> code]} {
    error "$page has no block of $language"
  }
  return $code
}

# Writes the demo's schema and its log, as events.proto and log.db, into the current folder.
proc write_demo_log {} {
  file copy $::root/sql sql
  file copy sql/events.proto events.proto
  shell {.read sql/demo-log.sql} log.db
  file delete -force sql
}

# The manual's programs count the demo's events by status.
set events_by_status "200 4\n404 2\n504 2"

# Makes a virtual environment of the system's Python in `folder`, and installs `package` there.
proc install_python_package {folder package} {
  run /usr/bin/python3 -m venv --system-site-packages $folder
  run $folder/bin/pip install --no-index --no-build-isolation $package
}
