-- name: store
-- $1 the name, $2 the credit, $3 the licence or NULL, $4 the GeoJSON.
INSERT INTO layers (name, credit, licence, geometry) VALUES ($1, $2, $3, $4::text::json)
ON CONFLICT (name) DO UPDATE
SET credit = excluded.credit, licence = excluded.licence, geometry = excluded.geometry,
    stored_at = excluded.stored_at;

-- name: delete
-- $1 the name.
DELETE FROM layers WHERE name = $1 RETURNING name;
