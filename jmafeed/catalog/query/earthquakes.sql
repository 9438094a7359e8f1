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

-- name: meant_stations
-- The network and the name, where known, of the station that each of the codes in `stations` means.
-- Telegrams and intensity files give some codes to different stations, and the telegrams' is meant.
-- The telegrams themselves are searched only if there is such a file.
SELECT code, known.network, jmafeed.bare_station_name(known.station_name) AS name
FROM unnest({stations}::text[]) code LEFT JOIN LATERAL (
    SELECT * FROM (
        SELECT network, station_name FROM jmafeed.stations
        WHERE network IN ('intensity', 'bulletin') AND station_code = code
        UNION ALL (
            SELECT station_network, station_name FROM jmafeed.intensities
            WHERE station_network = 'intensity' AND station_code = code
              AND EXISTS (SELECT FROM jmafeed.bulletins WHERE format = 'jma-stations') LIMIT 1)
    ) found ORDER BY network = 'bulletin', station_name LIMIT 1
) known ON true

-- name: felt_rows
-- Where one of the `stations` (codes) reported one of the `classes`. "Felt" is at least 1.
-- `meant` is meant_stations. A station's rows in the other network are found by its name.
jmafeed.intensities
WHERE CASE station_network
    WHEN 'intensity' THEN station_code = ANY ({stations}) OR jmafeed.bare_station_name(station_name)
        = ANY (ARRAY(SELECT name FROM ({meant}) m WHERE network = 'bulletin'))
    ELSE station_code = ANY (ARRAY(
        SELECT CASE m.network WHEN 'intensity' THEN s.station_code ELSE m.code END
        FROM ({meant}) m LEFT JOIN jmafeed.stations s
          ON s.network = 'bulletin' AND jmafeed.bare_station_name(s.station_name) = m.name)) END
  AND coalesce(intensity, CASE intensity_note WHEN 'felt' THEN '1' END) = ANY ({classes})

-- name: felt_ever
-- The `id` and `jma_event_id` of the `felt_rows`. This reads the stations of every earthquake, once.
SELECT earthquake_id AS id, jma_event_id FROM {felt_rows}

-- name: felt_in_period
-- The same, in the `period`. Only an earthquake that a telegram or an intensity file lists has
-- stations. Each OFFSET 0 keeps a look-up by key, whatever the size of the catalog.
SELECT today.id, felt.jma_event_id
FROM (
    SELECT DISTINCT earthquake_id FROM jmafeed.revisions
    WHERE time BETWEEN {period} AND (jma_event_id IS NOT NULL OR source = 'jma-stations')
) listed
CROSS JOIN LATERAL (
    SELECT coalesce(merged_into, earthquake_id) AS id FROM jmafeed.revisions
    WHERE earthquake_id = listed.earthquake_id AND known_until IS NULL OFFSET 0) today
CROSS JOIN LATERAL (SELECT jma_event_id FROM {felt_rows} AND earthquake_id = today.id OFFSET 0) felt

-- name: is_felt
-- `felt` is felt_ever or felt_in_period.
e.id IN (SELECT id FROM ({felt}) felt)

-- name: was_felt
-- One of the `earthquakes` of the past may go by another id today, so its EventID finds it too.
-- The planner expects one such earthquake, and with IN would read them all before it compared.
e.id = ANY (ARRAY(
    SELECT DISTINCT unnest(
        id || ARRAY(SELECT id FROM {earthquakes} WHERE jma_event_id = felt.jma_event_id))
    FROM ({felt}) felt))

-- name: is_counted
-- Its agency's covering bulletin lists it, or none in force at `as_of` had to at this `magnitude`.
(e.covered OR NOT EXISTS (
    SELECT FROM jmafeed.bulletins b
    WHERE b.covered_spans @> e.time AND b.agency = e.agency AND b.imported_at <= {as_of}
      AND (b.retired_at IS NULL OR b.retired_at > {as_of})
      AND jmafeed.within_limits(b, e.latitude, e.longitude, e.depth_km, {magnitude})
))

-- name: period
-- The bounds for BETWEEN of every origin of an earthquake from `start` to `end`, which may be NULL.
-- They only spare work, so their margin is wider than any link.
coalesce({start}::timestamptz - interval '1 day', '-infinity')
    AND coalesce({end}::timestamptz + interval '1 day', 'infinity')

-- name: time_of_one
-- The time of the one earthquake in the view `earthquakes` that meets `has_id`.
(SELECT time FROM {earthquakes} e WHERE {has_id})

-- name: origins_in_force
-- The origins in the `period` that were known at `as_of` and meet the condition `agency`, with the
-- earthquake of that moment. `qualities` is an array of them all, from the worst.
-- Of one earthquake's origins, the greatest `preference` is the best. The catalog stores only
-- which is the best of all, so this repeats the order of listings in association/revision.py.
SELECT coalesce(r.merged_into, r.earthquake_id) AS id, o.time, o.latitude, o.longitude, o.depth_km,
       o.magnitude, o.magnitude_type, o.region_name, o.quality, o.kind, o.datum, o.location_note,
       o.depth_note, o.magnitude_note, o.time_error_s, o.horizontal_error_km, o.depth_error_km,
       o.flag, o.source, o.catalog, o.details, o.listing_id, b.covered_spans @> o.time AS covered,
       r.revision > 1 OR r.jma_event_id IS NOT NULL AS is_revised,
       ROW(o.catalog = 'JMA', o.latitude IS NOT NULL,
           array_position({qualities}::text[], o.quality),
           b.rank[:3], o.catalog, b.rank, t.issued_at, t.serial, o.id) AS preference
FROM jmafeed.origins o
JOIN jmafeed.revisions r ON r.earthquake_id = o.listing_id
LEFT JOIN jmafeed.bulletins b ON b.id = o.bulletin_id
LEFT JOIN jmafeed.telegrams t ON t.id = o.telegram_id
WHERE {agency} AND r.state IN ('listed', 'merged')
  AND r.known_from <= {as_of} AND (r.known_until IS NULL OR r.known_until > {as_of})
  AND (b.retired_at IS NULL OR b.retired_at > {as_of})
  AND (t.received_at IS NULL OR t.received_at <= {as_of})
  AND o.time BETWEEN {period}

-- name: of_agency
-- The view `earthquakes`, as far as an `agency` other than JMA lists them, and with its best of the
-- `origins` in the `period`. Where that is not the preferred one, its line has been revised.
-- OFFSET 0 keeps the work for those a look-up of each, whatever the size of JMA's catalog.
SELECT * FROM {earthquakes} e WHERE agency = {agency}
UNION ALL
(SELECT DISTINCT ON (e.id)
        e.id, e.jma_event_id, o.time, o.latitude, o.longitude, o.depth_km, o.magnitude,
        o.magnitude_type, o.region_name, e.max_intensity, o.quality, o.kind, e.revision,
        e.updated_at, o.datum, o.location_note, o.depth_note, o.magnitude_note, o.time_error_s,
        o.horizontal_error_km, o.depth_error_km, o.flag, o.source, o.covered, o.catalog
 FROM jmafeed.revisions line
 CROSS JOIN LATERAL (SELECT * FROM ({origins}) o WHERE listing_id = line.earthquake_id OFFSET 0) o
 CROSS JOIN LATERAL (SELECT * FROM {earthquakes} e WHERE id = o.id OFFSET 0) e
 WHERE line.revision = 1 AND line.known_until IS NOT NULL AND line.agency = {agency}
   AND line.time BETWEEN {period} AND e.agency <> {agency}
 ORDER BY e.id, o.preference DESC)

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
