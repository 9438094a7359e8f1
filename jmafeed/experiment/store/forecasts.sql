-- Whoever emits an event holds up every other writer until commit, and workers run at a low
-- priority. So a row and its event are one statement, which commits with no reply from the worker.

-- name: put_blob
-- $1 the content's SHA-256, $2 the content, deflated.
INSERT INTO blobs VALUES ($1, $2) ON CONFLICT DO NOTHING;

-- name: has_blob
-- $1 the content's SHA-256.
SELECT EXISTS (SELECT FROM blobs WHERE sha256 = $1);

-- name: blob
-- $1 the content's SHA-256.
SELECT deflated FROM jmafeed.blobs WHERE sha256 = $1;

-- name: put_fit
-- $1 model, $2 its version, $3 the grid's digest, $4 class, $5 the time learned until,
-- $6 the earthquakes before then, $7 the parameters' digest, $8 the parameters without maps.
INSERT INTO fits (model, version, grid, class, learned_until, earthquakes, parameters, summary)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
RETURNING id;

-- name: newest_fit
-- $1 model, $2 its version, $3 the grid's digest, $4 class, $5 the round's start.
SELECT id, learned_until, earthquakes, parameters AS parameters_digest FROM fits
WHERE model = $1 AND version = $2 AND grid = $3 AND class = $4 AND learned_until <= $5
ORDER BY learned_until DESC, id DESC LIMIT 1;

-- name: next_id
-- $1 the table's name.
SELECT nextval(pg_get_serial_sequence($1, 'id'));

-- name: put_forecast
-- $1 the columns that the event carries, $2 the other columns, $3 when to score it first,
-- $4 that job's priority. Returns no row if the round already has this model's forecast.
WITH stored AS (
    INSERT INTO forecasts
    SELECT * FROM jsonb_populate_record(NULL::forecasts, $1::jsonb || $2::jsonb)
    ON CONFLICT DO NOTHING
    RETURNING id
), asked AS (
    INSERT INTO job_requests (kind, subject, seq, priority, due_at)
    SELECT 'evaluation', id::text, 0, $4, $3 FROM stored
    RETURNING subject
)
SELECT emit(ARRAY['forecast.issued'], ARRAY[subject], ARRAY[$1::jsonb::text]) FROM asked;

-- name: put_evaluation
-- $1 the columns that the event carries, $2 the other columns.
WITH stored AS (
    INSERT INTO evaluations
    SELECT * FROM jsonb_populate_record(NULL::evaluations, $1::jsonb || $2::jsonb)
    RETURNING forecast_id
)
SELECT emit(ARRAY['evaluation.completed'], ARRAY[forecast_id::text], ARRAY[$1::jsonb::text])
FROM stored;

-- name: forecast
-- $1 the forecast's id.
SELECT f.*, b.grid AS grid_digest, b.rates AS rates_digest, b.parameters AS parameters_digest
FROM jmafeed.forecasts f JOIN jmafeed.forecast_blobs b ON b.forecast_id = f.id
WHERE f.id = $1;

-- name: of_round
-- $1 kind, $2 model, $3 region, $4 and $5 the window, $6 the lowest magnitude bin.
SELECT id FROM forecasts
WHERE kind <> 'update' AND kind = $1 AND model = $2 AND region = $3 AND starts_at = $4
  AND ends_at = $5 AND min_magnitude = $6;

-- name: issued_rounds
-- $1 a time that the rounds end after.
SELECT model, region, class AS class_name, round AS number FROM forecasts
WHERE kind = 'round' AND ends_at > $1;

-- name: ended_hours
-- $1 the start of a day, $2 now.
SELECT id FROM forecasts
WHERE class = '1hour' AND ends_at >= $1::timestamptz + '1 hour' AND ends_at < $1 + '25 hours'
  AND ends_at <= $2
ORDER BY id;

-- name: began_at
SELECT issued_at FROM forecasts WHERE kind = 'round' ORDER BY id LIMIT 1;

-- name: updated_through
SELECT catalog_seq FROM forecasts WHERE kind = 'update' ORDER BY id DESC LIMIT 1;

-- name: latest_basis
-- $1 the forecast's id.
SELECT basis FROM evaluations WHERE forecast_id = $1 ORDER BY id DESC LIMIT 1;

-- name: listing
-- $1 a time that the forecasts end after.
SELECT f.*, e.observed, e.expected AS expected_so_far, e.information_gain, e.provisional, e.tests
FROM jmafeed.forecasts f
LEFT JOIN jmafeed.evaluations e ON e.forecast_id = f.id AND e.latest
WHERE f.ends_at > $1
ORDER BY f.kind = 'update', f.region, f.ends_at - f.starts_at, f.starts_at, f.id;

-- name: totals
WITH kinds AS (
    SELECT kind, count(*), date_part('epoch', max(issued_at)) AS last_s FROM forecasts GROUP BY kind
)
SELECT
    (SELECT coalesce(jsonb_object_agg(kind, count), '{}') FROM kinds) AS forecasts,
    (SELECT coalesce(jsonb_object_agg(kind, last_s), '{}') FROM kinds) AS last_issued_s,
    coalesce((SELECT date_part('epoch', f.issued_at - e.time)
              FROM forecasts f JOIN events e ON e.seq = f.trigger_seq
              WHERE f.kind = 'update' ORDER BY f.id DESC LIMIT 1), 0) AS update_delay_s,
    (SELECT count(*) FROM evaluations) AS evaluations,
    (SELECT sum(pg_total_relation_size(name::regclass))::bigint
     FROM unnest(ARRAY['blobs', 'fits', 'forecasts', 'evaluations']) name) AS stored_bytes;
