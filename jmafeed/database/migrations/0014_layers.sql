-- Lines and points to draw on maps, such as prefectures, trenches and active faults.

CREATE TABLE layers (
    name text PRIMARY KEY,
    credit text NOT NULL,
    licence text,
    geometry json NOT NULL,
    stored_at timestamptz NOT NULL DEFAULT now()
);

CREATE VIEW jmafeed.layers AS SELECT name, credit, licence, geometry, stored_at FROM layers;

COMMENT ON VIEW jmafeed.layers IS 'Lines and points that are drawn on every map. Give the credit and the licence wherever you show one.';
COMMENT ON COLUMN jmafeed.layers.name IS 'prefectures, trenches, faults, or a name that was given to a file.';
COMMENT ON COLUMN jmafeed.layers.credit IS 'Who made the data.';
COMMENT ON COLUMN jmafeed.layers.licence IS 'The terms under which it may be used. NULL when not stated.';
COMMENT ON COLUMN jmafeed.layers.geometry IS 'A GeoJSON GeometryCollection of one MultiLineString and one MultiPoint. Polygons are their outlines.';
COMMENT ON COLUMN jmafeed.layers.stored_at IS 'When it was last stored.';

CALL grant_like('jmafeed.layers', 'jmafeed.earthquakes');
