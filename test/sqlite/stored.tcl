# What the tests of stored schemas share.
source [file dirname [info script]]/../harness.tcl

proc app_schema {{second HIGH} {id_type int64} {more ""}} {
  return "syntax = \"proto3\"; package app; enum Level { LOW = 0; $second = 1; }
    message Entry { $id_type id = 1; Level level = 2; $more }"
}

set app [app_schema]
set urgent [app_schema URGENT]
set longer [app_schema HIGH int64 {string note = 3;}]
set zigzag [app_schema HIGH sint64]
set renamed [string map {{Level level} {Level rank}} $app]
set top {syntax = "proto3"; import "app.proto"; message Top { app.Entry entry = 1; }}
set unrelated {syntax = "proto3"; package misc; message Note { string text = 1; }}

# Opens `db` on an empty main.db in a new folder. Nothing here waits for the disk.
proc new_database {} {
  enter_temp_folder
  connect db main.db
  query {PRAGMA synchronous = OFF}
}

# Stores app.proto, and makes the table `log` with a LOW and a HIGH row and an index on the level.
proc fill_log {{connection db} {source ""}} {
  if {$source eq ""} {set source $::app}
  query {
    PRAGMA synchronous = OFF;
    INSERT INTO pb_schemas(name, source) VALUES ('app.proto', $source);
    CREATE TABLE log(b BLOB);
    INSERT INTO log VALUES (X'0801'), (X'08021001');
    CREATE INDEX by_level ON log(pb_extract(b, 'Entry', 'level'));
  } $connection
}

proc new_log {} {
  new_database
  fill_log
}

# The levels as the index has them, and then the verdict on the whole database.
set levels {
  SELECT group_concat(level, ' ') FROM (SELECT pb_extract(b, 'Entry', 'level') AS level FROM log INDEXED BY by_level
                                        WHERE pb_extract(b, 'Entry', 'level') > '');
  PRAGMA integrity_check
}

# Makes a database without opening it as `db`.
proc make_database {file sql} {
  connect maker $file
  uplevel 1 [list query "PRAGMA synchronous = OFF; $sql" maker]
  maker close
}

# Runs SQL as a program without pbext would.
proc query_without_pbext {file sql} {
  sqlite3 plain $file
  try {uplevel 1 [list query $sql plain]} finally {plain close}
}

# Edits pb_schemas_data behind pbext's back.
proc tamper {file sql} {
  uplevel 1 [list query_without_pbext $file "DROP TRIGGER IF EXISTS pb_schemas_refuse_update; $sql"]
}

proc first_line_of_error {sql {connection db}} {
  if {![catch {uplevel #0 [list query $sql $connection]} message]} {return "no error"}
  lindex [split $message \n] 0
}
