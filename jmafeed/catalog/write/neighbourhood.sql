-- name: lock_days
-- The days from $1 to $2. Returns the time at which the locks were had.
SELECT lock_days($1, $2);

-- name: is_superseded
-- A condition on a row l of line_origins and its bulletin b.
(b.retired_at IS NOT NULL OR (NOT isempty(b.spans) AND EXISTS (
    SELECT FROM bulletins better
    WHERE better.spans @> l.time AND better.rank > b.rank AND better.retired_at IS NULL
      AND better.agency = b.agency
      AND jmafeed.within_limits(
          better, l.stated_latitude, l.stated_longitude, l.stated_depth_km, l.magnitude)
)))

-- name: listings
-- Dossiers and lines with their clocks in the windows that start at $1 and end at $2, or with the
-- ids $3. Each comes with its latest written revision, the ids that are merged into it, and the
-- rules that name it. The clock of a line on a whole minute is half a minute later.
WITH windows AS (SELECT * FROM unnest($1::timestamptz[], $2::timestamptz[]) AS w (first, last))
SELECT found.*,
       (SELECT r FROM revisions r WHERE r.id = found.id ORDER BY revision DESC LIMIT 1) AS latest,
       ARRAY(SELECT id FROM revisions r
             WHERE merged_into = found.id AND state = 'merged' AND NOT EXISTS (
                 SELECT FROM revisions n WHERE n.id = r.id AND n.revision = r.revision + 1 OFFSET 0)
       ) AS merged_ids,
       ARRAY(SELECT ROW(one, other, rule) FROM link_rules
             WHERE found.id IN (one, other) AND EXISTS (SELECT FROM link_rules) ORDER BY id) AS rules
FROM (
    SELECT l.id, NULL::text AS jma_event_id, NULL::jsonb AS in_force, l.line, b.quality,
           b.format AS source, b.agency, b.rank, b.imported_at, b.spans @> l.time AS covered,
           {is_superseded} AS superseded,
           false AS due_in_bulletin
    FROM (
        SELECT l.* FROM windows w
        CROSS JOIN LATERAL (
            SELECT o.*, o AS line FROM line_origins o
            WHERE time BETWEEN w.first - interval '30 s' AND w.last
              AND (time >= w.first OR time = date_trunc('minute', time)) OFFSET 0) l
        UNION ALL
        SELECT o.*, o FROM line_origins o WHERE id = ANY ($3::bigint[])
    ) l
    CROSS JOIN LATERAL (SELECT * FROM bulletins WHERE id = l.bulletin_id OFFSET 0) b
    UNION ALL
    SELECT d.id, d.jma_event_id, d.in_force, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
           d.lists <@ ARRAY['early warning', 'placeholder'] AND EXISTS (
               SELECT FROM bulletins b LEFT JOIN reports r ON r.telegram_id = d.preferred_telegram_id
               WHERE b.spans @> d.clock AND b.retired_at IS NULL AND b.agency = 'JMA'
                 AND jmafeed.within_limits(
                     b, (r.origin ->> 'latitude')::float8, (r.origin ->> 'longitude')::float8,
                     (r.origin ->> 'depth_km')::float8, (r.origin ->> 'magnitude')::float8)
               OFFSET 0)
    FROM (
        SELECT d.* FROM windows w
        CROSS JOIN LATERAL (SELECT * FROM dossiers WHERE clock BETWEEN w.first AND w.last OFFSET 0) d
        UNION ALL
        SELECT * FROM dossiers WHERE id = ANY ($3::bigint[])
    ) d
) found;

-- name: record
-- $1 the new rows.
INSERT INTO revisions SELECT * FROM unnest($1::revisions[]);
