-- name: store
-- $1 the network; $2 to $5 the stations' codes, names, latitudes and longitudes.
-- Stations that a newer table lacks are kept: old earthquakes were felt at them.
INSERT INTO stations (network, code, name, latitude, longitude)
SELECT $1, * FROM unnest($2::text[], $3::text[], $4::float8[], $5::float8[])
ON CONFLICT (network, code) DO UPDATE
SET name = excluded.name, latitude = excluded.latitude, longitude = excluded.longitude;
