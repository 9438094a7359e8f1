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
SELECT DISTINCT ON (i.station_code, i.station_name)
       i.station_code, i.station_name, i.intensity, s.latitude, s.longitude, i.intensity_note
FROM jmafeed.intensities i
LEFT JOIN stations s ON s.network = 'intensity' AND s.code = i.station_code
WHERE i.earthquake_id = $1
ORDER BY i.station_code, i.station_name, i.jma_event_id DESC;

-- name: realtime
-- A serial that was sent again is shown as it was last sent.
SELECT station_code, station_name, intensity, latitude, longitude, k, serial, issued_at
FROM (
    SELECT i.*, s.latitude, s.longitude,
           rank() OVER (PARTITION BY jma_event_id, serial
                        ORDER BY issued_at DESC, telegram_id DESC) AS age
    FROM jmafeed.realtime_intensities i
    LEFT JOIN stations s ON s.network = 'realtime' AND s.code = i.station_code
    WHERE i.earthquake_id = $1 AND serial IS NOT NULL
) readings
WHERE age = 1
ORDER BY serial, issued_at, station_code;
