-- name: epicentre
-- $1 the earthquake's id. As it was last located, and whether it is still listed so.
SELECT e.id, e.time, e.latitude, e.longitude, {magnitude} AS magnitude,
       e.state = 'listed' AND e.kind = 'earthquake'
           AND e.revision = (SELECT revision FROM current_revisions WHERE id = $1) AS listed
FROM all_revisions e
WHERE e.id = $1 AND e.latitude IS NOT NULL AND {magnitude} IS NOT NULL
ORDER BY e.revision DESC LIMIT 1;

-- name: followed
-- $1 the time since which an earthquake must have had an outlook.
SELECT DISTINCT earthquake_id FROM outlooks WHERE issued_at > $1;

-- name: newest
-- $1 the earthquake's id, $2 how many of its outlooks.
SELECT issued_at, catalog_seq FROM outlooks WHERE earthquake_id = $1 ORDER BY id DESC LIMIT $2;

-- name: put_outlook
-- $1 the data of its event.
WITH outlook AS (
    INSERT INTO outlooks SELECT * FROM jsonb_populate_record(NULL::outlooks, $1) RETURNING id
)
INSERT INTO outlook_chances
SELECT c.* FROM outlook, jsonb_array_elements($1 -> 'chances') chance,
     jsonb_populate_record(NULL::outlook_chances, chance || jsonb_build_object('outlook_id', id)) c;

-- name: windows
-- $1 the outlook's id.
SELECT latitude, longitude, radius_km, starts_at, ends_at, days, min_magnitude
FROM jmafeed.outlooks WHERE id = $1;

-- name: put_count
-- $1 the outlook's id, $2 days, $3 the least magnitude, $4 the count, $5 whether it is provisional.
INSERT INTO outlook_counts VALUES ($1, $2, $3, $4, $5)
ON CONFLICT (outlook_id, days, min_magnitude) DO UPDATE SET observed = $4, provisional = $5
WHERE (outlook_counts.observed, outlook_counts.provisional) <> ($4, $5);

-- name: ended_within
-- $1 the times that changed, $2 now, $3 the longest window. The outlooks that have an ended window
-- which meets those times.
SELECT DISTINCT id FROM jmafeed.outlooks
WHERE issued_at > lower($1::tstzmultirange) - $3::interval AND ends_at <= $2
  AND tstzrange(starts_at, ends_at) && $1;
