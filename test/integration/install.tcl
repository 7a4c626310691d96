# `make install` and `make uninstall`, into a temporary folder, and each way to use what they install.
source [file dirname [info script]]/support.tcl

proc make {args} {run make -s -C [file dirname $::env(PBEXT_LIBRARY)] {*}$args}
proc files_below {folder} {lsort [split [run find $folder ! -type d -printf {%P\n}] \n]}

set stage [pwd]/stage
make install DESTDIR=$stage
set prefix [file dirname [file dirname [run find $stage -name pbext.h]]]
set env(PKG_CONFIG_PATH) $prefix/lib/pkgconfig

write_demo_log
write_text count.c [manual_block install.md c]

proc pkg_config {args} {run pkg-config --define-variable=prefix=$::prefix {*}$args pbext}

foreach file {
  include/pbext.h lib/libpbext.a lib/libpbext.so lib/pbext.so lib/pkgconfig/pbext.pc share/doc/pbext/LICENSE
  share/doc/pbext/docs/install.md share/man/man7/pbext.7 share/pbext/sql/demo.sql
} {
  test installs-$file "" -body {file exists $prefix/$file} -result 1
}

test bare-load "the loader finds it by its bare name" -body {
  run env LD_LIBRARY_PATH=$prefix/lib sqlite3 :memory: {.load pbext} {SELECT pb_to_text(X'0807')}
} -result "1: 7\n"

test demo "the demo runs where it is installed" -body {
  run env -C $prefix/share/pbext sqlite3 -bail -cmd ".load $prefix/lib/pbext" :memory: < $prefix/share/pbext/sql/demo.sql
} -match glob -result "*the bank did not answer*"

test man-page "it has no faults of markup" -body {
  run man --warnings -l $prefix/share/man/man7/pbext.7
} -match glob -result "PBEXT(7)*"

test shared-library "the manual's program links with pkg-config's flags" -body {
  run cc -Wall -Werror count.c -o shared {*}[pkg_config --cflags --libs]
  run env LD_LIBRARY_PATH=$prefix/lib ./shared
} -result $events_by_status

test static-library "" -body {
  run cc -static count.c -o static {*}[pkg_config --static --cflags --libs]
  run ./static
} -result $events_by_status

test amalgamation "" -body {
  run sh $root/tools/amalgamate .
  run cc -I. -DSQLITE_CORE count.c pbext.c -o amalgamated -lsqlite3 -lm
  run ./amalgamated
} -result $events_by_status

test uninstall "no file is left" -body {
  make uninstall DESTDIR=$stage
  files_below $stage
} -result {}

finish
