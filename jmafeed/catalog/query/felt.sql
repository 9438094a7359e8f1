-- name: times
-- The parameters are those of the query `earthquakes`.
SELECT time FROM ({earthquakes}) e ORDER BY time;

-- name: station_name
-- $1 an array of one station's code, which the query `meant` takes.
SELECT name FROM ({meant}) m;
