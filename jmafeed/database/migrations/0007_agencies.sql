-- Each bulletin is one agency's catalog, and each earthquake says whose values it shows.
-- What is already stored starts as JMA's, until its file has been read again.

ALTER TABLE bulletins ADD agency text NOT NULL DEFAULT 'JMA';
-- The absolute path that it was imported from, which `withdraw` looks for. NULL if not known.
ALTER TABLE bulletin_files ADD path text;

-- A revision's agency is that of its preferred listing. It is no column of revisions, since a 0.1.0
-- daemon that is still connected writes whole rows of that table.
CREATE OR REPLACE VIEW all_revisions AS
SELECT r.id, r.revision, coalesce(r.known_from, b.imported_at) AS known_from, r.state,
       r.merged_into, r.link_reason, r.listing_id,
       coalesce(r.covered, b.spans @> r.time) AS covered,
       r.jma_event_id, r.time, r.latitude, r.longitude, r.depth_km, r.magnitude, r.magnitude_type,
       r.region_name, r.max_intensity, coalesce(r.quality, b.quality) AS quality, r.kind, r.datum,
       r.location_note, r.depth_note, r.magnitude_note, r.time_error_s, r.horizontal_error_km,
       r.depth_error_km, r.flag, coalesce(r.source, b.format) AS source,
       coalesce(b.agency, CASE
           WHEN r.source <> 'telegram' AND r.time <@ (
               SELECT range_agg(extent) FROM bulletins WHERE agency <> 'JMA')
           THEN (SELECT agency FROM bulletins
                 WHERE id = (SELECT bulletin_id FROM lines WHERE id = r.listing_id))
       END, 'JMA') AS agency
FROM (
    SELECT id, revision, known_from, state, merged_into, link_reason, listing_id, covered,
           jma_event_id, time, latitude, longitude, depth_km, magnitude, magnitude_type, region_name,
           max_intensity, quality, kind, datum, location_note, depth_note, magnitude_note,
           time_error_s, horizontal_error_km, depth_error_km, flag, source,
           NULL::integer AS bulletin_id
    FROM revisions
    UNION ALL
    SELECT id, 1, NULL::timestamptz, 'listed'::text, NULL::bigint, NULL::text, id, NULL::boolean,
           NULL::text, time, latitude, longitude, depth_km, magnitude, magnitude_type, region_name,
           max_intensity, NULL::text, kind, datum, location_note, depth_note, magnitude_note,
           time_error_s, horizontal_error_km, depth_error_km, flag, NULL::text, bulletin_id
    FROM line_origins
) r
LEFT JOIN bulletins b ON b.id = r.bulletin_id;

CREATE OR REPLACE VIEW current_revisions AS
SELECT * FROM all_revisions r
WHERE NOT EXISTS (SELECT FROM revisions n WHERE n.id = r.id AND n.revision = r.revision + 1);

CREATE OR REPLACE VIEW jmafeed.earthquakes AS
SELECT id, jma_event_id, time, latitude, longitude, depth_km, magnitude, magnitude_type,
       region_name, max_intensity, quality, kind, revision, known_from AS updated_at, datum,
       location_note, depth_note, magnitude_note, time_error_s, horizontal_error_km,
       depth_error_km, flag, source, covered, agency
FROM current_revisions
WHERE state = 'listed';

CREATE OR REPLACE VIEW jmafeed.revisions AS
SELECT r.id AS earthquake_id, r.revision, r.known_from, n.known_from AS known_until, r.state,
       r.merged_into, r.link_reason, r.jma_event_id, r.time, r.latitude, r.longitude, r.depth_km,
       r.magnitude, r.magnitude_type, r.region_name, r.max_intensity, r.quality, r.kind, r.datum,
       r.location_note, r.depth_note, r.magnitude_note, r.time_error_s, r.horizontal_error_km,
       r.depth_error_km, r.flag, r.source, r.covered,
       CASE WHEN r.state <> 'merged' THEN r.agency END AS agency
FROM all_revisions r
LEFT JOIN revisions n ON n.id = r.id AND n.revision = r.revision + 1;

CREATE OR REPLACE FUNCTION jmafeed.earthquakes_as_of(moment timestamptz)
RETURNS SETOF jmafeed.earthquakes LANGUAGE sql STABLE AS $$
    SELECT earthquake_id, jma_event_id, time, latitude, longitude, depth_km, magnitude,
           magnitude_type, region_name, max_intensity, quality, kind, revision, known_from, datum,
           location_note, depth_note, magnitude_note, time_error_s, horizontal_error_km,
           depth_error_km, flag, source, covered, agency
    FROM jmafeed.revisions
    WHERE state = 'listed' AND known_from <= moment AND (known_until IS NULL OR known_until > moment)
$$;

CREATE OR REPLACE VIEW jmafeed.origins AS
SELECT o.id, m.earthquake_id, o.listing_id,
       coalesce((SELECT e.state = 'listed' AND e.listing_id = o.listing_id FROM revisions e
                 WHERE e.id = m.earthquake_id ORDER BY revision DESC LIMIT 1),
                m.earthquake_id = o.listing_id)
       AND o.telegram_id IS NOT DISTINCT FROM d.preferred_telegram_id AS preferred,
       d.jma_event_id, o.time, o.latitude, o.longitude, o.depth_km, o.magnitude, o.magnitude_type,
       o.region_name, o.max_intensity, coalesce(o.quality, b.quality) AS quality, o.kind, o.datum,
       o.location_note, o.depth_note, o.magnitude_note, o.time_error_s, o.horizontal_error_km,
       o.depth_error_km, o.flag, coalesce(o.agency, nullif(b.agency, 'JMA')) AS agency,
       coalesce(t.type, b.format) AS source, o.telegram_id, t.issued_at, o.bulletin_id,
       o.line_number, o.details::jsonb, coalesce(b.agency, 'JMA') AS catalog
FROM (
    SELECT id, id AS listing_id, time, latitude, longitude, depth_km, magnitude, magnitude_type,
           region_name, max_intensity, NULL::text AS quality, kind, datum, location_note,
           depth_note, magnitude_note, time_error_s, horizontal_error_km, depth_error_km, flag,
           agency, NULL::bigint AS telegram_id, bulletin_id, line_number, details
    FROM line_origins
    UNION ALL
    SELECT id, dossier_id, (origin ->> 'time')::timestamptz, (origin ->> 'latitude')::float8,
           (origin ->> 'longitude')::float8, (origin ->> 'depth_km')::float8,
           (origin ->> 'magnitude')::float8, origin ->> 'magnitude_type', origin ->> 'region_name',
           origin ->> 'max_intensity', origin ->> 'quality', origin ->> 'kind', origin ->> 'datum',
           origin ->> 'location_note', origin ->> 'depth_note', origin ->> 'magnitude_note',
           NULL::float8, NULL::float8, NULL::float8, NULL::text, origin ->> 'agency',
           telegram_id, NULL::integer, NULL::integer, NULL::text
    FROM reports
) o
JOIN memberships m USING (listing_id)
LEFT JOIN dossiers d ON d.id = o.listing_id
LEFT JOIN telegrams t ON t.id = o.telegram_id
LEFT JOIN bulletins b ON b.id = o.bulletin_id
WHERE o.time IS NOT NULL;

CREATE OR REPLACE VIEW jmafeed.bulletins AS
SELECT b.id, f.name, b.format, b.quality, b.line_count, b.skipped, b.spans AS covered_spans,
       b.min_magnitude, b.max_depth_km, b.min_latitude, b.max_latitude, b.min_longitude,
       b.max_longitude, b.imported_at, b.retired_at, b.agency, b.rank
FROM bulletins b
JOIN bulletin_files f ON f.id = b.file_id;

COMMENT ON COLUMN jmafeed.earthquakes.agency IS 'Whose catalog gives the preferred origin: JMA, unless only another agency lists the earthquake.';
COMMENT ON COLUMN jmafeed.revisions.agency IS 'Whose catalog gave the preferred origin. NULL for an id that was merged.';
COMMENT ON COLUMN jmafeed.origins.catalog IS 'The agency whose telegram or bulletin holds the origin. JMA also lists origins that others determined.';
COMMENT ON COLUMN jmafeed.bulletins.agency IS 'Whose catalog it is. It supersedes only bulletins of the same agency.';
COMMENT ON COLUMN jmafeed.bulletins.rank IS 'Of two bulletins of one agency, the one with the greater rank is preferred. Only the order has a meaning.';
