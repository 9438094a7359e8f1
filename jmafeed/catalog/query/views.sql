-- Braces hold other SQL, never values. The parameters are those of {earthquakes}.

-- name: earthquakes
SELECT * FROM ({earthquakes}) e ORDER BY time, id;

-- name: present_ids
-- Earthquakes of the past, by the ids that they go by today, as the other views have them.
SELECT coalesce(l.earthquake_id, e.id) AS id, min(e.time) AS time
FROM ({earthquakes}) e LEFT JOIN jmafeed.links l ON l.listing_id = e.id GROUP BY 1;

-- name: rows
-- The rows of `view`, by `order` within each earthquake.
SELECT v.* FROM ({earthquakes}) e JOIN jmafeed.{view} v ON v.earthquake_id = e.id
ORDER BY e.time, e.id, v.jma_event_id, {order};

-- name: placed_rows
-- The same, with the positions of the stations, whose network is the SQL in `network`.
SELECT v.*, p.* FROM ({earthquakes}) e JOIN jmafeed.{view} v ON v.earthquake_id = e.id
LEFT JOIN jmafeed.station_position({network}, v.station_code, v.station_name) p ON true
ORDER BY e.time, e.id, v.jma_event_id, {order};

-- name: mechanisms
-- Each with its earthquake's hypocentre. An earthquake of the past may go by another id today.
SELECT v.*, e.time, e.latitude, e.longitude, e.depth_km, e.magnitude, e.magnitude_type
FROM ({earthquakes}) e
LEFT JOIN jmafeed.links l ON l.listing_id = e.id
JOIN jmafeed.mechanisms v ON v.earthquake_id = coalesce(l.earthquake_id, e.id)
ORDER BY e.time, e.id, v.preferred DESC, v.agency, v.method;
