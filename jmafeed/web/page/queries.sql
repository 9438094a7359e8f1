-- What the web page shows. Braces hold other statements, never values.

-- name: as_json
SELECT coalesce(json_agg(listed), '[]')::text FROM ({rows}) listed;

-- name: newest
-- The greatest earthquakes have no magnitude at first, and a filter must not hide them.
SELECT id, jma_event_id, time, latitude, longitude, depth_km, magnitude, region_name,
       max_intensity, quality, kind, location_note, depth_note, magnitude_note
FROM ({earthquakes}) e
WHERE ({least}::float8 IS NULL OR magnitude >= {least}
       OR magnitude_note = 'over_8' OR location_note = 'not_yet_located')
  AND {condition}
ORDER BY time DESC LIMIT {limit};

-- name: is_sought
-- A `region_name` holds the `text`, or is one of the `names`.
(region_name = ANY ({names}::text[]) OR strpos(lower(region_name COLLATE "C"), {text}) > 0)

-- name: newest_named
-- `by_own_name` and `by_other_name` are each the query newest. Where the first is full, nothing
-- older can be shown, so the second need not look there.
WITH own AS MATERIALIZED ({by_own_name}),
oldest AS (SELECT min(time) AS time FROM own HAVING count(*) = {limit})
SELECT * FROM own UNION ({by_other_name}) ORDER BY time DESC LIMIT {limit};

-- name: has_other_name
-- Another listing of the earthquake has a name that is sought. Lines are read only in the `period`,
-- and in the years of final bulletins, which take the place of those with Japanese names.
id = ANY (ARRAY(
    SELECT CASE r.state WHEN 'merged' THEN r.merged_into ELSE r.id END
    FROM (
        SELECT id, region_name FROM lines
        WHERE time BETWEEN {period}
          AND time BETWEEN
              (SELECT greatest(min(lower(extent)), (SELECT time FROM oldest)) - interval '1 hour'
               FROM bulletins WHERE quality = 'final')
              AND (SELECT max(upper(extent)) + interval '1 hour' FROM bulletins WHERE quality = 'final')
          AND bulletin_id IN (SELECT id FROM bulletins WHERE retired_at IS NULL)
        UNION ALL
        SELECT d.id, r.origin ->> 'region_name'
        FROM dossiers d JOIN reports r ON r.telegram_id = d.preferred_telegram_id
    ) listing
    CROSS JOIN LATERAL (
        SELECT state, merged_into, id FROM revisions
        WHERE id = listing.id ORDER BY revision DESC LIMIT 1) r
    WHERE {is_sought}))

-- name: names
SELECT region_name, region_name_en FROM jmafeed.epicentre_names ORDER BY code;

-- name: names_with_english
-- $1 a text in lower case. The Japanese names whose English holds it.
SELECT region_name FROM jmafeed.epicentre_names WHERE strpos(lower(region_name_en), $1) > 0;

-- name: limit_search
-- $1 milliseconds. A search also takes only one core, and a plan that suits its own dates.
SELECT set_config('statement_timeout', $1, true),
       set_config('max_parallel_workers_per_gather', '0', true),
       set_config('plan_cache_mode', 'force_custom_plan', true);

-- name: mechanisms
-- $1 the earthquake's id.
SELECT * FROM jmafeed.mechanisms WHERE earthquake_id = $1
ORDER BY preferred DESC, agency, method, strike;

-- name: resolve
-- Unlike the eventid filter alone, this also finds a cancelled earthquake.
SELECT e.id FROM current_revisions e WHERE {has_id};

-- name: revisions
SELECT * FROM jmafeed.revisions WHERE earthquake_id = $1 ORDER BY revision DESC;

-- name: origins
SELECT * FROM jmafeed.origins WHERE earthquake_id = $1
ORDER BY preferred DESC, issued_at DESC, id DESC;

-- name: telegrams
SELECT t.type, t.title, t.status, t.info_type, t.serial, t.issued_at
FROM memberships m
JOIN dossiers d ON d.id = m.listing_id
JOIN telegrams t ON t.jma_event_id = d.jma_event_id
WHERE m.earthquake_id = $1
ORDER BY t.issued_at DESC, t.id DESC;

-- name: areas
-- $1 the earthquake's id. Of two EventIDs that list an area, the stronger counts.
SELECT DISTINCT ON (code) code, name, intensity, intensity_note, type
FROM jmafeed.area_intensities WHERE earthquake_id = $1 AND level = 'area'
ORDER BY code, replace(intensity, '-', '') COLLATE "C" DESC NULLS LAST;

-- name: predicted
-- $1 the earthquake's id. The areas of its last early warning that names any. A forecast goes on
-- being revised after the last warning, and says which areas are under one.
WITH last AS MATERIALIZED (
    SELECT t.id
    FROM memberships m
    JOIN dossiers d ON d.id = m.listing_id
    JOIN reports r ON r.dossier_id = d.id AND cardinality(r.predicted_areas) > 0
    JOIN telegrams t ON t.id = r.telegram_id
    WHERE m.earthquake_id = $1
    ORDER BY d.in_force -> t.type -> 'origin' = 'null', t.type = 'VXSE43', t.issued_at DESC,
             t.serial DESC, t.type DESC, r.is_correction DESC, t.digest DESC
    LIMIT 1
)
SELECT area_code, area_name, intensity_from, intensity_to, or_more, warning, type, serial,
       issued_at, in_force, cancelled
FROM jmafeed.predicted_intensities WHERE telegram_id = (SELECT id FROM last) ORDER BY area_code;

-- name: tsunami
-- $1 the earthquake's id.
SELECT type, issued_at, tsunami_comment, tsunami_codes FROM jmafeed.tsunami_comments
WHERE earthquake_id = $1 ORDER BY issued_at DESC, type DESC LIMIT 1;

-- name: cancelled_realtime
-- $1 the earthquake's id.
SELECT DISTINCT jma_event_id FROM jmafeed.realtime_intensities
WHERE earthquake_id = $1 AND cancelled ORDER BY 1;

-- name: outlook
-- $1 the earthquake's id. Its newest outlook, or else that of a sequence which it came in.
SELECT * FROM jmafeed.outlooks WHERE id = (
    SELECT o.id FROM current_revisions e, outlooks o
    WHERE e.id = $1 AND e.state = 'listed' AND o.issued_at > e.time - interval '24 hours'
      AND (o.earthquake_id = $1 OR o.earthquake_time < e.time + interval '2 minutes' AND {within})
      AND (SELECT state FROM current_revisions WHERE id = o.earthquake_id) <> 'cancelled'
    ORDER BY o.earthquake_id = $1 DESC, o.id DESC LIMIT 1)
ORDER BY min_magnitude, days;

-- name: realtime_series
-- $1 the earthquake's id.
SELECT t.id, t.serial
FROM memberships m
JOIN dossiers d ON d.id = m.listing_id
JOIN telegrams t ON t.jma_event_id = d.jma_event_id
WHERE m.earthquake_id = $1 AND t.type = 'VXSE47' AND t.serial IS NOT NULL
ORDER BY t.id;

-- name: realtime_after
-- Of the `realtime` readings of earthquake $1, those after serial $2.
SELECT * FROM ({realtime}) r WHERE serial > $2 ORDER BY serial, issued_at, station_code;

-- name: latest_telegrams
SELECT id, type, title, status, info_type, jma_event_id, serial, issued_at, received_at, source,
       outcome, problem
FROM jmafeed.telegrams ORDER BY id DESC LIMIT 50;

-- name: current_forecasts
-- Those whose window holds the present, but only the newest of the updates, and those to come.
SELECT f.id, f.kind, f.model, f.region, f.approximate_region, f.class, f.starts_at, f.ends_at,
       f.min_magnitude, f.expected, f.issued_at, f.retrospective,
       e.observed, e.expected AS expected_so_far, e.tests
FROM jmafeed.forecasts f
LEFT JOIN jmafeed.evaluations e ON e.forecast_id = f.id AND e.latest
WHERE f.ends_at > $1
  AND (f.kind <> 'update' OR f.id = (SELECT max(id) FROM forecasts WHERE kind = 'update'))
ORDER BY f.kind <> 'update', f.region, f.ends_at - f.starts_at, f.starts_at, f.model;

-- name: scoreboard
-- A class's name reads as an interval, so the classes come in order of length.
SELECT region, approximate_region, class, model, kind, retrospective, rounds, expected, observed,
       information_gain, mean_round_gain, provisional_rounds AS provisional,
       rejected_rounds AS rejected, n_rejected_rounds AS n_rejected, nb_rejected_rounds AS nb_rejected
FROM jmafeed.scoreboard
ORDER BY region, approximate_region, class::interval, retrospective,
         information_gain DESC NULLS LAST, model;
