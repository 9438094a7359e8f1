-- Conditions on an earthquake e. Braces hold bound parameters or other SQL, never values.

-- name: within_radius
-- From `least` to `most` degrees away from the point at `latitude` and `longitude`.
-- The band of latitude spares most rows the trigonometry, and stops NULL, which least() would skip.
-- The margin keeps a point on the edge from being lost to rounding.
abs(e.latitude - {latitude}) <= {most}::float8 + 1e-9 AND 2 * asind(least(1, sqrt(
    sind((e.latitude - {latitude}) / 2) ^ 2
    + cosd(e.latitude) * cosd({latitude}) * sind((e.longitude - {longitude}) / 2) ^ 2
))) BETWEEN {least}::float8 - 1e-9 AND {most} + 1e-9

-- name: has_id
-- The earthquake that `name`, an id or an EventID, led to at the time `as_of`.
e.id = (SELECT jmafeed.earthquake_id({name}, {as_of}))

-- name: felt_at
-- One of the `stations` (codes) reported one of the `classes` of intensity.
e.jma_event_id IN (
    SELECT jma_event_id FROM jmafeed.intensities
    WHERE station_code = ANY ({stations}) AND intensity = ANY ({classes})
)

-- name: is_counted
-- A covering bulletin lists it, or none in force at `as_of` would have had to at this `magnitude`.
(e.covered OR NOT EXISTS (
    SELECT FROM jmafeed.bulletins b
    WHERE b.covered_spans @> e.time AND b.imported_at <= {as_of}
      AND (b.retired_at IS NULL OR b.retired_at > {as_of})
      AND jmafeed.within_limits(b, e.latitude, e.longitude, e.depth_km, {magnitude})
))

-- name: coverage
-- $1 the time at which the bulletins were in force, or NULL for now; $2 their quality, or NULL.
-- Bulletins with the same limits make one coverage, so years of daily lists are one span.
SELECT range_agg(covered_spans) AS spans, min_magnitude, max_depth_km,
       min_latitude, max_latitude, min_longitude, max_longitude
FROM jmafeed.bulletins
WHERE NOT isempty(covered_spans) AND imported_at <= coalesce($1::timestamptz, 'infinity')
  AND (retired_at IS NULL OR retired_at > coalesce($1, 'infinity'))
  AND quality = coalesce($2, quality)
GROUP BY 2, 3, 4, 5, 6, 7
ORDER BY 1;

-- name: first_arrival
SELECT source, reference FROM jmafeed.telegrams ORDER BY id LIMIT 1;
