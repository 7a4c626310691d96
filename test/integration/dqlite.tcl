# Three dqlite nodes on loopback, started as the manual says. A schema, rows and an index outlive the leader.
source [file dirname [info script]]/support.tcl

proc free_address {} {
  set socket [socket -server {} -myaddr 127.0.0.1 0]
  try {return 127.0.0.1:[lindex [fconfigure $socket -sockname] 2]} finally {close $socket}
}

proc start_node {args} {
  set address [free_address]
  set ::nodes($address) [exec env LD_PRELOAD=[pwd]/preload.so GO_DQLITE_MULTITHREAD=1 \
    dqlite-demo --dir [pwd] --api [free_address] --db $address {*}$args >>& nodes.log &]
  return $address
}

proc stop_node {address} {
  catch {exec kill -KILL $::nodes($address)}
  unset ::nodes($address)
}

proc ask {sql} {run timeout 60 dqlite --servers [join [array names ::nodes] ,] log $sql}

proc wait_until {condition} {
  for {set tries 0} {![uplevel 1 [list expr $condition]]} {incr tries} {
    if {$tries == 120} {error "gave up waiting for $condition\n[read_text nodes.log]"}
    after 500
  }
}

write_demo_log
write_text preload.c [manual_block dqlite.md c]
set build [file dirname $env(PBEXT_LIBRARY)]
run cc -shared -fPIC -I$root/src/sqlite preload.c $build/libpbext.a -o preload.so -lsqlite3 -lz -lzstd -lm
connect db log.db

set status {pb_extract(payload, 'Event', 'http.status')}
set count_by_status "SELECT $status || ' ' || count(*) FROM log INDEXED BY by_status GROUP BY $status"
set check_integrity {SELECT * FROM pragma_integrity_check}

try {
  set first [start_node]
  foreach other {2 3} {
    wait_until {[llength [split [ask .cluster] \n]] == $other - 1}
    start_node --join $first
  }
  wait_until {[regexp -all voter [ask .cluster]] == 3}

  test store "a schema, rows and an index go to the leader" -body {
    ask "INSERT INTO pb_schemas(name, source) VALUES ('events.proto', X'[hex [read_file events.proto]]')"
    ask {CREATE TABLE log(payload BLOB)}
    ask "CREATE INDEX by_status ON log($status)"
    ask "INSERT INTO log VALUES [query {SELECT group_concat('(' || quote(payload) || ')') FROM log}]"
    ask $count_by_status
  } -result $events_by_status

  set leader [ask .leader]
  stop_node $leader
  wait_until {![catch {ask .leader} next] && [info exists ::nodes($next)]}

  test same-answers "the next leader has them" -body {ask $count_by_status} -result $events_by_status

  test writes-go-on "and keeps the index up to date" -body {
    ask {INSERT INTO log VALUES (pb_from_text('http { status: 418 }', 'Event'))}
    list [ask "SELECT rowid FROM log INDEXED BY by_status WHERE $status = 418"] [ask $check_integrity]
  } -result {9 ok}

  test schema-changes "and takes a new version of the schema" -body {
    ask {UPDATE pb_schemas SET source = replace(source, 'WARNING', 'NOTICE')}
    list [ask {SELECT pb_extract(payload, 'Event', 'severity') FROM log WHERE rowid = 3}] [ask $check_integrity]
  } -result {NOTICE ok}
} finally {
  foreach address [array names nodes] {stop_node $address}
}

finish
