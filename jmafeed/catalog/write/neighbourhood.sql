-- name: lock_days
SELECT lock_days($1, $2);

-- name: listings
-- Dossiers and lines in the windows ($1, $2) or with the ids $3, each with its latest written
-- revision and the rules that name it.
WITH windows AS (SELECT * FROM unnest($1::timestamptz[], $2::timestamptz[]) AS w (first, last))
SELECT found.*,
       (SELECT r FROM revisions r WHERE r.id = found.id ORDER BY revision DESC LIMIT 1) AS latest,
       ARRAY(SELECT ROW(one, other, rule) FROM link_rules
             WHERE found.id IN (one, other) AND EXISTS (SELECT FROM link_rules) ORDER BY id) AS rules
FROM (
    SELECT l.id, NULL::text AS jma_event_id, NULL::jsonb AS in_force, l.bulletin_id, b.rank,
           b.imported_at, b.spans @> l.time AS covered,
           b.retired_at IS NOT NULL OR (NOT isempty(b.spans) AND EXISTS (
               SELECT FROM bulletins better
               WHERE better.spans @> l.time AND better.rank > b.rank AND better.retired_at IS NULL
                 AND within_limits(better, l.latitude, l.longitude, l.depth_km, l.magnitude)
           )) AS superseded,
           ROW(l.time, CASE WHEN located THEN latitude END, CASE WHEN located THEN longitude END,
               CASE WHEN located THEN depth_km END, magnitude, magnitude_type, region_name,
               max_intensity, b.quality, kind, 'world'::text,
               CASE WHEN NOT located THEN 'unknown' END,
               CASE WHEN NOT located OR depth_km IS NULL THEN 'unknown' END,
               CASE WHEN magnitude IS NULL THEN 'unknown' END,
               time_error_s, horizontal_error_km, depth_error_km, flag, b.format) AS origin
    FROM (
        SELECT l.* FROM windows w
        CROSS JOIN LATERAL (SELECT * FROM lines WHERE time BETWEEN w.first AND w.last OFFSET 0) l
        UNION ALL
        SELECT * FROM lines WHERE id = ANY ($3::bigint[])
    ) l
    CROSS JOIN LATERAL (SELECT * FROM bulletins WHERE id = l.bulletin_id OFFSET 0) b
    UNION ALL
    SELECT d.id, d.jma_event_id, d.in_force, NULL, NULL, NULL, NULL, NULL, NULL
    FROM (
        SELECT d.* FROM windows w
        CROSS JOIN LATERAL (SELECT * FROM dossiers WHERE clock BETWEEN w.first AND w.last OFFSET 0) d
        UNION ALL
        SELECT * FROM dossiers WHERE id = ANY ($3::bigint[])
    ) d
) found;

-- name: record
INSERT INTO revisions SELECT * FROM unnest($1::revisions[]);
