-- The catalog. Tables live in jmafeed_private and may change; the views in jmafeed are a promise.
--
-- A *listing* is one list's entry for an earthquake: a bulletin line, or the dossier of all
-- telegrams under one EventID. Listings and origins draw their ids from one sequence, and an
-- earthquake takes the id of one of its listings. The others are "merged into" it.

CREATE SCHEMA jmafeed;
CREATE SEQUENCE ids;

-- Writers lock the days that they may change, so that importing the past never holds up today.
CREATE TABLE day_locks (day date PRIMARY KEY);

-- Returns the time at which the locks were had. "WHERE false" locks a row without rewriting it.
CREATE FUNCTION lock_days(first timestamptz, last timestamptz) RETURNS timestamptz
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO jmafeed_private.day_locks
    SELECT first::date + n FROM generate_series(0, last::date - first::date) n
    ON CONFLICT (day) DO UPDATE SET day = excluded.day WHERE false;
    RETURN clock_timestamp();
END $$;

CREATE TABLE telegrams (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    digest bytea NOT NULL UNIQUE,
    source text NOT NULL,
    reference text,
    received_at timestamptz NOT NULL,
    outcome text NOT NULL CHECK (outcome IN ('accepted', 'ignored', 'rejected')),
    problem text,
    type text,
    title text,
    status text,
    info_type text,
    jma_event_id text,
    serial bigint,
    issued_at timestamptz,
    raw bytea NOT NULL
);
CREATE INDEX ON telegrams (jma_event_id);
CREATE INDEX ON telegrams (id) WHERE outcome = 'rejected';

CREATE TABLE dossiers (
    id bigint PRIMARY KEY DEFAULT nextval('ids'),
    jma_event_id text NOT NULL UNIQUE,
    in_force jsonb NOT NULL DEFAULT '{}',  -- for each telegram type, what its newest report says
    clock timestamptz,                     -- NULL where it cannot be linked by time
    lists text[] NOT NULL DEFAULT '{}',
    preferred_telegram_id bigint
);
CREATE INDEX ON dossiers (clock);

-- What each live report says. Stations are arrays: one row is far quicker to write than 3,000.
CREATE TABLE reports (
    telegram_id bigint PRIMARY KEY,
    id bigint NOT NULL DEFAULT nextval('ids'),
    dossier_id bigint NOT NULL,
    origin jsonb,  -- NULL unless it states a real hypocentre
    station_codes text[] NOT NULL,
    station_names text[] NOT NULL,
    station_intensities text[] NOT NULL,
    station_notes text[] NOT NULL,
    station_ks float8[] NOT NULL
);
CREATE INDEX ON reports (dossier_id);

CREATE TABLE bulletin_files (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL,
    sha256 bytea NOT NULL,
    options jsonb NOT NULL
);
CREATE INDEX ON bulletin_files (sha256);

CREATE TABLE bulletin_chunks (
    file_id integer REFERENCES bulletin_files,
    position integer,
    deflated bytea NOT NULL,
    PRIMARY KEY (file_id, position)
);
ALTER TABLE bulletin_chunks ALTER deflated SET STORAGE EXTERNAL;

-- One reading of a file. Reading the same bytes differently retires it and adds another.
CREATE TABLE bulletins (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    file_id integer NOT NULL REFERENCES bulletin_files,
    format text NOT NULL,
    quality text NOT NULL,
    line_count bigint,
    skipped text[],
    extent tstzrange,  -- from the first to the last time that it lists or covers
    spans tstzmultirange NOT NULL DEFAULT '{}',
    min_magnitude float8,
    max_depth_km float8,
    min_latitude float8,
    max_latitude float8,
    min_longitude float8,
    max_longitude float8,
    imported_at timestamptz,
    retired_at timestamptz,
    -- The greater wins: final over provisional, covering over not, uncut over cut, then the later.
    rank integer[] GENERATED ALWAYS AS (ARRAY[
        (quality = 'final')::integer,
        (NOT isempty(spans))::integer,
        (num_nonnulls(min_magnitude, max_depth_km, min_latitude) = 0)::integer,
        file_id,
        id
    ]) STORED
);
CREATE INDEX ON bulletins USING gist (spans);
CREATE INDEX ON bulletins USING gist (extent);
CREATE INDEX ON bulletins (file_id);

CREATE FUNCTION within_limits(
    b bulletins, latitude float8, longitude float8, depth_km float8, magnitude float8
) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN (b.min_magnitude IS NULL OR magnitude >= b.min_magnitude)
    AND (b.max_depth_km IS NULL OR depth_km <= b.max_depth_km)
    AND (b.min_latitude IS NULL OR (
        latitude BETWEEN b.min_latitude AND b.max_latitude
        AND longitude BETWEEN b.min_longitude AND b.max_longitude));

-- Filled by COPY alone, hence the default for bulletin_id and no foreign key.
CREATE TABLE lines (
    id bigint PRIMARY KEY DEFAULT nextval('ids'),
    time timestamptz NOT NULL,
    bulletin_id integer NOT NULL DEFAULT current_setting('jmafeed.bulletin_id')::integer,
    number integer NOT NULL,
    latitude float8,
    longitude float8,
    depth_km float8,
    magnitude float8,
    time_error_s float8,
    horizontal_error_km float8,
    depth_error_km float8,
    located boolean NOT NULL,
    kind text NOT NULL,
    magnitude_type text,
    region_name text,
    max_intensity text,
    flag text,
    agency text,
    details text
);
CREATE INDEX ON lines (time);

-- Append only. A line is its own revision 1 without a row here, so an import writes rows only
-- for the lines that meet another listing.
CREATE TABLE revisions (
    id bigint NOT NULL,
    revision integer NOT NULL,
    known_from timestamptz NOT NULL,
    state text NOT NULL CHECK (state IN ('listed', 'merged', 'cancelled', 'superseded')),
    merged_into bigint,
    link_reason text,
    listing_id bigint,
    covered boolean,
    jma_event_id text,
    time timestamptz,
    latitude float8,
    longitude float8,
    depth_km float8,
    magnitude float8,
    magnitude_type text,
    region_name text,
    max_intensity text,
    quality text,
    kind text,
    datum text,
    location_note text,
    depth_note text,
    magnitude_note text,
    time_error_s float8,
    horizontal_error_km float8,
    depth_error_km float8,
    flag text,
    source text,
    PRIMARY KEY (id, revision)
);
CREATE INDEX ON revisions (time) WHERE state = 'listed';
CREATE INDEX ON revisions (merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX ON revisions ((CASE WHEN state = 'merged' THEN merged_into ELSE id END));
CREATE INDEX ON revisions (known_from) WHERE known_from = '9999-01-01Z';  -- an import's, pending
CREATE INDEX ON revisions (jma_event_id) WHERE jma_event_id IS NOT NULL;

-- An operator's decisions about pairs of listings. The newest for a pair holds.
CREATE TABLE link_rules (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    one bigint NOT NULL,
    other bigint NOT NULL CHECK (one < other),
    rule text NOT NULL CHECK (rule IN ('force', 'forbid', 'automatic')),
    note text,
    made_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON link_rules (one);
CREATE INDEX ON link_rules (other);

CREATE TABLE events (
    seq bigint PRIMARY KEY,
    id uuid NOT NULL DEFAULT gen_random_uuid(),
    type text NOT NULL,
    subject text NOT NULL,
    time timestamptz NOT NULL DEFAULT clock_timestamp(),
    data jsonb NOT NULL
);

-- How far each durable reader of the event log has got.
CREATE TABLE consumers (
    name text PRIMARY KEY,
    seq bigint NOT NULL,
    advanced_at timestamptz NOT NULL DEFAULT now()
);

-- The lock is held until commit, so seq follows commit order and has no gaps. Call this last.
CREATE FUNCTION emit(types text[], subjects text[], payloads text[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    last bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('jmafeed'), hashtext('events'));
    SELECT coalesce(max(seq), 0) INTO last FROM jmafeed_private.events;
    INSERT INTO jmafeed_private.events (seq, type, subject, data)
    SELECT last + n, type, subject, payload::jsonb
    FROM unnest(types, subjects, payloads) WITH ORDINALITY AS new (type, subject, payload, n);
    PERFORM pg_notify('jmafeed_events', (last + cardinality(types))::text);
END $$;

-- Every revision, written or implied. The two arms are bare scans, with the join outside, so that
-- the planner can merge their time indexes for ORDER BY time LIMIT n.
CREATE VIEW all_revisions AS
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
           NULL::text, time,
           CASE WHEN located THEN latitude END, CASE WHEN located THEN longitude END,
           CASE WHEN located THEN depth_km END,
           magnitude, magnitude_type, region_name, max_intensity, NULL::text, kind, 'world'::text,
           CASE WHEN NOT located THEN 'unknown' END,
           CASE WHEN NOT located OR depth_km IS NULL THEN 'unknown' END,
           CASE WHEN magnitude IS NULL THEN 'unknown' END,
           time_error_s, horizontal_error_km, depth_error_km, flag, NULL::text, bulletin_id
    FROM lines
) r
LEFT JOIN bulletins b ON b.id = r.bulletin_id;

CREATE VIEW current_revisions AS
SELECT * FROM all_revisions r
WHERE NOT EXISTS (SELECT FROM revisions n WHERE n.id = r.id AND n.revision = r.revision + 1);

-- Each listing, with the earthquake that it belongs to now. Bare scans again, so that a join on
-- either column reaches an index.
CREATE VIEW memberships AS
SELECT listing_id, earthquake_id FROM (
    SELECT id AS listing_id, id AS earthquake_id, 1 AS revision FROM lines
    UNION ALL
    SELECT id, CASE WHEN state = 'merged' THEN merged_into ELSE id END, revision FROM revisions
) m
WHERE NOT EXISTS (SELECT FROM revisions n WHERE n.id = m.listing_id AND n.revision = m.revision + 1);

CREATE VIEW jmafeed.telegrams AS
SELECT id, type, title, status, info_type, jma_event_id, serial, issued_at, received_at, source,
       outcome, problem, raw AS xml, reference
FROM telegrams;

CREATE VIEW jmafeed.earthquakes AS
SELECT id, jma_event_id, time, latitude, longitude, depth_km, magnitude, magnitude_type,
       region_name, max_intensity, quality, kind, revision, known_from AS updated_at, datum,
       location_note, depth_note, magnitude_note, time_error_s, horizontal_error_km,
       depth_error_km, flag, source, covered
FROM current_revisions
WHERE state = 'listed';

CREATE VIEW jmafeed.revisions AS
SELECT r.id AS earthquake_id, r.revision, r.known_from, n.known_from AS known_until, r.state,
       r.merged_into, r.link_reason, r.jma_event_id, r.time, r.latitude, r.longitude, r.depth_km,
       r.magnitude, r.magnitude_type, r.region_name, r.max_intensity, r.quality, r.kind, r.datum,
       r.location_note, r.depth_note, r.magnitude_note, r.time_error_s, r.horizontal_error_km,
       r.depth_error_km, r.flag, r.source, r.covered
FROM all_revisions r
LEFT JOIN revisions n ON n.id = r.id AND n.revision = r.revision + 1;

CREATE FUNCTION jmafeed.earthquakes_as_of(moment timestamptz) RETURNS SETOF jmafeed.earthquakes
LANGUAGE sql STABLE AS $$
    SELECT earthquake_id, jma_event_id, time, latitude, longitude, depth_km, magnitude,
           magnitude_type, region_name, max_intensity, quality, kind, revision, known_from, datum,
           location_note, depth_note, magnitude_note, time_error_s, horizontal_error_km,
           depth_error_km, flag, source, covered
    FROM jmafeed.revisions
    WHERE state = 'listed' AND known_from <= moment AND (known_until IS NULL OR known_until > moment)
$$;
COMMENT ON FUNCTION jmafeed.earthquakes_as_of IS 'The earthquakes view as it was at that moment.';

-- First the ids that lead elsewhere, then EventIDs whose earthquake goes by another EventID.
CREATE VIEW jmafeed.links AS
WITH latest AS NOT MATERIALIZED (
    SELECT * FROM revisions r
    WHERE NOT EXISTS (SELECT FROM revisions n WHERE n.id = r.id AND n.revision = r.revision + 1)
)
SELECT r.id AS listing_id, d.jma_event_id, coalesce(next.merged_into, r.merged_into) AS earthquake_id,
       r.link_reason, r.known_from AS linked_at
FROM latest r
LEFT JOIN dossiers d ON d.id = r.id
LEFT JOIN latest next ON next.id = r.merged_into
WHERE r.merged_into IS NOT NULL
UNION ALL
SELECT r.id, d.jma_event_id, r.id, other.link_reason, other.known_from
FROM latest r
JOIN dossiers d ON d.id = r.id AND d.jma_event_id <> r.jma_event_id
JOIN latest other ON other.merged_into = r.id AND other.jma_event_id = r.jma_event_id;

CREATE VIEW jmafeed.origins AS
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
    SELECT id, id AS listing_id, time, CASE WHEN located THEN latitude END AS latitude,
           CASE WHEN located THEN longitude END AS longitude,
           CASE WHEN located THEN depth_km END AS depth_km,
           magnitude, magnitude_type, region_name, max_intensity, NULL::text AS quality, kind,
           'world'::text AS datum, CASE WHEN NOT located THEN 'unknown' END AS location_note,
           CASE WHEN NOT located OR depth_km IS NULL THEN 'unknown' END AS depth_note,
           CASE WHEN magnitude IS NULL THEN 'unknown' END AS magnitude_note,
           time_error_s, horizontal_error_km, depth_error_km, flag, agency,
           NULL::bigint AS telegram_id, bulletin_id, number AS line_number, details
    FROM lines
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

CREATE VIEW jmafeed.intensities AS
SELECT m.earthquake_id, d.jma_event_id, s.station_code, s.station_name, s.intensity,
       s.intensity_note, r.telegram_id
FROM dossiers d
JOIN memberships m ON m.listing_id = d.id
JOIN reports r ON r.telegram_id = (d.in_force #>> '{VXSE53,telegram_id}')::bigint
CROSS JOIN unnest(r.station_codes, r.station_names, r.station_intensities, r.station_notes)
    AS s (station_code, station_name, intensity, intensity_note);

CREATE VIEW jmafeed.realtime_intensities AS
SELECT m.earthquake_id, t.jma_event_id, t.serial, s.station_code, s.station_name, s.intensity, s.k,
       s.intensity_note, t.issued_at, t.id AS telegram_id
FROM telegrams t
JOIN reports r ON r.telegram_id = t.id
JOIN memberships m ON m.listing_id = r.dossier_id
CROSS JOIN unnest(
    r.station_codes, r.station_names, r.station_intensities, r.station_notes, r.station_ks)
    AS s (station_code, station_name, intensity, intensity_note, k)
WHERE t.type = 'VXSE47';

CREATE VIEW jmafeed.bulletins AS
SELECT b.id, f.name, b.format, b.quality, b.line_count, b.skipped, b.spans AS covered_spans,
       b.min_magnitude, b.max_depth_km, b.min_latitude, b.max_latitude, b.min_longitude,
       b.max_longitude, b.imported_at, b.retired_at
FROM bulletins b
JOIN bulletin_files f ON f.id = b.file_id;

CREATE VIEW jmafeed.events AS
SELECT seq, type, subject, time, data, id FROM events;

COMMENT ON SCHEMA jmafeed IS 'Earthquake data from the Japan Meteorological Agency, processed by jmafeed.';
COMMENT ON VIEW jmafeed.telegrams IS 'Every telegram received, once each, rejected ones included.';
COMMENT ON VIEW jmafeed.earthquakes IS 'The catalog as it stands: no drills, tests, cancelled or superseded earthquakes.';
COMMENT ON VIEW jmafeed.revisions IS 'Every state that each earthquake id has been in.';
COMMENT ON VIEW jmafeed.links IS 'Ids and EventIDs whose earthquake now goes by another. An old id resolves here.';
COMMENT ON VIEW jmafeed.origins IS 'Every estimate of where, when and how big, from a live report or a bulletin line.';
COMMENT ON VIEW jmafeed.intensities IS 'Surface intensities at stations, from the VXSE53 in force.';
COMMENT ON VIEW jmafeed.realtime_intensities IS 'Bedrock values of every live VXSE47. Not comparable with intensities.';
COMMENT ON VIEW jmafeed.bulletins IS 'Imported hypocentre files, and what each is complete for.';
COMMENT ON VIEW jmafeed.events IS 'The event log. LISTEN jmafeed_events to be woken when it grows.';

-- A column that means the same in several views is described once; view.column overrides that.
DO $$
DECLARE
    meanings constant jsonb := '{
"agency": "Who determined the origin, where the source says so.",
"bulletin_id": "The row of bulletins that it came from.",
"bulletins.id": "The bulletin''s id.",
"bulletins.name": "The name of the imported file.",
"covered": "Whether a bulletin that is complete for this time lists the earthquake.",
"covered_spans": "The times for which the bulletin is complete, within its limits.",
"datum": "Geodetic datum of the coordinates, which are as stated: world or tokyo.",
"depth_error_km": "Stated error of the depth, in km.",
"depth_km": "Depth in km, positive down. NULL when unknown; see depth_note.",
"depth_note": "Why depth_km is NULL or not a measurement: unknown, placeholder, very_shallow, 700_km_or_more.",
"details": "Whatever else the bulletin line states.",
"earthquake_id": "The id of the earthquake.",
"earthquakes.id": "The earthquake''s id. After a merge it resolves through the links view.",
"events.data": "The event''s content, as schemas/event.json describes it.",
"events.id": "The CloudEvents id, unique for ever.",
"events.seq": "Position in the log. It follows commit order and has no gaps.",
"events.subject": "The id of the earthquake, telegram, bulletin or forecast concerned.",
"events.time": "When the event was written.",
"events.type": "What happened, such as earthquake.updated.",
"flag": "JMA''s determination flag: K, k, A are good; S, s, a poor; N undetermined; F distant.",
"format": "The file format that was recognised.",
"horizontal_error_km": "Stated error of the epicentre, in km.",
"imported_at": "When the bulletin entered the catalog.",
"info_type": "Head/InfoType as JMA wrote it: 発表 (issue), 訂正 (correction) or 取消 (cancellation).",
"intensity": "JMA intensity class: 0 to 4, 5-, 5+, 6-, 6+, 7. NULL when unknown; see intensity_note.",
"intensity_note": "Why intensity is NULL, such as not_received_5_lower_or_more.",
"issued_at": "When JMA sent the telegram (Control/DateTime).",
"jma_event_id": "JMA''s EventID. NULL where only bulletins list the earthquake.",
"k": "Instrumental intensity on engineering bedrock. May be negative or absent.",
"kind": "earthquake, eruption, artificial or low_frequency.",
"known_from": "When the catalog took this state.",
"known_until": "When the next revision replaced it. NULL for the current one.",
"latitude": "Degrees north. NULL when unknown; see location_note.",
"line_count": "How many origins the file holds.",
"line_number": "The line of the bulletin file.",
"link_reason": "Why the listing was taken for the same earthquake.",
"linked_at": "When the link was made.",
"listing_id": "The id of the EventID or bulletin line, as jmafeed link takes it.",
"location_note": "Why there is no location: unknown, placeholder, unreadable or not_yet_located.",
"longitude": "Degrees east. NULL when unknown; see location_note.",
"magnitude": "NULL when unknown; see magnitude_note.",
"magnitude_note": "Why there is no magnitude: unknown, placeholder, or over_8 (believed to exceed M8).",
"magnitude_type": "The magnitude scale, such as Mj, where the source states it.",
"max_depth_km": "The depth at which the file was cut. NULL if it was not.",
"max_intensity": "Greatest observed intensity: 1 to 4, 5-, 5+, 6-, 6+, 7 (plain 5 and 6 until September 1996).",
"max_latitude": "Northern edge of the area that the file was cut to. NULL if it was not.",
"max_longitude": "Eastern edge of the area that the file was cut to. NULL if it was not.",
"merged_into": "The earthquake that this id became part of, or that took over from it.",
"min_latitude": "Southern edge of the area that the file was cut to. NULL if it was not.",
"min_longitude": "Western edge of the area that the file was cut to. NULL if it was not.",
"min_magnitude": "The magnitude at which the file was cut. NULL if it was not.",
"origins.id": "The origin''s id.",
"origins.source": "The telegram type or bulletin format that it came from.",
"outcome": "accepted, ignored (a JMA telegram of a type not modelled) or rejected.",
"preferred": "Whether this origin gives the earthquake its values.",
"problem": "Why the telegram was rejected, or what was doubtful in an accepted one.",
"quality": "early, rapid, reviewed, provisional or final.",
"received_at": "When the first copy that was stored had arrived.",
"reference": "The URL, path or provider''s id of that copy.",
"region_name": "The name of the epicentral region, as the source wrote it.",
"retired_at": "When it was withdrawn, or another reading of the same file replaced it.",
"revision": "Grows by one with each change to the earthquake.",
"serial": "The report''s number in its series (Head/Serial).",
"skipped": "The lines that were passed over on request, each with its cause.",
"source": "Where the preferred origin came from: telegram, or a bulletin format.",
"state": "listed, merged, cancelled, or superseded by a bulletin that lacks it.",
"station_code": "JMA''s station code. Real-time stations have their own code table.",
"station_name": "The station''s name, as the telegram wrote it.",
"status": "Control/Status as JMA wrote it: 通常 (live), 訓練 (drill) or 試験 (test).",
"telegram_id": "The row of telegrams that it came from.",
"telegrams.id": "The telegram''s id.",
"telegrams.source": "What delivered that copy: atom, dmdata, directory or import.",
"telegrams.type": "JMA''s type code, such as VXSE53, found from the title.",
"time": "Origin time. Without a location, only the time that JMA assumed or detected.",
"time_error_s": "Stated error of the origin time, in seconds.",
"title": "Control/Title.",
"updated_at": "When the catalog took this revision.",
"xml": "The bytes as received. For JMA''s own: convert_from(xml, ''UTF8'')."
}';
    c record;
BEGIN
    FOR c IN SELECT table_name, column_name FROM information_schema.columns
             WHERE table_schema = 'jmafeed' LOOP
        EXECUTE format('COMMENT ON COLUMN jmafeed.%I.%I IS %L', c.table_name, c.column_name,
            coalesce(meanings ->> (c.table_name || '.' || c.column_name), meanings ->> c.column_name));
    END LOOP;
END $$;
