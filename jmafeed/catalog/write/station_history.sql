-- name: add
-- $1 to $4 the stations' codes, names, latitudes and longitudes. Returns how many were new.
WITH added AS (
    INSERT INTO stations (network, code, name, latitude, longitude)
    SELECT 'intensity', * FROM unnest($1::text[], $2::text[], $3::float8[], $4::float8[])
    ON CONFLICT (network, code) DO NOTHING
    RETURNING code
)
SELECT count(*) FROM added;
