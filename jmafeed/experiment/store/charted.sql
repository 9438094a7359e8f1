-- name: newest
-- $1 model, $2 region and $3 class, each NULL for any. $4 asks for one that can be tested.
-- `uniform` is a reference, and seldom what one came to see. Nor is a single hour.
SELECT f.id
FROM jmafeed.forecasts f
LEFT JOIN jmafeed.evaluations e ON $4 AND e.forecast_id = f.id AND e.latest
WHERE f.model = coalesce($1, f.model) AND f.region = coalesce($2, f.region)
  AND ($3::text IS NULL OR f.class = $3)
ORDER BY f.class IS NOT DISTINCT FROM '1hour',
         e.provisional NULLS LAST, f.starts_at > now(), f.model = 'uniform', f.starts_at DESC,
         f.region, f.model, f.id DESC
LIMIT 1;

-- name: scores
-- $1 region and $2 class, each NULL for any.
-- Gains compare only within one region and class. Unless told, take the pair that has the most,
-- apart from hourly rounds, which always would.
WITH scored AS (
    SELECT * FROM jmafeed.evaluations
    WHERE latest AND kind <> 'update' AND against_id IS NOT NULL
      AND region = coalesce($1, region) AND ($2::text IS NULL OR class = $2)
), chosen AS (
    SELECT region, class FROM scored
    GROUP BY 1, 2 ORDER BY class IS NOT DISTINCT FROM '1hour', count(information_gain) DESC, 1, 2 LIMIT 1
)
SELECT s.model, a.model AS against, s.region, s.starts_at AS start, s.ends_at AS "end", s.observed,
       s.tests, s.elapsed_share, s.covered_share
FROM scored s
JOIN chosen c ON c.region = s.region AND c.class IS NOT DISTINCT FROM s.class
JOIN jmafeed.forecasts a ON a.id = s.against_id
ORDER BY s.starts_at, s.model;
