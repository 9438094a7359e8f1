-- One definition of a line's origin, and the rules that a reader of the public views needs.

-- What a bulletin line says as an origin. Its quality and source are its bulletin's. This is a
-- bare scan, so that the views built on it still reach the indexes of lines.
CREATE VIEW line_origins AS
SELECT id, bulletin_id, number AS line_number, time,
       CASE WHEN located THEN latitude END AS latitude,
       CASE WHEN located THEN longitude END AS longitude,
       CASE WHEN located THEN depth_km END AS depth_km,
       magnitude, magnitude_type, region_name, max_intensity, kind, 'world'::text AS datum,
       CASE WHEN NOT located THEN 'unknown' END AS location_note,
       CASE WHEN NOT located OR depth_km IS NULL THEN 'unknown' END AS depth_note,
       CASE WHEN magnitude IS NULL THEN 'unknown' END AS magnitude_note,
       time_error_s, horizontal_error_km, depth_error_km, flag, agency, details,
       -- Where the line stands, even if that is only a station's position.
       latitude AS stated_latitude, longitude AS stated_longitude, depth_km AS stated_depth_km
FROM lines;

CREATE OR REPLACE VIEW all_revisions AS
SELECT r.id, r.revision, coalesce(r.known_from, b.imported_at) AS known_from, r.state,
       r.merged_into, r.link_reason, r.listing_id,
       coalesce(r.covered, b.spans @> r.time) AS covered,
       r.jma_event_id, r.time, r.latitude, r.longitude, r.depth_km, r.magnitude, r.magnitude_type,
       r.region_name, r.max_intensity, coalesce(r.quality, b.quality) AS quality, r.kind, r.datum,
       r.location_note, r.depth_note, r.magnitude_note, r.time_error_s, r.horizontal_error_km,
       r.depth_error_km, r.flag, coalesce(r.source, b.format) AS source
FROM (
    SELECT *, NULL::integer AS bulletin_id FROM revisions
    UNION ALL
    SELECT id, 1, NULL::timestamptz, 'listed'::text, NULL::bigint, NULL::text, id, NULL::boolean,
           NULL::text, time, latitude, longitude, depth_km, magnitude, magnitude_type, region_name,
           max_intensity, NULL::text, kind, datum, location_note, depth_note, magnitude_note,
           time_error_s, horizontal_error_km, depth_error_km, flag, NULL::text, bulletin_id
    FROM line_origins
) r
LEFT JOIN bulletins b ON b.id = r.bulletin_id;

CREATE OR REPLACE VIEW jmafeed.origins AS
SELECT o.id, m.earthquake_id, o.listing_id,
       coalesce((SELECT e.state = 'listed' AND e.listing_id = o.listing_id FROM revisions e
                 WHERE e.id = m.earthquake_id ORDER BY revision DESC LIMIT 1),
                m.earthquake_id = o.listing_id)
       AND o.telegram_id IS NOT DISTINCT FROM d.preferred_telegram_id AS preferred,
       d.jma_event_id, o.time, o.latitude, o.longitude, o.depth_km, o.magnitude, o.magnitude_type,
       o.region_name, o.max_intensity, coalesce(o.quality, b.quality) AS quality, o.kind, o.datum,
       o.location_note, o.depth_note, o.magnitude_note, o.time_error_s, o.horizontal_error_km,
       o.depth_error_km, o.flag, o.agency, coalesce(t.type, b.format) AS source, o.telegram_id,
       t.issued_at, o.bulletin_id, o.line_number, o.details::jsonb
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

-- The row may be the private table's or the public view's, hence anyelement.
CREATE FUNCTION jmafeed.within_limits(
    b anyelement, latitude float8, longitude float8, depth_km float8, magnitude float8
) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT (b.min_magnitude IS NULL OR magnitude >= b.min_magnitude)
        AND (b.max_depth_km IS NULL OR depth_km <= b.max_depth_km)
        AND (b.min_latitude IS NULL OR (
            latitude BETWEEN b.min_latitude AND b.max_latitude
            AND longitude BETWEEN b.min_longitude AND b.max_longitude))
$$;
COMMENT ON FUNCTION jmafeed.within_limits IS
    'Whether a hypocentre is within the limits of a row of the bulletins view.';

-- A 0.1.0 daemon that is still connected during an upgrade calls it by this name.
CREATE OR REPLACE FUNCTION within_limits(
    b bulletins, latitude float8, longitude float8, depth_km float8, magnitude float8
) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN jmafeed.within_limits(b, latitude, longitude, depth_km, magnitude);

-- An id that another took over from can lead to one that was merged since, hence the chain.
CREATE FUNCTION jmafeed.earthquake_id(name text, moment timestamptz DEFAULT 'infinity')
RETURNS bigint LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    WITH RECURSIVE chain (id, step) AS (
        SELECT coalesce((SELECT id FROM jmafeed_private.dossiers WHERE jma_event_id = name),
                        substring(name FROM '^[0-9]{1,18}$')::bigint), 0
        UNION ALL
        SELECT (SELECT merged_into FROM jmafeed_private.revisions
                WHERE id = chain.id AND known_from <= moment
                ORDER BY revision DESC LIMIT 1), step + 1
        FROM chain WHERE id IS NOT NULL AND step < 8
    )
    SELECT id FROM chain WHERE id IS NOT NULL ORDER BY step DESC LIMIT 1
$$;
COMMENT ON FUNCTION jmafeed.earthquake_id IS
    'The id that an EventID, or an id that was merged, leads to at that moment.';

-- 0.1.0 kept the scores from a file's earlier reading. 30 is the priority of an evaluation, which
-- stores nothing if its result is the same.
INSERT INTO job_requests (kind, subject, seq, priority, due_at)
SELECT 'evaluation', f.id::text, 0, 30, f.starts_at FROM forecasts f
WHERE EXISTS (SELECT FROM evaluations WHERE forecast_id = f.id)
  AND EXISTS (SELECT FROM bulletins
              WHERE retired_at IS NOT NULL AND extent && tstzrange(f.starts_at, f.ends_at));
