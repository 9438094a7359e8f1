-- Braces hold other SQL, never values. Only the public views are read.

-- name: is_listed
-- A condition on an earthquake e: a bulletin has it, other than the intensity database.
(e.covered OR e.source NOT IN ('telegram', '{intensity_database}'))

-- name: replaced_as_of
-- For an origin e, the earliest time whose day's bulletin replaces it: by listing the earthquake,
-- or by being complete without it. NULL if none does.
least(
    (SELECT listed.time FROM (SELECT * FROM jmafeed.earthquakes e WHERE {is_listed}) listed
     WHERE listed.id = e.earthquake_id),
    (SELECT e.time FROM jmafeed.bulletins b
     WHERE b.covered_spans @> e.time AND b.retired_at IS NULL AND b.agency = e.catalog
       AND jmafeed.within_limits(b, e.latitude, e.longitude, e.depth_km, {magnitude})
     LIMIT 1))

-- name: reports
-- $1 the last time of issue, $2 how telegrams write the live status.
SELECT id, type, info_type, jma_event_id, serial, issued_at FROM jmafeed.telegrams
WHERE issued_at <= $1 AND status = $2 AND outcome = 'accepted'
ORDER BY issued_at;

-- name: telegram_origins
-- $1 the last time of issue.
SELECT e.*, {replaced_as_of} AS replaced_as_of FROM jmafeed.origins e
WHERE e.telegram_id IS NOT NULL AND e.issued_at <= $1 AND e.latitude IS NOT NULL;

-- name: intensity_origins
-- $1 the last origin time, $2 the format of the intensity database. Of several files that list one
-- earthquake, the last imported counts.
SELECT DISTINCT ON (e.earthquake_id) e.*, {replaced_as_of} AS replaced_as_of
FROM jmafeed.origins e
WHERE e.time <= $1 AND e.latitude IS NOT NULL AND e.bulletin_id = ANY (ARRAY(
    SELECT id FROM jmafeed.bulletins WHERE format = $2 AND retired_at IS NULL))
ORDER BY e.earthquake_id, e.bulletin_id DESC;
