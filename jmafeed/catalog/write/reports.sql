-- name: store
-- $1 EventID, $2 telegram id; $3 to $22 the columns of reports, in the order below; $23 the serial,
-- if the report is a VXSE47 or a forecast. Returns the dossier as it was, and the live telegrams of
-- those types with that serial, this one included.
-- The day's lock is held, so no one else can be opening the same dossier.
WITH old AS (SELECT id, jma_event_id, in_force FROM dossiers WHERE jma_event_id = $1),
new AS (
    INSERT INTO dossiers (jma_event_id) SELECT $1 WHERE NOT EXISTS (SELECT FROM old)
    RETURNING id, jma_event_id, in_force
),
dossier AS (SELECT * FROM old UNION ALL SELECT * FROM new),
report AS (
    INSERT INTO reports (
        telegram_id, dossier_id, origin,
        station_codes, station_names, station_intensities, station_notes, station_ks,
        station_classes, station_svas,
        prefecture_count, area_count, region_codes, region_names, region_parents,
        region_intensities, region_notes,
        predicted_areas, tsunami_comment, tsunami_codes, is_correction, earthquake)
    SELECT $2, id, $3,
           text_array($4), text_array($5), text_array($6), text_array($7), $8, $9, $10,
           $11, $12, text_array($13), text_array($14), text_array($15),
           text_array($16), text_array($17),
           $18, $19, $20, $21, $22
    FROM dossier
    ON CONFLICT (telegram_id) DO UPDATE
    SET (dossier_id, origin,
         station_codes, station_names, station_intensities, station_notes, station_ks,
         station_classes, station_svas,
         prefecture_count, area_count, region_codes, region_names, region_parents,
         region_intensities, region_notes,
         predicted_areas, tsunami_comment, tsunami_codes, is_correction, earthquake, derivation)
      = (excluded.dossier_id, $3,
         text_array($4), text_array($5), text_array($6), text_array($7), $8, $9, $10,
         $11, $12, text_array($13), text_array($14), text_array($15),
         text_array($16), text_array($17),
         $18, $19, $20, $21, $22, DEFAULT)
)
SELECT d.*, (SELECT r FROM revisions r WHERE r.id = d.id ORDER BY revision DESC LIMIT 1) AS latest,
       (SELECT jsonb_agg(jsonb_build_object(
                   'telegram_id', t.id, 'type', t.type, 'mismatch', t.mismatch,
                   'earthquake', r.earthquake))
        FROM telegrams t LEFT JOIN reports r ON r.telegram_id = t.id
        WHERE t.jma_event_id = $1 AND t.serial = $23 AND (t.id = $2 OR r.earthquake IS NOT NULL)
       ) AS same_serial
FROM dossier d;
