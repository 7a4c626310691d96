-- The table samples(name, type, data): a few messages of each type beside this file, which must be registered first.
CREATE TABLE samples(name TEXT, type TEXT, data BLOB);
INSERT INTO samples SELECT column1, column2, pb_from_text(column3, column2) FROM (VALUES
  ('empty', 'Kinds', ''),
  ('scalars', 'Kinds', 'i32: -1 i64: 9223372036854775807 u32: 300 u64: 18446744073709551615 s32: -2 s64: -3 f32: 4
    f64: 5 sf32: -6 sf64: -7 single: 0.1 real: 1.5e300 flag: true text: "Zoë\n" data: "\000\377" color: INFRARED
    maybe: 0 far: 1'),
  ('lists', 'Kinds', 'numbers: [-1, 0, 300] reals: [0.5, -inf] words: ["a", ""] colors: [RED, 7]
    items { name: "tea" count: 2 tags: ["hot", "leaf"] } items { name: "cup" count: 1 }'),
  ('maps', 'Kinds', 'labels { key: "env" value: "prod" } labels { key: "app" value: "shop" }
    slots { key: -4 value { name: "lid" } } switches { key: true value: BLUE }'),
  ('nested', 'Kinds', 'child { child { i32: 3 chosen_text: "deep" } chosen_number: 2 } chosen_item { count: 1 }'),
  ('well-known', 'Kinds', 'time { seconds: 1772442000 nanos: 250000000 } wait { seconds: -1 nanos: -500000000 }
    any { [type.googleapis.com/sample.Item] { name: "jam" } } mask { paths: ["chosen_text", "child.i32"] }
    meta { fields { key: "k" value { list_value { values { number_value: 1.5 } values { null_value: 0 } } } } }
    value { string_value: "v" } limit { value: 0 }'),
  ('groups', 'Legacy', 'id: 1 name: "job" ratio: 0.25 level: LOW levels: [HIGH, LOW] codes: [1, 2]
    Owner { team: "ops" } Step { done: true next { id: 2 } } Step { done: false } by_code { key: 3 value: HIGH }'),
  ('extensions', 'Legacy', 'id: 3 [sample.zone]: "north" [sample.others] { id: 4 }
    set { [sample.Member.member] { rank: 1 } }'));

-- Concatenated messages merge, so these have fields out of order, repeated and split, and fields of no known meaning.
INSERT INTO samples
SELECT 'merged', type, CAST(a.data || b.data || a.data || X'F8070182080161' AS BLOB)
FROM samples AS a JOIN samples AS b USING (type) WHERE b.rowid = a.rowid - 1;
