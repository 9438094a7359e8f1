-- One definition of a line's origin, and the rules that a reader of the public views needs.

-- What a bulletin line says as an origin. Its quality and source are its bulletin's. This is a
-- bare scan, so that the views that 0007 builds on it still reach the indexes of lines.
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
