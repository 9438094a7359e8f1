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

-- name: intensity
-- $1 the earthquake's id.
-- A station is given a new code when it moves a little or its town merges, and keeps its name.
-- One that is in two merged reports shows its stronger value.
WITH namesakes AS (
    SELECT rtrim(station_name, '＊*') AS name, min(latitude) AS latitude, min(longitude) AS longitude
    FROM jmafeed.stations WHERE network = 'intensity' GROUP BY 1 HAVING count(*) = 1
)
SELECT DISTINCT ON (i.station_code, i.station_name)
       i.station_code, i.station_name, i.intensity, i.intensity_note,
       coalesce(s.latitude, n.latitude) AS latitude, coalesce(s.longitude, n.longitude) AS longitude,
       s.station_code IS NULL AND n.name IS NOT NULL AS borrowed_position
FROM jmafeed.intensities i
LEFT JOIN jmafeed.stations s ON s.network = 'intensity' AND s.station_code = i.station_code
LEFT JOIN namesakes n ON n.name = rtrim(i.station_name, '＊*')
WHERE i.earthquake_id = $1
ORDER BY i.station_code, i.station_name,
         translate(i.intensity, '-+', '01') DESC NULLS LAST, i.jma_event_id DESC;

-- name: realtime
-- $1 the earthquake's id.
-- A serial that was sent again is shown as it was last sent. Open tables list only intensity
-- stations. One with the same code is in the same municipality, and mostly the same instrument.
SELECT station_code, station_name, intensity, latitude, longitude, k, serial, issued_at,
       borrowed_position
FROM (
    SELECT i.*, coalesce(s.latitude, o.latitude) AS latitude,
           coalesce(s.longitude, o.longitude) AS longitude,
           s.station_code IS NULL AND o.station_code IS NOT NULL AS borrowed_position,
           rank() OVER (PARTITION BY jma_event_id, serial
                        ORDER BY issued_at DESC, telegram_id DESC) AS age
    FROM jmafeed.realtime_intensities i
    LEFT JOIN jmafeed.stations s ON s.network = 'realtime' AND s.station_code = i.station_code
    LEFT JOIN jmafeed.stations o ON o.network = 'intensity' AND o.station_code = i.station_code
    WHERE i.earthquake_id = $1 AND serial IS NOT NULL
) readings
WHERE age = 1
ORDER BY serial, issued_at, station_code;
