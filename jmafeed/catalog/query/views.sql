-- Braces hold other SQL, never values. The parameters are those of {earthquakes}.

-- name: earthquakes
SELECT * FROM ({earthquakes}) e ORDER BY time, id;

-- name: intensities
SELECT * FROM jmafeed.intensities
WHERE earthquake_id IN (SELECT id FROM ({earthquakes}) e)
ORDER BY jma_event_id, station_code, station_name;

-- name: realtime_intensities
SELECT * FROM jmafeed.realtime_intensities
WHERE earthquake_id IN (SELECT id FROM ({earthquakes}) e)
ORDER BY jma_event_id, serial, issued_at, station_code;
