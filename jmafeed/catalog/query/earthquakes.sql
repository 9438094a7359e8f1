-- Parts of queries, most of them conditions on an earthquake e.
-- Braces hold bound parameters or other SQL, never values.

-- name: within_radius
-- From `least` to `most` degrees away from the point at `latitude` and `longitude`.
-- The band of latitude spares most rows the trigonometry, and stops NULL, which least() would skip.
-- The margin keeps a point on the edge from being lost to rounding.
abs(e.latitude - {latitude}) <= {most}::float8 + 1e-9 AND 2 * asind(least(1, sqrt(
    sind((e.latitude - {latitude}) / 2) ^ 2
    + cosd(e.latitude) * cosd({latitude}) * sind((e.longitude - {longitude}) / 2) ^ 2
))) BETWEEN {least}::float8 - 1e-9 AND {most} + 1e-9

-- name: has_id
-- The earthquake that `name`, an id or an EventID, led to at the time `as_of`.
e.id = (SELECT jmafeed.earthquake_id({name}, {as_of}))

-- name: felt_at
-- One of the `stations` (codes) reported one of the `classes` of intensity. "Felt" is at least 1.
-- The EventID finds an earthquake of the past whose id has been merged since.
(e.id IN (
    SELECT earthquake_id FROM jmafeed.intensities
    WHERE station_code = ANY ({stations})
      AND coalesce(intensity, CASE intensity_note WHEN 'felt' THEN '1' END) = ANY ({classes})
) OR e.jma_event_id IN (
    SELECT jma_event_id FROM jmafeed.intensities
    WHERE station_code = ANY ({stations}) AND intensity = ANY ({classes}) AND jma_event_id IS NOT NULL
))

-- name: is_counted
-- Its agency's covering bulletin lists it, or none in force at `as_of` had to at this `magnitude`.
(e.covered OR NOT EXISTS (
    SELECT FROM jmafeed.bulletins b
    WHERE b.covered_spans @> e.time AND b.agency = e.agency AND b.imported_at <= {as_of}
      AND (b.retired_at IS NULL OR b.retired_at > {as_of})
      AND jmafeed.within_limits(b, e.latitude, e.longitude, e.depth_km, {magnitude})
))

-- name: origins_in_force
-- The origins known at `as_of` that meet the condition `agency`, with the earthquake of that moment.
-- `start` and `end` may be NULL. They only spare work, so their margin is wider than any link.
-- Of one earthquake's origins, the greatest `preference` is the best.
SELECT coalesce(r.merged_into, r.earthquake_id) AS id, o.time, o.latitude, o.longitude, o.depth_km,
       o.magnitude, o.magnitude_type, o.region_name, o.quality, o.kind, o.datum, o.location_note,
       o.depth_note, o.magnitude_note, o.time_error_s, o.horizontal_error_km, o.depth_error_km,
       o.flag, o.source, o.catalog, o.details, b.covered_spans @> o.time AS covered,
       r.revision > 1 OR r.jma_event_id IS NOT NULL AS is_revised,
       ROW(o.catalog = 'JMA', o.latitude IS NOT NULL,
           array_position('{{early,rapid,reviewed,provisional,final}}'::text[], o.quality),
           b.rank, t.issued_at, t.serial, o.id) AS preference
FROM jmafeed.origins o
JOIN jmafeed.revisions r ON r.earthquake_id = o.listing_id
LEFT JOIN jmafeed.bulletins b ON b.id = o.bulletin_id
LEFT JOIN jmafeed.telegrams t ON t.id = o.telegram_id
WHERE {agency} AND r.state IN ('listed', 'merged')
  AND r.known_from <= {as_of} AND (r.known_until IS NULL OR r.known_until > {as_of})
  AND (b.retired_at IS NULL OR b.retired_at > {as_of})
  AND (t.received_at IS NULL OR t.received_at <= {as_of})
  AND o.time BETWEEN coalesce({start}::timestamptz - interval '1 day', '-infinity')
                 AND coalesce({end}::timestamptz + interval '1 day', 'infinity')

-- name: of_agency
-- The view `earthquakes`, with each one's best of the `origins` in place of the preferred.
SELECT id, e.jma_event_id, o.time, o.latitude, o.longitude, o.depth_km, o.magnitude,
       o.magnitude_type, o.region_name, e.max_intensity, o.quality, o.kind, e.revision, e.updated_at,
       o.datum, o.location_note, o.depth_note, o.magnitude_note, o.time_error_s,
       o.horizontal_error_km, o.depth_error_km, o.flag, o.source, o.covered, o.catalog AS agency
FROM (SELECT DISTINCT ON (id) * FROM ({origins}) o ORDER BY id, preference DESC) o
JOIN {earthquakes} e USING (id)

-- name: with_magnitude_of_type
-- Joins `typed`: e's own magnitude if it is of one of the `types`, or else the best such magnitude
-- of the `origins`. JMA's lists state no type, and are Mj. A line that was never revised is an
-- earthquake by itself, so it can add only its further magnitudes.
LEFT JOIN (
    SELECT DISTINCT ON (id) id, magnitude FROM (
        SELECT id, magnitude, preference FROM ({origins}) o
        WHERE is_revised AND magnitude IS NOT NULL
          AND lower(coalesce(magnitude_type, CASE catalog WHEN 'JMA' THEN 'Mj' END)) = ANY ({types})
        UNION ALL
        SELECT id, further.magnitude::float8, preference FROM ({origins}) o, LATERAL (
            SELECT details ->> 'second_magnitude', details ->> 'second_magnitude_type'
            UNION ALL
            SELECT each ->> 'magnitude', each ->> 'type'
            FROM jsonb_array_elements(details -> 'other_magnitudes') each
        ) further (magnitude, type)
        WHERE details ?| '{{second_magnitude,other_magnitudes}}'
          AND lower(further.type) = ANY ({types})
          AND lower(magnitude_type) = ANY ({types}) IS NOT TRUE
    ) m ORDER BY id, preference DESC
) other ON other.id = e.id
CROSS JOIN LATERAL (
    SELECT CASE WHEN is_own THEN e.magnitude ELSE other.magnitude END AS magnitude,
           is_own OR other.magnitude IS NOT NULL AS is_known
    FROM (SELECT (e.magnitude IS NOT NULL OR e.magnitude_note = 'over_8')
                 AND lower(coalesce(e.magnitude_type, CASE e.agency WHEN 'JMA' THEN 'Mj' END))
                     = ANY ({types}) AS is_own) own
) typed
