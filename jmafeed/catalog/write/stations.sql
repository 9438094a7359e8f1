-- name: store
-- $1 the network; $2 to $5 the stations' codes, names, latitudes and longitudes.
-- Stations that a newer table lacks are kept: old earthquakes were felt at them.
INSERT INTO stations (network, code, name, latitude, longitude)
SELECT $1, * FROM unnest($2::text[], $3::text[], $4::float8[], $5::float8[])
ON CONFLICT (network, code) DO UPDATE
SET name = excluded.name, latitude = excluded.latitude, longitude = excluded.longitude;

-- name: store_named
-- $1 to $3 the stations' names, latitudes and longitudes. Those that a newer list lacks are kept.
-- A name with two positions gets neither, since a reading could be from either station.
-- Returns each name, and whether it was stored.
WITH listed AS (
    SELECT jmafeed.bare_station_name(name) AS name, min(latitude) AS latitude,
           min(longitude) AS longitude, count(DISTINCT (latitude, longitude)) = 1 AS is_stored
    FROM unnest($1::text[], $2::float8[], $3::float8[]) s (name, latitude, longitude) GROUP BY 1
), stored AS (
    INSERT INTO named_stations (name, latitude, longitude)
    SELECT name, latitude, longitude FROM listed WHERE is_stored AND name <> '' ORDER BY 1
    ON CONFLICT (name) DO UPDATE
    SET latitude = excluded.latitude, longitude = excluded.longitude, imported_at = now()
)
SELECT * FROM listed WHERE name <> '' ORDER BY name;
