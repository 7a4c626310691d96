# The npm package installs outside the checkout, from git and from a tarball, and runs the manual's program.
# NODE_PATH must lead to better-sqlite3.
source [file dirname [info script]]/support.tcl

proc install_and_count {package} {
  enter_temp_folder
  write_demo_log
  write_text count.js [manual_block install.md js]
  write_text package.json {{"private": true}}
  run npm install --no-audit --no-fund $package
  run node count.js
}

test from-git "" -body {install_and_count git+file://$root} -result $events_by_status

test from-tarball "" -body {
  run git clone --quiet $root source
  run env -C source npm pack --pack-destination [pwd]
  file delete -force source
  install_and_count [file normalize [glob pbext-*.tgz]]
} -result $events_by_status

test path "the sqlite3 shell loads the package's library" -body {
  run sqlite3 :memory: ".load [run node -p {require("pbext").loadablePath()}]" {SELECT pb_valid(X'0807')}
} -result 1

finish
