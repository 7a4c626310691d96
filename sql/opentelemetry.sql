-- OpenTelemetry traces: the slowest spans, and the error rate of each operation.
--
-- Load the schema from your copy of opentelemetry-proto, and say where the records are. Each is a TracesData or an
-- ExportTraceServiceRequest, which are the same on the wire. pb_unwrap is for a file exporter that compresses each one.
--
--   SELECT pb_load('opentelemetry/proto/trace/v1/trace.proto', 'opentelemetry-proto');
--   CREATE TEMP VIEW traces AS SELECT pb_unwrap(data) AS data FROM pb_read('traces/*.pb', 'u32be');
--   .read sql/opentelemetry.sql
--   SELECT * FROM slowest_spans LIMIT 10;
--   SELECT * FROM error_rates;
--
-- For a line of OTLP JSON, the data is pb_from_json(line, 'TracesData', 'hex_bytes').

CREATE VIRTUAL TABLE temp.spans USING pb(
  type='opentelemetry.proto.trace.v1.TracesData', table='traces', column='data',
  path='resource_spans[*].scope_spans[*].spans[*]',
  columns='^.^.resource.attributes[key="service.name"].value.string_value AS service, ^.scope.name AS scope, *');

CREATE TEMP VIEW slowest_spans AS
SELECT service, name, (end_time_unix_nano - start_time_unix_nano) / 1e6 AS milliseconds,
       datetime(start_time_unix_nano / 1000000000, 'unixepoch') AS started,
       pb_wrap(trace_id, 'hex') AS trace, pb_wrap(span_id, 'hex') AS span
FROM spans
ORDER BY milliseconds DESC;

CREATE TEMP VIEW error_rates AS
SELECT service, name, count(*) AS spans, sum(status_code IS 'STATUS_CODE_ERROR') AS errors,
       round(100 * avg(status_code IS 'STATUS_CODE_ERROR'), 1) AS percent
FROM spans
GROUP BY service, name
ORDER BY percent DESC, spans DESC, service, name;
