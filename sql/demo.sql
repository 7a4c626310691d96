-- A tour of pbext for the sqlite3 shell. tools/demo runs it from the top folder.
.read sql/demo-log.sql

.print
.print The table log holds protobuf BLOBs, of the type Event in sql/events.proto:
SELECT substr(hex(payload), 1, 72) || '...' FROM log LIMIT 2;

.print
.print Records as text: pb_to_text(payload, type)
SELECT pb_to_text(payload, 'Event') FROM log WHERE pb_extract(payload, 'Event', 'id') IN (1, 4);

.print A record as JSON: pb_to_json(payload, type)
SELECT pb_to_json(payload, 'Event') FROM log LIMIT 1;

.mode column
.headers on
.print
.print GROUP BY a nested field: pb_extract(payload, type, path)
SELECT pb_extract(payload, 'Event', 'http.status') AS status,
       count(*) AS requests,
       max(pb_extract(payload, 'Event', 'http.latency')) AS slowest
FROM log GROUP BY 1;

.print
.print The log as a table, with a column for each field: CREATE VIRTUAL TABLE ... USING pb
CREATE VIRTUAL TABLE temp.events USING pb(type='Event', table='log');
SELECT time, service, http_path, http_client_ip, message FROM events WHERE severity = 'ERROR';
