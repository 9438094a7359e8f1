-- name: store
-- $1 the network; $2 to $5 the stations' codes, names, latitudes and longitudes.
-- Stations that a newer table lacks are kept: old earthquakes were felt at them.
INSERT INTO stations (network, code, name, latitude, longitude)
SELECT $1, * FROM unnest($2::text[], $3::text[], $4::float8[], $5::float8[])
ON CONFLICT (network, code) DO UPDATE
SET name = excluded.name, latitude = excluded.latitude, longitude = excluded.longitude;

-- name: store_named
-- $1 to $3 the stations' names, latitudes and longitudes. Those that a newer list lacks are kept.
INSERT INTO named_stations (name, latitude, longitude)
SELECT * FROM unnest($1::text[], $2::float8[], $3::float8[]) ORDER BY 1
ON CONFLICT (name) DO UPDATE
SET latitude = excluded.latitude, longitude = excluded.longitude, imported_at = now();
