-- What a bulletin line can state besides its origin: focal mechanisms, and stations' intensities.
-- They are columns of the line, so they follow its links, its withdrawal and every new reading.

CREATE TYPE mechanism AS (
    strike float8,
    dip float8,
    rake float8,
    auxiliary_strike float8,
    auxiliary_dip float8,
    auxiliary_rake float8,
    p_azimuth float8,
    p_plunge float8,
    t_azimuth float8,
    t_plunge float8,
    agency text,
    method text,
    moment_magnitude float8,
    centroid_latitude float8,
    centroid_longitude float8,
    centroid_depth_km float8
);
CREATE TYPE station_intensity AS (station_code text, intensity text);

ALTER TABLE lines ADD mechanisms mechanism[], ADD intensities station_intensity[];
CREATE INDEX ON lines (id) WHERE mechanisms IS NOT NULL;
CREATE INDEX ON lines (id) WHERE intensities IS NOT NULL;

-- The lines that belong to an earthquake: not withdrawn, read again or superseded.
CREATE VIEW lines_in_force AS
SELECT m.earthquake_id, l.id, l.bulletin_id, b.agency, b.rank, l.mechanisms, l.intensities
FROM lines l
JOIN memberships m ON m.listing_id = l.id
JOIN bulletins b ON b.id = l.bulletin_id
WHERE b.retired_at IS NULL
  AND (SELECT state FROM revisions WHERE id = l.id ORDER BY revision DESC LIMIT 1)
      IS DISTINCT FROM 'superseded';

-- Where several files hold an agency's solution by one method, the best file's stands.
CREATE VIEW jmafeed.mechanisms AS
SELECT earthquake_id, agency, strike, dip, rake, p_azimuth, p_plunge, t_azimuth, t_plunge,
       auxiliary_strike, auxiliary_dip, auxiliary_rake, method, moment_magnitude,
       centroid_latitude, centroid_longitude, centroid_depth_km,
       1 = row_number() OVER (
           PARTITION BY earthquake_id
           ORDER BY agency <> 'JMA', method IS DISTINCT FROM 'moment_tensor',
                    rank[:3] DESC, agency DESC, rank DESC, ordinality
       ) AS preferred,
       bulletin_id
FROM (
    SELECT l.earthquake_id, coalesce(s.agency, l.agency) AS agency, strike, dip, rake, p_azimuth,
           p_plunge, t_azimuth, t_plunge, auxiliary_strike, auxiliary_dip, auxiliary_rake, method,
           moment_magnitude, centroid_latitude, centroid_longitude, centroid_depth_km,
           l.bulletin_id, l.rank, s.ordinality,
           rank() OVER (PARTITION BY l.earthquake_id, coalesce(s.agency, l.agency), method
                        ORDER BY l.rank DESC) AS age
    FROM lines_in_force l CROSS JOIN unnest(l.mechanisms) WITH ORDINALITY s
    WHERE l.mechanisms IS NOT NULL
) solutions
WHERE age = 1;

-- JMA's intensity files number the stations in their own way: a code that telegrams give to a
-- station in Niigata is one in Hokkaido there. Only the name tells that two are the same station.
ALTER TABLE stations DROP CONSTRAINT stations_network_check,
    ADD CHECK (network IN ('intensity', 'realtime', 'bulletin'));
COMMENT ON COLUMN jmafeed.stations.network IS 'Whose code table: intensity (telegrams of intensities), realtime (realtime_intensities) or bulletin (JMA''s intensity files).';
COMMENT ON COLUMN jmafeed.stations.station_code IS 'JMA''s code. The same code may name different stations in different networks.';

CREATE FUNCTION jmafeed.bare_station_name(name text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN rtrim(name, '＊*');
COMMENT ON FUNCTION jmafeed.bare_station_name IS
    'A station''s name without the asterisk that marks a station which JMA does not run. Names are compared in this form.';

-- An intensity file adds the stations that the earthquake's telegrams lack. Of several files, the
-- best stands. Each OFFSET 0 keeps a look-up by key: right after an import the planner believes that
-- hardly any line has intensities, and would compare each such line with every other.
CREATE OR REPLACE VIEW jmafeed.intensities AS
SELECT m.earthquake_id, d.jma_event_id, s.station_code, s.station_name, s.intensity,
       s.intensity_note, r.telegram_id, NULL::integer AS bulletin_id,
       'intensity' AS station_network
FROM dossiers d
JOIN memberships m ON m.listing_id = d.id
JOIN reports r ON r.telegram_id = (d.in_force #>> '{VXSE53,telegram_id}')::bigint
CROSS JOIN unnest(r.station_codes, r.station_names, r.station_intensities, r.station_notes)
    AS s (station_code, station_name, intensity, intensity_note)
UNION ALL
SELECT l.earthquake_id, NULL, s.station_code, named.name, s.intensity,
       CASE WHEN s.intensity IS NULL THEN 'felt' END, NULL, l.bulletin_id, 'bulletin'
FROM lines_in_force l
CROSS JOIN LATERAL (
    SELECT ARRAY(SELECT jmafeed.bare_station_name(unnest(r.station_names)) FROM reports_in_force r
                 WHERE r.earthquake_id = l.earthquake_id AND r.type = 'VXSE53') AS names
    OFFSET 0) told
CROSS JOIN unnest(l.intensities) s
LEFT JOIN LATERAL (
    SELECT name FROM stations WHERE network = 'bulletin' AND code = s.station_code OFFSET 0
) named ON true
WHERE l.intensities IS NOT NULL
  AND (jmafeed.bare_station_name(named.name) = ANY (told.names)) IS NOT TRUE
  AND NOT EXISTS (
      SELECT FROM (SELECT * FROM lines_in_force WHERE earthquake_id = l.earthquake_id OFFSET 0) better
      WHERE better.intensities IS NOT NULL AND better.rank > l.rank OFFSET 0);

COMMENT ON VIEW jmafeed.intensities IS 'Surface intensities at stations, from the VXSE53 in force, and for other stations from JMA''s intensity files.';
COMMENT ON COLUMN jmafeed.intensities.jma_event_id IS 'JMA''s EventID. NULL for a row from an intensity file.';
COMMENT ON COLUMN jmafeed.intensities.station_name IS 'The station''s name, as the telegram wrote it. For a row from an intensity file, its name in stations.';
COMMENT ON COLUMN jmafeed.intensities.intensity IS 'JMA intensity class: 0 to 4, 5-, 5+, 6-, 6+, 7 (plain 5 and 6 until September 1996). NULL when unknown; see intensity_note.';
COMMENT ON COLUMN jmafeed.intensities.intensity_note IS 'Why intensity is NULL, such as not_received_5_lower_or_more, or felt where an intensity file states no class.';
COMMENT ON COLUMN jmafeed.intensities.station_network IS 'Whose code station_code is, as network in stations: intensity for a row from a telegram, and bulletin for one from an intensity file.';
COMMENT ON COLUMN jmafeed.intensities.bulletin_id IS 'The row of bulletins that it came from. NULL for a row from a telegram.';

COMMENT ON VIEW jmafeed.mechanisms IS 'Focal mechanisms from imported files. An earthquake can have several. Angles are in degrees, in the convention of Aki and Richards.';
DO $$
DECLARE
    meanings constant jsonb := '{
"agency": "Who determined the mechanism, such as JMA, NIED or GCMT.",
"auxiliary_dip": "The dip of the other nodal plane.",
"auxiliary_rake": "The rake of the other nodal plane.",
"auxiliary_strike": "The strike of the other nodal plane.",
"bulletin_id": "The row of bulletins that it came from.",
"centroid_depth_km": "The depth of the centroid in km, where stated.",
"centroid_latitude": "The centroid in degrees north, where stated.",
"centroid_longitude": "The centroid in degrees east, where stated.",
"dip": "The dip of that plane, 0 to 90, to the right of its strike.",
"earthquake_id": "The id of the earthquake.",
"method": "first_motion or moment_tensor. NULL when not stated.",
"moment_magnitude": "The solution''s own Mw, where stated.",
"p_azimuth": "The pressure axis, clockwise from north.",
"p_plunge": "The pressure axis, down from level.",
"preferred": "True for one mechanism of each earthquake: JMA''s before others, then a moment tensor, then the best file''s.",
"rake": "The direction of slip on that plane, -180 to 180. It is 90 for a reverse fault.",
"strike": "The strike of one nodal plane, clockwise from north. It need not be the fault.",
"t_azimuth": "The tension axis, clockwise from north.",
"t_plunge": "The tension axis, down from level."
}';
    c record;
BEGIN
    FOR c IN SELECT * FROM jsonb_each_text(meanings) LOOP
        EXECUTE format('COMMENT ON COLUMN jmafeed.mechanisms.%I IS %L', c.key, c.value);
    END LOOP;
END $$;

CALL grant_like('jmafeed.mechanisms', 'jmafeed.earthquakes');
