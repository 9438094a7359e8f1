-- name: changed_spans
-- The events after seq $1, up to seq $2; $3 the margin; $4 the least magnitude that matters.
-- An import's event states its own times, which take in every bulletin that it replaced.
WITH new AS MATERIALIZED (
    SELECT type, data FROM events WHERE seq > $1 AND seq <= $2
)
SELECT range_agg(span) FROM (
    SELECT tstzrange(r.time - $3::interval, r.time + $3::interval) AS span
    FROM (SELECT DISTINCT unnest(ARRAY[data ->> 'id', data ->> 'merged_id'])::bigint AS id
          FROM new WHERE type LIKE 'earthquake.%') e
    CROSS JOIN LATERAL (
        SELECT time FROM revisions WHERE id = e.id AND (magnitude >= $4 OR magnitude_note = 'over_8')
        UNION ALL
        SELECT time FROM lines WHERE id = e.id AND magnitude >= $4) r
    WHERE r.time IS NOT NULL
    UNION ALL
    SELECT tstzrange((data ->> 'first_time')::timestamptz - $3::interval,
                     (data ->> 'last_time')::timestamptz + $3::interval)
    FROM new WHERE type = 'catalog.imported' AND data ->> 'first_time' IS NOT NULL
) changed;
