-- name: times
-- The parameters are those of the query `earthquakes`.
SELECT time FROM ({earthquakes}) e ORDER BY time;

-- name: station_name
-- $1 the code of an intensity station.
SELECT station_name FROM jmafeed.stations WHERE network = 'intensity' AND station_code = $1;
