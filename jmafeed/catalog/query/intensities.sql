-- name: newest_event_ids
-- $1 the telegram type, VXSE53 or VXSE47. Some may have been cancelled since, hence more than one.
-- OFFSET 0 keeps each test a look-up of one EventID, not a scan of every station.
SELECT jma_event_id
FROM (SELECT jma_event_id, max(issued_at) AS issued_at FROM jmafeed.telegrams
      WHERE type = $1 GROUP BY 1 ORDER BY 2 DESC OFFSET 0) t
WHERE CASE $1 WHEN 'VXSE47'
    THEN EXISTS (SELECT FROM jmafeed.realtime_intensities WHERE jma_event_id = t.jma_event_id OFFSET 0)
    ELSE EXISTS (SELECT FROM jmafeed.intensities WHERE jma_event_id = t.jma_event_id OFFSET 0) END
ORDER BY issued_at DESC
LIMIT 20;

-- name: newest_in_files
-- The id of the newest earthquake that has a class and stations from an intensity file, if any.
SELECT ARRAY(
    SELECT id::text FROM jmafeed.earthquakes e
    WHERE EXISTS (SELECT FROM jmafeed.bulletins WHERE format = 'jma-stations' AND retired_at IS NULL)
      AND max_intensity IS NOT NULL
      AND EXISTS (SELECT FROM jmafeed.intensities WHERE earthquake_id = e.id OFFSET 0)
    ORDER BY time DESC LIMIT 1);

-- name: intensity
-- $1 the earthquake's id. A station that is in two merged reports shows its stronger value.
SELECT DISTINCT ON (i.station_code, i.station_name)
       i.station_code, i.station_name, i.intensity, i.intensity_note, p.latitude, p.longitude,
       p.borrowed_position IS TRUE AS borrowed_position
FROM jmafeed.intensities i
LEFT JOIN jmafeed.station_position(i.station_network, i.station_code, i.station_name) p ON true
WHERE i.earthquake_id = $1
ORDER BY i.station_code, i.station_name,
         translate(i.intensity, '-+', '01') DESC NULLS LAST, i.jma_event_id DESC;

-- name: realtime
-- $1 the earthquake's id.
-- A serial that was sent again is shown as it was last sent. A station is in dozens of serials,
-- and its position is looked up once.
WITH readings AS MATERIALIZED (
    SELECT *, rank() OVER (PARTITION BY jma_event_id, serial
                           ORDER BY issued_at DESC, telegram_id DESC) AS age
    FROM jmafeed.realtime_intensities WHERE earthquake_id = $1 AND serial IS NOT NULL
),
positions AS MATERIALIZED (
    SELECT s.*, p.* FROM (SELECT DISTINCT station_code, station_name FROM readings) s,
         jmafeed.station_position('realtime', station_code, station_name) p
)
SELECT station_code, station_name, intensity, latitude, longitude, k, serial, issued_at,
       borrowed_position IS TRUE AS borrowed_position, cancelled
FROM readings LEFT JOIN positions USING (station_code, station_name)
WHERE age = 1
ORDER BY serial, issued_at, station_code;
