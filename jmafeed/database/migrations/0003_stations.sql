-- Station positions, which telegrams do not carry. The operator imports them.

CREATE TABLE stations (
    network text CHECK (network IN ('intensity', 'realtime')),
    code text,
    name text,
    latitude float8 NOT NULL,
    longitude float8 NOT NULL,
    PRIMARY KEY (network, code)
);

CREATE VIEW jmafeed.stations AS
SELECT network, code AS station_code, name AS station_name, latitude, longitude FROM stations;

COMMENT ON VIEW jmafeed.stations IS 'Station positions from imported tables. Check their terms before passing them on.';
COMMENT ON COLUMN jmafeed.stations.network IS 'Whose code table: intensity (the intensities view) or realtime (realtime_intensities).';
COMMENT ON COLUMN jmafeed.stations.station_code IS 'JMA''s code. The same code may name different stations in the two networks.';
COMMENT ON COLUMN jmafeed.stations.station_name IS 'The name in the imported table, if it has one.';
COMMENT ON COLUMN jmafeed.stations.latitude IS 'Degrees north.';
COMMENT ON COLUMN jmafeed.stations.longitude IS 'Degrees east.';
