-- name: store
-- Stations that a newer table lacks are kept: old earthquakes were felt at them.
INSERT INTO stations
SELECT $1, * FROM unnest($2::text[], $3::text[], $4::float8[], $5::float8[])
ON CONFLICT (network, code) DO UPDATE
SET name = excluded.name, latitude = excluded.latitude, longitude = excluded.longitude;

-- name: newest_event_ids
-- Some may have been cancelled since, hence more than one.
SELECT t.jma_event_id
FROM telegrams t
JOIN reports r ON r.telegram_id = t.id
WHERE t.type = $1 AND cardinality(r.station_codes) > 0
GROUP BY 1
ORDER BY max(t.issued_at) DESC
LIMIT 20;

-- name: intensity
-- A station is given a new code when it moves a little or its town merges, and keeps its name.
WITH namesakes AS (
    SELECT rtrim(name, '＊*') AS name, min(latitude) AS latitude, min(longitude) AS longitude
    FROM stations WHERE network = 'intensity' GROUP BY 1 HAVING count(*) = 1
)
SELECT DISTINCT ON (i.station_code, i.station_name)
       i.station_code, i.station_name, i.intensity, i.intensity_note,
       coalesce(s.latitude, n.latitude) AS latitude, coalesce(s.longitude, n.longitude) AS longitude,
       s.code IS NULL AND n.name IS NOT NULL AS borrowed_position
FROM jmafeed.intensities i
LEFT JOIN stations s ON s.network = 'intensity' AND s.code = i.station_code
LEFT JOIN namesakes n ON n.name = rtrim(i.station_name, '＊*')
WHERE i.earthquake_id = $1
ORDER BY i.station_code, i.station_name, i.jma_event_id DESC;

-- name: realtime
-- A serial that was sent again is shown as it was last sent. Open tables list only intensity
-- stations. One with the same code is in the same municipality, and mostly the same instrument.
SELECT station_code, station_name, intensity, latitude, longitude, k, serial, issued_at,
       borrowed_position
FROM (
    SELECT i.*, coalesce(s.latitude, o.latitude) AS latitude,
           coalesce(s.longitude, o.longitude) AS longitude,
           s.code IS NULL AND o.code IS NOT NULL AS borrowed_position,
           rank() OVER (PARTITION BY jma_event_id, serial
                        ORDER BY issued_at DESC, telegram_id DESC) AS age
    FROM jmafeed.realtime_intensities i
    LEFT JOIN stations s ON s.network = 'realtime' AND s.code = i.station_code
    LEFT JOIN stations o ON o.network = 'intensity' AND o.code = i.station_code
    WHERE i.earthquake_id = $1 AND serial IS NOT NULL
) readings
WHERE age = 1
ORDER BY serial, issued_at, station_code;
