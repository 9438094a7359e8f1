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
-- The same, with the positions of the stations, which are those of `network`.
SELECT v.*, p.* FROM ({earthquakes}) e JOIN jmafeed.{view} v ON v.earthquake_id = e.id
LEFT JOIN jmafeed.station_position('{network}', v.station_code, v.station_name) p ON true
ORDER BY e.time, e.id, v.jma_event_id, {order};
