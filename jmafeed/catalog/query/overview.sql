-- name: outcomes
SELECT outcome, count(*) FROM jmafeed.telegrams GROUP BY outcome;

-- name: totals
SELECT count(*) AS earthquakes, max(time) AS last_earthquake_at,
       (SELECT count(*) FROM jmafeed.bulletins WHERE retired_at IS NULL) AS bulletins
FROM jmafeed.earthquakes;

-- name: rejections
SELECT id, received_at, source, problem FROM jmafeed.telegrams
WHERE outcome = 'rejected' ORDER BY id DESC LIMIT 5;
