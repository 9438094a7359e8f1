-- name: all
SELECT name, credit, licence, geometry::text FROM jmafeed.layers ORDER BY name;

-- name: as_json
SELECT coalesce(json_agg(l ORDER BY name), '[]')::text
FROM (SELECT name, credit, licence, geometry FROM jmafeed.layers) l;
