-- Calls the functions and tables that read no file, on the samples. Tests compare its output under other conditions:
-- on many threads, in another locale, on another system. It changes nothing, and selects only text and integers.
SELECT name, hex(data), pb_valid(data, type), pb_error(substr(data, 1, 9), type) FROM samples;
SELECT pb_to_text(data, type), pb_to_text(data, type, 'SINGLE_LINE, PROTOC'), pb_to_text(data) FROM samples;
SELECT hex(pb_from_text(pb_to_text(data, type, 'no_unknown'), type)), hex(pb_canonical(data, type)) FROM samples;
SELECT pb_to_json(data, type), pb_to_json(data, type, 'DEFAULTS, INT64_NUMBERS') FROM samples;
SELECT hex(pb_from_json(pb_to_json(data, type), type, 'IGNORE_UNKNOWN')) FROM samples;
SELECT pb_to_protoscope(data, type), pb_from_protoscope(pb_to_protoscope(data)) = data FROM samples;
SELECT hex(pb_from_text('real: INFINITY single: 1.25f reals: [1e-7, 123456.789]', 'Kinds'));

SELECT pb_extract(data, type, 'i64'), pb_extract(data, type, 'u64'), pb_extract(data, type, 'single') = 0.1,
       pb_extract(data, type, 'time'), pb_extract(data, type, 'wait') = -1.5, pb_extract(data, type, 'reals'),
       pb_extract(data, type, 'items[*].name'), pb_extract(data, type, 'labels.env'), pb_has(data, type, 'maybe'),
       pb_count(data, type, 'items[name="tea"]'), pb_extract_raw(data, '1', 'sint32')
FROM samples WHERE type = 'Kinds';
SELECT e.fullkey, e.type FROM samples AS s, pb_each(s.data, s.type) AS e;
SELECT t.fullkey, t.offset, t.length FROM samples AS s, pb_tree(s.data, s.type) AS t;

SELECT hex(pb_set(data, type, 'real', 2.5, 'time', '2026-03-02 09:00:00.5', 'child.words[#]', 'İı')),
       hex(pb_remove(data, type, 'items[0]')), hex(pb_keep(data, type, 'labels')), hex(pb_merge(data, type, data))
FROM samples WHERE type = 'Kinds';
SELECT hex(pb_group_build('Kinds', 'items[#]', pb_build('Item', 'name', name))) FROM samples;
SELECT fullkey FROM samples AS s, pb_diff(X'', s.type, s.data);

SELECT pb_infer_schema(data) FROM samples WHERE type = 'Kinds';
SELECT type FROM pb_guess_type((SELECT data FROM samples WHERE name = 'scalars')) LIMIT 1;

SELECT record, offset, hex(data) FROM pb_split((SELECT pb_join(data, 'tfrecord') FROM samples));
SELECT pb_unwrap(pb_wrap(data, 'base64, zstd, gzip'), 'base64, zstd, gzip') = data FROM samples;
SELECT pb_confluent(X'000000002A00');

SELECT pb_type_name('Item'), pb_describe('kinds.proto'), pb_describe('legacy.proto'), hex(pb_descriptors('legacy.proto'));
SELECT name, number, type, json_name, default_value FROM pb_fields('Legacy');
SELECT name FROM pb_types WHERE file = 'kinds.proto' ORDER BY 1;
SELECT name, number FROM pb_enum_values('Color');
SELECT name, origin FROM pb_files WHERE origin <> 'builtin' ORDER BY 1;
SELECT path FROM pb_methods;
