-- All that a report says of shaking and tsunamis, and which rows older code derived.

-- A session states the number of its code's derivation (see schema.sql), and 0.1.0 states none.
-- catalog/write/rederive.py works through the rows that have a lower number than its own.
CREATE FUNCTION session_derivation() RETURNS integer LANGUAGE sql STABLE
RETURN coalesce(nullif(current_setting('jmafeed.derivation', true), '')::integer, 0);

ALTER TABLE reports ADD derivation integer NOT NULL DEFAULT 0;
ALTER TABLE reports ALTER derivation SET DEFAULT session_derivation();
CREATE INDEX ON reports (derivation);
ALTER TABLE bulletins ADD derivation integer NOT NULL DEFAULT 0;
ALTER TABLE bulletins ALTER derivation SET DEFAULT session_derivation();

-- Dossiers whose reports were read again, and that wait to be linked again.
CREATE TABLE unsettled_dossiers (
    id bigint PRIMARY KEY,
    was_in_force jsonb NOT NULL
);

CREATE TYPE predicted_area AS (
    area_code text,
    area_name text,
    intensity_from text,
    intensity_to text,
    or_more boolean,
    warning boolean,
    plum boolean,
    arrived boolean,
    arrival_time timestamptz,
    long_period_class_from integer,
    long_period_class_to integer
);

-- An array that would hold only NULL may be empty. The regions are the prefectures, then the
-- areas, then the cities.
ALTER TABLE reports
    ADD station_classes integer[],
    ADD station_svas float8[],
    ADD prefecture_count integer,
    ADD area_count integer,
    ADD region_codes text[],
    ADD region_names text[],
    ADD region_parents text[],
    ADD region_intensities text[],
    ADD region_notes text[],
    ADD predicted_areas predicted_area[],
    ADD tsunami_comment text,
    ADD tsunami_codes text[],
    ADD is_correction boolean,
    ADD earthquake jsonb;  -- what a VXSE47 and its forecast must both say

-- Kept apart from problem, which depends on the telegram's own bytes alone.
ALTER TABLE telegrams ADD mismatch text;
CREATE INDEX ON telegrams (jma_event_id, serial);
DROP INDEX telegrams_jma_event_id_idx;

CREATE OR REPLACE VIEW jmafeed.telegrams AS
SELECT id, type, title, status, info_type, jma_event_id, serial, issued_at, received_at, source,
       outcome, coalesce(problem || '; ' || mismatch, problem, mismatch) AS problem, raw AS xml,
       reference
FROM telegrams;

-- The newest report of each type under each EventID, unless it is a cancellation.
CREATE VIEW reports_in_force AS
SELECT m.earthquake_id, d.jma_event_id, f.type, r.*
FROM dossiers d
JOIN memberships m ON m.listing_id = d.id
CROSS JOIN jsonb_each(d.in_force) AS f (type, summary)
JOIN reports r ON r.telegram_id = (f.summary ->> 'telegram_id')::bigint
WHERE f.summary -> 'origin' <> 'null';

-- A flash can have an EventID of its own, so it gives way to any VXSE53 of its earthquake.
CREATE VIEW jmafeed.area_intensities AS
SELECT r.earthquake_id, r.jma_event_id,
       CASE WHEN a.n <= r.prefecture_count THEN 'prefecture'
            WHEN a.n <= r.prefecture_count + r.area_count THEN 'area'
            ELSE 'city' END AS level,
       a.code, a.name, a.intensity, a.intensity_note, a.parent_code, r.type, r.telegram_id
FROM reports_in_force r
CROSS JOIN unnest(
    r.region_codes, r.region_names, r.region_intensities, r.region_notes, r.region_parents)
    WITH ORDINALITY AS a (code, name, intensity, intensity_note, parent_code, n)
WHERE r.type = 'VXSE53' OR (r.type = 'VXSE51' AND NOT EXISTS (
    SELECT FROM reports_in_force full_report
    WHERE full_report.earthquake_id = r.earthquake_id AND full_report.type = 'VXSE53' OFFSET 0));

CREATE VIEW jmafeed.long_period_intensities AS
SELECT r.earthquake_id, r.jma_event_id, s.station_code, s.station_name, s.class, s.sva_cm_s,
       s.intensity, r.telegram_id
FROM reports_in_force r
CROSS JOIN unnest(
    r.station_codes, r.station_names, r.station_classes, r.station_svas, r.station_intensities)
    AS s (station_code, station_name, class, sva_cm_s, intensity)
WHERE r.type = 'VXSE62' AND r.station_classes IS NOT NULL;

CREATE VIEW jmafeed.tsunami_comments AS
SELECT r.earthquake_id, r.jma_event_id, r.type, t.serial, t.issued_at, r.tsunami_comment,
       r.tsunami_codes, r.telegram_id
FROM reports_in_force r
JOIN telegrams t ON t.id = r.telegram_id
WHERE r.tsunami_comment IS NOT NULL;

CREATE VIEW jmafeed.predicted_intensities AS
SELECT m.earthquake_id, t.jma_event_id, t.type, t.serial, a.*, t.issued_at,
       (d.in_force -> t.type ->> 'telegram_id')::bigint = t.id AS in_force,
       d.in_force -> t.type -> 'origin' = 'null' AS cancelled, t.id AS telegram_id
FROM telegrams t
JOIN reports r ON r.telegram_id = t.id
JOIN dossiers d ON d.id = r.dossier_id
JOIN memberships m ON m.listing_id = r.dossier_id
CROSS JOIN unnest(r.predicted_areas) a
WHERE t.type IN ('VXSE43', 'VXSE44', 'VXSE45') AND NOT EXISTS (
    SELECT FROM telegrams later JOIN reports correction ON correction.telegram_id = later.id
    WHERE (later.jma_event_id, later.serial, later.type) = (t.jma_event_id, t.serial, t.type)
      AND correction.is_correction
      AND (later.issued_at, true, later.digest) > (t.issued_at, r.is_correction, t.digest));

CREATE OR REPLACE VIEW jmafeed.realtime_intensities AS
SELECT m.earthquake_id, t.jma_event_id, t.serial, s.station_code, s.station_name, s.intensity, s.k,
       s.intensity_note, t.issued_at, t.id AS telegram_id,
       d.in_force #> '{VXSE47,origin}' = 'null' AS cancelled
FROM telegrams t
JOIN reports r ON r.telegram_id = t.id
JOIN dossiers d ON d.id = r.dossier_id
JOIN memberships m ON m.listing_id = r.dossier_id
CROSS JOIN unnest(
    r.station_codes, r.station_names, r.station_intensities, r.station_notes, r.station_ks)
    AS s (station_code, station_name, intensity, intensity_note, k)
WHERE t.type = 'VXSE47';

COMMENT ON VIEW jmafeed.area_intensities IS 'The strongest shaking in each prefecture, area and city, from the VXSE53 in force, or until the earthquake has one from the VXSE51.';
COMMENT ON VIEW jmafeed.predicted_intensities IS 'The shaking that each live early warning expects, by area. A correction replaces the report with its serial.';
COMMENT ON VIEW jmafeed.long_period_intensities IS 'Long-period ground motion at stations, from the VXSE62 in force.';
COMMENT ON VIEW jmafeed.tsunami_comments IS 'What each report in force says of a tsunami. An earthquake''s newest row is JMA''s latest word. These are not tsunami warnings.';

DO $$
DECLARE
    meanings constant jsonb := '{
"area_code": "JMA''s code of the area, as code in area_intensities.",
"area_intensities.intensity": "The greatest intensity class observed there. NULL when unknown; see intensity_note.",
"area_intensities.intensity_note": "Why intensity is NULL, or not_received_5_lower_or_more where a silent station may have shaken harder.",
"area_name": "The area''s name, as the telegram wrote it.",
"arrival_time": "When the main shaking is due. For a PLUM area, when this intensity was first predicted.",
"arrived": "Whether the main shaking is thought to have arrived already.",
"cancelled": "Whether JMA has since cancelled this series: all telegrams of this type and EventID.",
"class": "JMA''s class of long-period ground motion, 0 to 4. NULL when not stated.",
"code": "JMA''s code of the prefecture, area or city.",
"earthquake_id": "The id of the earthquake.",
"in_force": "Whether this is the newest telegram of its type and EventID.",
"intensity": "JMA intensity class at the station. NULL when not stated.",
"intensity_from": "The least intensity class expected. NULL when JMA does not know.",
"intensity_to": "The greatest intensity class expected. NULL when JMA does not know, or see or_more.",
"issued_at": "When JMA sent the telegram (Control/DateTime).",
"jma_event_id": "JMA''s EventID.",
"level": "prefecture, area or city.",
"long_period_class_from": "The least class of long-period ground motion expected, where stated.",
"long_period_class_to": "The greatest class of long-period ground motion expected, where stated.",
"name": "Its name, as the telegram wrote it.",
"or_more": "Whether JMA says intensity_from or more, with no upper end.",
"parent_code": "The code of a city''s area, or of an area''s prefecture.",
"plum": "Whether it is predicted from shaking nearby (the PLUM method), not from the hypocentre.",
"serial": "The report''s number in its series (Head/Serial).",
"station_code": "JMA''s station code.",
"station_name": "The station''s name, as the telegram wrote it.",
"sva_cm_s": "The peak of the absolute velocity response spectrum, in cm/s.",
"telegram_id": "The row of telegrams that it came from.",
"tsunami_codes": "The sentences'' codes in JMA''s table, such as 0211 (a warning or advisory is in force) and 0215 (no tsunami is feared).",
"tsunami_comment": "JMA''s sentences, in Japanese.",
"predicted_intensities.type": "The type of the early warning: VXSE43, VXSE44 or VXSE45.",
"type": "The type of the telegram that it came from, such as VXSE53.",
"warning": "Whether the area is under a warning, and not only a forecast."
}';
    c record;
BEGIN
    FOR c IN
        SELECT relname, attname FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
        WHERE relnamespace = 'jmafeed'::regnamespace AND col_description(attrelid, attnum) IS NULL
          AND relname IN ('area_intensities', 'predicted_intensities', 'long_period_intensities',
                          'tsunami_comments', 'realtime_intensities')
    LOOP
        EXECUTE format('COMMENT ON COLUMN jmafeed.%I.%I IS %L', c.relname, c.attname,
            coalesce(meanings ->> (c.relname || '.' || c.attname), meanings ->> c.attname));
    END LOOP;
END $$;

COMMENT ON COLUMN jmafeed.realtime_intensities.jma_event_id IS 'JMA''s EventID.';
COMMENT ON COLUMN jmafeed.telegrams.jma_event_id IS 'JMA''s EventID. NULL if the telegram has none.';
COMMENT ON COLUMN jmafeed.telegrams.source IS 'What delivered that copy: atom, dmdata, jmbsc, directory or import.';

CALL grant_like('jmafeed.area_intensities', 'jmafeed.intensities');
CALL grant_like('jmafeed.long_period_intensities', 'jmafeed.intensities');
CALL grant_like('jmafeed.tsunami_comments', 'jmafeed.intensities');
-- Early warnings can be under a contract, as VXSE47 is, so they go only to those who may read that.
CALL grant_like('jmafeed.predicted_intensities', 'jmafeed.realtime_intensities');
