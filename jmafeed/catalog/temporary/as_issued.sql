-- The catalog that is asked is read through its public views, which a read-only role can see.

-- name: stations
SELECT coalesce(json_agg(s), '[]')::text
FROM (SELECT *, station_code AS code, station_name AS name FROM jmafeed.stations) s;

-- name: store_stations
-- $1 the result of `stations`.
INSERT INTO stations SELECT * FROM json_populate_recordset(NULL::stations, $1::text::json);

-- name: named_stations
SELECT coalesce(json_agg(s), '[]')::text
FROM (SELECT *, station_name AS name FROM jmafeed.named_stations) s;

-- name: store_named_stations
-- $1 the result of `named_stations`.
INSERT INTO named_stations
SELECT * FROM json_populate_recordset(NULL::named_stations, $1::text::json);

-- name: epicentre_names
SELECT coalesce(json_agg(n), '[]')::text FROM jmafeed.epicentre_names n;

-- name: store_epicentre_names
-- $1 the result of `epicentre_names`.
INSERT INTO epicentre_names
SELECT * FROM json_populate_recordset(NULL::epicentre_names, $1::text::json);

-- name: event_ids_of
-- The EventIDs of the earthquake that $1, an id or an EventID, leads to today. Its own is first.
SELECT ARRAY(
    SELECT jma_event_id FROM (
        SELECT jma_event_id, false AS is_linked FROM jmafeed.revisions
        WHERE earthquake_id = (SELECT jmafeed.earthquake_id($1)) AND known_until IS NULL
        UNION ALL
        SELECT jma_event_id, true FROM jmafeed.revisions
        WHERE merged_into = (SELECT jmafeed.earthquake_id($1)) AND known_until IS NULL
    ) named
    WHERE jma_event_id IS NOT NULL ORDER BY is_linked, jma_event_id);

-- name: first_known
-- $1 EventIDs, $2 the times that they spell. Returns the first of those, or of their telegrams.
SELECT least((SELECT min(time) FROM unnest($2::timestamptz[]) time), min(issued_at))
FROM jmafeed.telegrams WHERE jma_event_id = ANY ($1::text[]);

-- name: lead_to_dossier
-- Where $1 names nothing here, as a bulletin line's id does, it is merged into the first of the
-- EventIDs $2 that had been issued.
INSERT INTO revisions (id, revision, known_from, state, merged_into)
SELECT asked.id, 1, now(), 'merged', d.id
FROM (SELECT jmafeed.earthquake_id($1) AS id) asked, dossiers d
WHERE d.jma_event_id = ANY ($2::text[]) AND asked.id IS NOT NULL
  AND NOT EXISTS (SELECT FROM revisions WHERE id = asked.id)
ORDER BY array_position($2, d.jma_event_id) LIMIT 1;

-- name: telegrams
-- Those issued by $1. With a start time $2, an EventID whose telegrams all came more than $3 before
-- it is left out: it can neither be selected, nor be linked with what is.
SELECT id, jma_event_id FROM (
    SELECT id, jma_event_id, max(issued_at) OVER (PARTITION BY jma_event_id) AS last_issued_at
    FROM jmafeed.telegrams WHERE outcome = 'accepted' AND issued_at <= $1
) t
WHERE $2::timestamptz IS NULL OR last_issued_at + $3::interval >= $2;

-- name: arrivals
-- $1 the telegrams' ids.
SELECT t.xml, t.source, t.received_at, t.reference
FROM jmafeed.telegrams t WHERE id = ANY ($1::bigint[]) ORDER BY issued_at, id;

-- name: dossier_ids
-- $1 EventIDs. A dossier's first revision is the only first revision that has its EventID.
SELECT DISTINCT ON (jma_event_id) earthquake_id AS id, jma_event_id FROM jmafeed.revisions
WHERE revision = 1 AND jma_event_id = ANY ($1::text[]) ORDER BY jma_event_id, earthquake_id;

-- name: keep_ids
-- Opens the dossiers of the EventIDs $2 under the ids $1, so that an id in the answer leads to the
-- same earthquake in the catalog that was asked.
WITH opened AS (
    INSERT INTO dossiers (id, jma_event_id) SELECT * FROM unnest($1::bigint[], $2::text[])
    RETURNING id
)
SELECT setval('ids', max(id)) FROM opened;

-- name: analyze
ANALYZE telegrams, dossiers, reports, revisions, stations, named_stations;

-- name: mark
-- $1 the time. A query with as_issued checks this, and so fails on any other connection.
SELECT set_config('jmafeed.as_issued', $1::timestamptz::text, false);
