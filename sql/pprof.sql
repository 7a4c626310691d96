-- pprof profiles: the functions that take the most, as `pprof -top` lists them.
--
-- Load profile.proto from your copy of pprof, and say where the profiles are. Several of one kind are added up.
--
--   SELECT pb_load('pprof/proto/profile.proto');
--   CREATE TEMP VIEW profiles AS SELECT data FROM pb_read('cpu.pprof', 'whole');
--   .read sql/pprof.sql
--   SELECT * FROM top_functions LIMIT 10;
--
-- `flat` is what a function took by itself, and `cumulative` includes what it called. Both are of the profile's default
-- sample type; profile_totals has every type.

-- The parts of a profile refer to one another by number, so they are copied into tables that have keys.
CREATE TEMP TABLE profile_data AS SELECT data FROM profiles;

CREATE VIRTUAL TABLE temp.profile_samples USING pb(
  type='perftools.profiles.Profile', table='profile_data', path='sample[*]');
CREATE VIRTUAL TABLE temp.profile_locations USING pb(
  type='perftools.profiles.Profile', table='profile_data', path='location[*]');

CREATE TEMP TABLE profile_strings(profile, id, text, PRIMARY KEY (profile, id));
INSERT INTO profile_strings
SELECT p.rowid, s.key, s.value FROM profile_data AS p, pb_each(p.data, 'perftools.profiles.Profile', 'string_table') AS s;

CREATE TEMP TABLE profile_functions(profile, id, name, PRIMARY KEY (profile, id));
INSERT INTO profile_functions
SELECT p.rowid, pb_extract(f.value, 'perftools.profiles.Function', 'id'), s.text
FROM profile_data AS p, pb_each(p.data, 'perftools.profiles.Profile', 'function') AS f
CROSS JOIN profile_strings AS s ON s.profile = p.rowid AND s.id = pb_extract(f.value, 'perftools.profiles.Function', 'name');

-- A location has a line for each inlined call, innermost first. One without symbols goes by its address.
CREATE TEMP TABLE profile_frames(profile, location, depth, function, PRIMARY KEY (profile, location, depth));
INSERT INTO profile_frames
SELECT l._rowid, l.id, coalesce(line.key, 0), coalesce(f.name, printf('0x%x', pb_extract(l._data, 'perftools.profiles.Location', 'address.@number')))
FROM profile_locations AS l
LEFT JOIN pb_each(l._data, 'perftools.profiles.Location', 'line[*].function_id') AS line
LEFT JOIN profile_functions AS f ON f.profile = l._rowid AND f.id = line.value;

-- The default sample type is the one that the profile names, or else its last.
CREATE TEMP TABLE profile_types(profile, position, type, unit, is_default, PRIMARY KEY (profile, position));
INSERT INTO profile_types
SELECT p.rowid, t.key, type.text, unit.text,
       CASE pb_extract(p.data, 'perftools.profiles.Profile', 'default_sample_type')
         WHEN 0 THEN t.key = pb_count(p.data, 'perftools.profiles.Profile', 'sample_type') - 1
         ELSE type.id = pb_extract(p.data, 'perftools.profiles.Profile', 'default_sample_type')
       END
FROM profile_data AS p, pb_each(p.data, 'perftools.profiles.Profile', 'sample_type') AS t
CROSS JOIN profile_strings AS type ON type.profile = p.rowid AND type.id = pb_extract(t.value, 'perftools.profiles.ValueType', 'type')
CROSS JOIN profile_strings AS unit ON unit.profile = p.rowid AND unit.id = pb_extract(t.value, 'perftools.profiles.ValueType', 'unit');

-- A function that recurses counts once in a sample.
CREATE TEMP VIEW profile_totals AS
WITH stacks AS (
  SELECT s._rowid AS profile, s._data AS sample, f.function, max(stack.key = 0 AND f.depth = 0) AS is_leaf
  FROM profile_samples AS s, pb_each(s._data, 'perftools.profiles.Sample', 'location_id') AS stack
  CROSS JOIN profile_frames AS f ON f.profile = s._rowid AND f.location = stack.value
  GROUP BY s._rowid, s._key, f.function)
SELECT function, t.type, t.unit, t.is_default, sum(is_leaf * v.value) AS flat, sum(v.value) AS cumulative
FROM stacks, pb_each(sample, 'perftools.profiles.Sample', 'value') AS v
CROSS JOIN profile_types AS t ON t.profile = stacks.profile AND t.position = v.key
GROUP BY function, t.type, t.unit, t.is_default;

CREATE TEMP VIEW top_functions AS
SELECT function, flat, cumulative, unit FROM profile_totals WHERE is_default ORDER BY flat DESC, cumulative DESC, function;
