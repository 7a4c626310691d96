-- The tour, for the sqlite3 shell in a copy of this folder, with what needs files and a database of its own.
SELECT pb_load('kinds.proto'), pb_register('legacy.proto', readfile('legacy.proto'));
.read samples.sql
.read tour.sql

SELECT writefile('a.pb', pb_join(data)), writefile('b é.pb', pb_wrap(pb_join(data, 'tfrecord'), 'zstd')) > 0,
       writefile('c.pb', pb_wrap(pb_join(data, 'u32be'), 'gzip')) > 0
FROM samples WHERE type = 'Kinds';
SELECT file, record, offset, hex(data) FROM pb_read('*.pb');
CREATE VIRTUAL TABLE temp.files USING pb(type='Kinds', file='*.pb', columns='i32, text, time');
SELECT _file, * FROM files;

INSERT INTO pb_schemas(source) VALUES (pb_compile('kinds.proto'));
CREATE TABLE log AS SELECT data FROM samples WHERE type = 'Kinds';
CREATE INDEX by_text ON log(pb_extract(data, 'Kinds', 'text'));
.open tour.db
.load ./pbext
SELECT count(*) FROM log INDEXED BY by_text WHERE pb_extract(data, 'Kinds', 'text') = '';
PRAGMA integrity_check;
