-- JMA's two public reference tables, and the one place where a reading gets its position.

CREATE TABLE named_stations (
    name text PRIMARY KEY,
    latitude float8 NOT NULL,
    longitude float8 NOT NULL,
    imported_at timestamptz NOT NULL DEFAULT now()
);
CREATE VIEW jmafeed.named_stations AS
SELECT name AS station_name, latitude, longitude, imported_at FROM named_stations;
COMMENT ON VIEW jmafeed.named_stations IS 'Positions of intensity stations from JMA''s public list, which has names but no codes.';
COMMENT ON COLUMN jmafeed.named_stations.station_name IS 'The station''s name, without the asterisk that telegrams add to some.';
COMMENT ON COLUMN jmafeed.named_stations.latitude IS 'Degrees north.';
COMMENT ON COLUMN jmafeed.named_stations.longitude IS 'Degrees east.';
COMMENT ON COLUMN jmafeed.named_stations.imported_at IS 'When a list that has it was last imported.';

CREATE TABLE epicentre_names (
    region_name text PRIMARY KEY,
    region_name_en text NOT NULL,
    code text NOT NULL,
    imported_at timestamptz NOT NULL DEFAULT now()
);
CREATE VIEW jmafeed.epicentre_names AS
SELECT region_name, region_name_en, code, imported_at FROM epicentre_names;
COMMENT ON VIEW jmafeed.epicentre_names IS 'JMA''s English for the names of epicentral regions. Join it on region_name.';
COMMENT ON COLUMN jmafeed.epicentre_names.region_name IS 'The Japanese name, as telegrams and daily lists write it.';
COMMENT ON COLUMN jmafeed.epicentre_names.region_name_en IS 'The English name.';
COMMENT ON COLUMN jmafeed.epicentre_names.code IS 'JMA''s code of the region (AreaEpicenter).';
COMMENT ON COLUMN jmafeed.epicentre_names.imported_at IS 'When a dictionary that has it was last imported.';

-- A station is given a new code when it moves a little or its town merges, and keeps its name.
-- Open tables list only intensity stations; one with a real-time station's code is in the same
-- municipality, and mostly the same instrument. The list that goes with the intensity files has
-- other codes, but it keeps the names of the stations that have closed.
CREATE INDEX ON stations (jmafeed.bare_station_name(name), network);
CREATE FUNCTION jmafeed.station_position(network text, code text, name text)
RETURNS TABLE (latitude float8, longitude float8, borrowed_position boolean)
LANGUAGE sql STABLE ROWS 1 AS $$
    SELECT latitude, longitude, found_by = 'namesake' OR network <> $1 FROM (
        SELECT 'code' AS found_by, s.network, s.latitude, s.longitude FROM jmafeed.stations s
        WHERE s.station_code = $2 AND (s.network = $1 OR (s.network, $1) = ('intensity', 'realtime'))
        UNION ALL
        SELECT 'list', 'intensity', s.latitude, s.longitude FROM jmafeed.named_stations s
        WHERE s.station_name = jmafeed.bare_station_name($3)
        UNION ALL
        SELECT 'namesake', s.network, min(s.latitude), min(s.longitude) FROM jmafeed.stations s
        WHERE s.network IN ($1, 'intensity', 'bulletin')
          AND jmafeed.bare_station_name(s.station_name) = jmafeed.bare_station_name($3)
          AND jmafeed.bare_station_name($3) <> ''
        GROUP BY s.network HAVING count(*) = 1
    ) found
    ORDER BY found_by <> 'code', network <> $1, found_by <> 'list', network = 'bulletin' LIMIT 1
$$;
COMMENT ON FUNCTION jmafeed.station_position IS
    'A station''s latitude and longitude: by its code, or else by its name in named_stations, or else by a name that only one row of stations has. borrowed_position is true for the last, and for a position from another network. No row if none is found.';

CALL grant_like('jmafeed.epicentre_names', 'jmafeed.earthquakes');
CALL grant_like('jmafeed.named_stations', 'jmafeed.stations');
