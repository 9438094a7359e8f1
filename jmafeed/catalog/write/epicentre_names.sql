-- name: store
-- $1 to $3 the codes, the Japanese names and the English ones.
-- A name that JMA has since changed is kept: old earthquakes still have it.
INSERT INTO epicentre_names (code, region_name, region_name_en)
SELECT * FROM unnest($1::text[], $2::text[], $3::text[]) ORDER BY 2
ON CONFLICT (region_name) DO UPDATE
SET code = excluded.code, region_name_en = excluded.region_name_en, imported_at = now();
