-- TFRecord files of tf.train.Example: which features they have, and the values of each.
--
-- Load example.proto from your copy of TensorFlow, and say where the records are.
--
--   SELECT pb_load('tensorflow/core/example/example.proto', 'tensorflow');
--   CREATE TEMP VIEW examples AS SELECT data FROM pb_read('train-*.tfrecord', 'tfrecord');
--   .read sql/tfrecord.sql
--   SELECT * FROM feature_summary;
--   SELECT value, count(*) FROM feature_values WHERE feature = 'label' GROUP BY 1;

CREATE VIRTUAL TABLE temp.features USING pb(
  type='tensorflow.Example', table='examples', column='data', path='features.feature[*]', columns='kind');

-- `kind` is the name of the list that a feature holds, and so the start of a path.
CREATE TEMP VIEW feature_values AS
SELECT f._key AS feature, v.key AS position, v.value
FROM features AS f, pb_each(f._data, 'tensorflow.Feature', f.kind || '.value') AS v;

CREATE TEMP VIEW feature_summary AS
SELECT feature, kind, count(*) AS examples, min(size) AS fewest_values, max(size) AS most_values
FROM (SELECT _key AS feature, kind, coalesce(pb_count(_data, 'tensorflow.Feature', kind || '.value'), 0) AS size FROM features)
GROUP BY feature, kind
ORDER BY feature, kind;
