-- Conditions on an earthquake e. Braces hold the numbers of bound parameters, never values.

-- name: within_radius
-- The band of latitude spares most rows the trigonometry, and stops NULL, which least() would skip.
-- The margin keeps a point on the edge from being lost to rounding.
abs(e.latitude - {latitude}) <= {most}::float8 + 1e-9 AND 2 * asind(least(1, sqrt(
    sind((e.latitude - {latitude}) / 2) ^ 2
    + cosd(e.latitude) * cosd({latitude}) * sind((e.longitude - {longitude}) / 2) ^ 2
))) BETWEEN {least}::float8 - 1e-9 AND {most} + 1e-9

-- name: has_id
-- An id that another took over from can lead to one that was merged since, hence the chain.
e.id = (
    WITH RECURSIVE chain (id, step) AS (
        SELECT coalesce((SELECT id FROM dossiers WHERE jma_event_id = {name}),
                        substring({name} FROM '^[0-9]{{1,18}}$')::bigint), 0
        UNION ALL
        SELECT (SELECT merged_into FROM revisions WHERE id = chain.id AND known_from <= {as_of}
                ORDER BY revision DESC LIMIT 1), step + 1
        FROM chain WHERE id IS NOT NULL AND step < 8
    )
    SELECT id FROM chain WHERE id IS NOT NULL ORDER BY step DESC LIMIT 1
)

-- name: felt_at
e.jma_event_id IN (
    SELECT jma_event_id FROM jmafeed.intensities
    WHERE station_code = ANY ({stations}) AND intensity = ANY ({classes})
)

-- name: is_counted
(e.covered OR NOT EXISTS (
    SELECT FROM bulletins b
    WHERE b.spans @> e.time AND b.imported_at <= {as_of}
      AND (b.retired_at IS NULL OR b.retired_at > {as_of})
      AND within_limits(b, e.latitude, e.longitude, e.depth_km, e.magnitude)
))

-- name: coverage
-- Bulletins with the same limits make one coverage, so years of daily lists are one span.
SELECT range_agg(spans) AS spans, min_magnitude, max_depth_km,
       min_latitude, max_latitude, min_longitude, max_longitude
FROM bulletins
WHERE NOT isempty(spans) AND imported_at <= coalesce($1::timestamptz, 'infinity')
  AND (retired_at IS NULL OR retired_at > coalesce($1, 'infinity'))
GROUP BY 2, 3, 4, 5, 6, 7
ORDER BY 1;

-- name: first_arrival
SELECT source, reference FROM telegrams ORDER BY id LIMIT 1;
