-- name: coverage
-- $1 the time at which the bulletins were in force, or NULL for now; $2 their quality, or NULL;
-- $3 their agency.
-- Bulletins with the same limits make one coverage, so years of daily lists are one span.
SELECT range_agg(covered_spans) AS spans, min_magnitude, max_depth_km,
       min_latitude, max_latitude, min_longitude, max_longitude
FROM jmafeed.bulletins
WHERE NOT isempty(covered_spans) AND imported_at <= coalesce($1::timestamptz, 'infinity')
  AND (retired_at IS NULL OR retired_at > coalesce($1, 'infinity'))
  AND quality = coalesce($2, quality) AND agency = $3
GROUP BY 2, 3, 4, 5, 6, 7
ORDER BY 1;
