-- Braces hold other SQL, never values.

-- name: prepare
-- The best plan for an hour is the worst for a decade, so none is kept.
SET LOCAL plan_cache_mode = force_custom_plan;

-- name: page
-- Of the query `earthquakes`, the rows that meet `wanted`, by `order`, from `skip`, up to `limit`.
SELECT * FROM ({earthquakes}) e WHERE {wanted} ORDER BY {order} OFFSET {skip} LIMIT {limit};

-- name: count
-- `rows` is a page.
SELECT count(*) FROM ({rows}) e;

-- name: plan
-- `rows` is a page.
EXPLAIN (FORMAT JSON) {rows};

-- name: time_limit
-- $1 milliseconds, for each statement of this transaction.
SELECT set_config('statement_timeout', $1, true);

-- name: other_origins
-- $1 earthquake ids; $2 the agency whose catalog holds the origins, or NULL for any.
SELECT id, earthquake_id, time, latitude, longitude, depth_km, magnitude, magnitude_type, quality,
       time_error_s, horizontal_error_km, depth_error_km, coalesce(agency, catalog) AS agency,
       catalog, source, issued_at
FROM jmafeed.origins
WHERE earthquake_id = ANY ($1) AND preferred IS NOT TRUE AND catalog = coalesce($2, catalog)
ORDER BY issued_at, id;

-- name: mechanisms
-- $1 earthquake ids.
SELECT * FROM jmafeed.mechanisms WHERE earthquake_id = ANY ($1)
ORDER BY preferred DESC, agency, method;

-- name: sources
SELECT 'telegram' AS source
UNION SELECT format FROM jmafeed.bulletins WHERE retired_at IS NULL ORDER BY 1;
