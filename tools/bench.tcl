# Times pbext against SQLite's own JSON and JSONB, on the same records in the same sqlite3 shell. `make bench` runs it.
#
# usage: tclsh tools/bench.tcl SQLITE3 LIBRARY ROWS
#
# Each figure is the least processor time of several rounds, and includes the scan of the table. The formats take turns
# within a round, so that the ratios hold on a busy machine. Queries that are compared must give the same answer.

lassign $argv sqlite3 library rows
set root [file dirname [file dirname [file normalize [info script]]]]
set rounds 5
set formats {protobuf json jsonb}

# The records are a function of their number, so every run has the same.
set make_records {
  CREATE TABLE protobuf AS
  WITH RECURSIVE n(i, r) AS (SELECT 1, 1 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i < $rows)
  SELECT pb_from_json(json_object(
    'id', i, 'time', strftime('%Y-%m-%dT%H:%M:%fZ', 1772442000 + i / 8.0, 'unixepoch'),
    'service', 'service-' || (r % 12), 'severity', 1 + (r % 10 > 7) + (r % 10 > 8),
    'message', substr('the request was served from the cache after a look at the customer''s basket', 1, 20 + r % 53),
    'http', json_object('method', 'GET', 'path', '/shop/items/' || (r % 99991), 'status', 200 + r % 7 / 5 * 204,
      'latency', 1 + r % 9973 / 8.0, 'client', json_object('ip', '192.0.2.' || (r % 251), 'agent', 'Browser/' || (r % 97))),
    'labels', json_object('region', 'region-' || (r % 5), 'host', 'web-' || (r % 41), 'release', 'v1.' || (r % 23)),
    'spans', (SELECT json_group_array(json_object('name', value, 'duration', printf('0.%06ds', 1 + r % 999983)))
              FROM json_each('["route","authorize","query","render","compress"]') WHERE key <= r % 5)
  ), 'Event') AS v FROM n;
  CREATE TABLE json AS SELECT pb_to_json(v, 'Event', 'int64_numbers') AS v FROM protobuf;
  CREATE TABLE text AS SELECT pb_to_text(v, 'Event') AS v FROM protobuf;
  CREATE VIRTUAL TABLE temp.events USING pb(type='Event', table='protobuf');
}

proc six_fields {get} {
  set sums {sum(%s) sum(length(%s)) sum(length(%s)) sum(%s) sum(%s) sum(length(%s))}
  set paths {id service severity http.status http.latency http.client.ip}
  join [lmap sum $sums path $paths {format $sum [apply [list path $get] $path]}] ", "
}
set six_json [six_fields {return "json_extract(v, '$.$path')"}]

# An operation is a name and then a query for each format that has one. `json` stands in for `jsonb`, with its table.
set operations [list \
  "one nested field" {
    protobuf {SELECT sum(pb_extract(v, 'Event', 'http.status')) FROM protobuf}
    json     {SELECT sum(json_extract(v, '$.http.status')) FROM json}
  } \
  "six fields" [list \
    protobuf "SELECT [six_fields {return "pb_extract(v, 'Event', '$path')"}] FROM protobuf" \
    json     "SELECT $six_json FROM json"] \
  "six fields, pb table" [list \
    protobuf "SELECT [six_fields {string map {. _} $path}] FROM events" \
    json     "SELECT $six_json FROM json"] \
  "a map's value" {
    protobuf {SELECT sum(pb_extract(v, 'Event', 'labels.host') = 'web-7') FROM protobuf}
    json     {SELECT sum(json_extract(v, '$.labels.host') = 'web-7') FROM json}
  } \
  "unnest a list" {
    protobuf {SELECT sum(value = 'query') FROM protobuf, pb_each(v, 'Event', 'spans[*].name')}
    json     {SELECT sum(json_extract(value, '$.name') = 'query') FROM json, json_each(v, '$.spans')}
  } \
  "validate" {
    protobuf {SELECT sum(pb_valid(v, 'Event')) FROM protobuf}
    json     {SELECT sum(json_valid(v)) FROM json}
    jsonb    {SELECT sum(json_valid(v, 8)) FROM jsonb}
  } \
  "set a field" {
    protobuf {SELECT count(pb_set(v, 'Event', 'http.status', 500)) FROM protobuf}
    json     {SELECT count(json_set(v, '$.http.status', 500)) FROM json}
    jsonb    {SELECT count(jsonb_set(v, '$.http.status', 500)) FROM jsonb}
  } \
  "to JSON" {
    protobuf {SELECT count(pb_to_json(v, 'Event')) FROM protobuf}
    json     {SELECT count(json(v)) FROM json}
  } \
  "from JSON" {
    protobuf {SELECT count(pb_from_json(v, 'Event')) FROM json}
    jsonb    {SELECT count(jsonb(v)) FROM json}
  } \
  "to text format" {protobuf {SELECT count(pb_to_text(v, 'Event')) FROM protobuf}} \
  "from text format" {protobuf {SELECT count(pb_from_text(v, 'Event')) FROM text}}]

proc query_for {queries format} {
  if {[dict exists $queries $format]} {return [dict get $queries $format]}
  if {$format eq "jsonb" && [dict exists $queries json]} {
    return [regsub {FROM json\M} [dict get $queries json] {FROM jsonb}]
  }
}

proc print_row {title cells ratios} {
  puts [string trimright [format "%-22s%10s%10s%10s  %10s%10s" $title {*}$cells {*}$ratios]]
}

proc print_figures {title figures} {
  set cells [lmap format {protobuf json jsonb} {
    expr {[dict exists $figures $format] ? round([dict get $figures $format]) : "-"}
  }]
  print_row $title $cells [lmap cell [lrange $cells 1 end] {
    if {$cell eq "-"} {set cell} else {format %.2f [expr {double($cell) / max(1, [lindex $cells 0])}]}
  }]
}

set version [exec $sqlite3 :memory: {SELECT sqlite_version()}]
set has_jsonb [package vsatisfies $version 3.45-]
if {!$has_jsonb} {set formats {protobuf json}}

set script [list ".load '$library'" "SELECT pb_load('[string map {' ''} $root]/sql/events.proto');"]
lappend script [string map [list {$rows} $rows] $make_records]
if {$has_jsonb} {lappend script {CREATE TABLE jsonb AS SELECT jsonb(v) AS v FROM json;}}
foreach format $formats {lappend script "SELECT 'size', '$format', avg(length(CAST(v AS BLOB))) FROM $format;"}
lappend script ".timer on"
set runs {}
for {set round 0} {$round < $rounds} {incr round} {
  dict for {name queries} $operations {
    foreach format $formats {
      if {[set sql [query_for $queries $format]] eq ""} continue
      lappend script "$sql;"
      lappend runs $name $format
    }
  }
}
set output [exec $sqlite3 -bail :memory: << [join $script \n]\n]

set timed [regexp -all -inline -line {^(.*)\nRun Time: real \S+ user (\S+) sys (\S+)} $output]
foreach {name format} $runs {-> answer user system} $timed {
  if {![info exists answers($name)]} {set answers($name) $answer}
  if {$answer ne $answers($name)} {error "$name: $format gives $answer, but protobuf gives $answers($name)"}
  set time [expr {($user + $system) * 1e9 / $rows}]
  if {![info exists times($name)] || ![dict exists $times($name) $format] || $time < [dict get $times($name) $format]} {
    dict set times($name) $format $time
  }
}

puts "SQLite $version, $rows records. The ratios are JSON's and JSONB's figures over pbext's: more is better.\n"
print_row "nanoseconds a record" {pbext JSON JSONB} {JSON JSONB}
foreach name [dict keys $operations] {print_figures $name $times($name)}
foreach {-> format size} [regexp -all -inline -line {^size\|(\w+)\|(.*)} $output] {dict set sizes $format $size}
print_figures "bytes a record" $sizes
if {!$has_jsonb} {puts "\nJSONB needs SQLite 3.45 or later: make bench SQLITE3=/path/to/sqlite3"}
