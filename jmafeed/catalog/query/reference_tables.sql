-- name: age_of_stations
SELECT now() - max(imported_at) FROM jmafeed.named_stations;

-- name: age_of_epicentre_names
SELECT now() - max(imported_at) FROM jmafeed.epicentre_names;
