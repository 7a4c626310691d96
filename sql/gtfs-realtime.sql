-- GTFS Realtime trip updates: when each trip reaches each stop.
--
-- Load your copy of gtfs-realtime.proto, and say where the feeds are.
--
--   SELECT pb_load('gtfs-realtime.proto');
--   CREATE TEMP VIEW feeds AS SELECT data FROM pb_read('trip-updates.pb', 'whole');
--   .read sql/gtfs-realtime.sql
--   SELECT route, minutes FROM arrivals WHERE stop = '127N' LIMIT 5;
--
-- Times are in UTC, and `minutes` counts from when the feed was made. A feed that gives only delays has no times.

CREATE VIRTUAL TABLE temp.stop_times USING pb(
  type='transit_realtime.FeedMessage', table='feeds', column='data', path='entity[*].trip_update.stop_time_update[*]',
  columns='$.header.timestamp AS feed_time, ^.trip_update.trip.route_id, ^.trip_update.trip.trip_id,
           ^.trip_update.trip.schedule_relationship AS trip_relationship, *');

-- The first stop of a trip has only a departure.
CREATE TEMP VIEW arrivals AS
SELECT stop_id AS stop, route_id AS route, trip_id AS trip, datetime(time, 'unixepoch') AS arrives,
       (time - feed_time) / 60 AS minutes, coalesce(arrival_delay, departure_delay) AS delay
FROM (SELECT *, coalesce(nullif(arrival_time, 0), departure_time) AS time FROM stop_times)
WHERE schedule_relationship IN ('SCHEDULED', 'UNSCHEDULED') AND coalesce(trip_relationship, '') NOT IN ('CANCELED', 'DELETED')
ORDER BY time IS NULL, time, stop, trip;
