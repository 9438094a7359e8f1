-- name: add
-- $1 to $4 the stations' codes, names, latitudes and longitudes. Returns how many were new or changed.
WITH added AS (
    INSERT INTO stations (network, code, name, latitude, longitude)
    SELECT 'bulletin', * FROM unnest($1::text[], $2::text[], $3::float8[], $4::float8[])
    ON CONFLICT (network, code) DO UPDATE
    SET name = excluded.name, latitude = excluded.latitude, longitude = excluded.longitude
    WHERE stations IS DISTINCT FROM excluded
    RETURNING code
)
SELECT count(*) FROM added;
