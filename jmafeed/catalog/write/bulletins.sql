-- name: lock
-- One import at a time: each must see the lines of the one before.
SELECT pg_advisory_xact_lock(hashtext('jmafeed'), hashtext('bulletins'));

-- name: insert_file
-- $1 name, $2 SHA-256, $3 reading options. Returns nothing if it is in force with those options.
INSERT INTO bulletin_files (name, sha256, options) SELECT $1, $2, $3
WHERE NOT EXISTS (SELECT FROM bulletin_files f JOIN bulletins b ON b.file_id = f.id
                  WHERE sha256 = $2 AND options = $3 AND retired_at IS NULL)
RETURNING id;

-- name: insert_chunk
-- $1 the file's id, $2 the chunk's position, $3 its compressed bytes.
INSERT INTO bulletin_chunks (file_id, position, deflated) VALUES ($1, $2, $3);

-- name: open
-- $1 the file's id, $2 its format, $3 its quality.
-- The setting is where the COPY that follows finds its lines' bulletin_id.
WITH new AS (INSERT INTO bulletins (file_id, format, quality) VALUES ($1, $2, $3) RETURNING id)
SELECT id, set_config('jmafeed.bulletin_id', id::text, true) FROM new;

-- name: close
-- $1 the bulletin's id, $2 its number of lines, $3 those skipped, $4 its first to last time, $5 the
-- times that it covers; $6 to $11 its limits of magnitude, depth and area; $12 its agency.
UPDATE bulletins
SET line_count = $2, skipped = $3, extent = $4, spans = $5, min_magnitude = $6, max_depth_km = $7,
    min_latitude = $8, max_latitude = $9, min_longitude = $10, max_longitude = $11, agency = $12,
    imported_at = '9999-01-01Z'  -- pending, until relinking stamps it
WHERE id = $1;

-- name: is_repeat
-- $1 the new bulletin's id.
-- Whether one in force says the same. A file that is being read again is compared with its
-- own earlier reading alone. The lines are only looked at when everything else agrees.
WITH alike AS MATERIALIZED (
    SELECT old.id, old.extent
    FROM bulletins new JOIN bulletins old ON old.id <> new.id AND old.retired_at IS NULL
    WHERE new.id = $1
      AND (old.file_id = new.file_id
           OR NOT EXISTS (SELECT FROM bulletins WHERE file_id = new.file_id AND id <> new.id))
      AND (old.agency = new.agency OR old.file_id = new.file_id)
      AND (old.quality, old.line_count, old.extent, old.spans, old.min_magnitude, old.max_depth_km,
           old.min_latitude, old.max_latitude, old.min_longitude, old.max_longitude)
          IS NOT DISTINCT FROM
          (new.quality, new.line_count, new.extent, new.spans, new.min_magnitude, new.max_depth_km,
           new.min_latitude, new.max_latitude, new.min_longitude, new.max_longitude)
)
SELECT EXISTS (
    SELECT FROM alike
    WHERE 0 = (
        SELECT coalesce(sum(CASE WHEN bulletin_id = $1 THEN 1 ELSE -1 END * hashtextextended(
            ROW(time, latitude, longitude, depth_km, magnitude, time_error_s, horizontal_error_km,
                depth_error_km, located, kind, magnitude_type, region_name, max_intensity, flag,
                agency, details)::text, 0)::numeric), 0)
        FROM lines
        WHERE time BETWEEN lower(alike.extent) AND upper(alike.extent)
          AND bulletin_id IN ($1, alike.id))
);

-- name: retire_earlier_readings
-- $1 the file's id, $2 its new bulletin's id. Returns the ids of the retired bulletins.
-- Of the same bytes: by an earlier release, or with other flags.
WITH retired AS (
    UPDATE bulletins b SET retired_at = '9999-01-01Z'
    FROM bulletin_files old JOIN bulletin_files new USING (sha256)
    WHERE new.id = $1 AND b.file_id = old.id AND b.id <> $2 AND b.retired_at IS NULL
    RETURNING b.id
)
SELECT ARRAY(SELECT id FROM retired);

-- name: in_force
-- The bulletins in force whose id or file name is $1.
SELECT ARRAY(
    SELECT b.id FROM bulletins b JOIN bulletin_files f ON f.id = b.file_id
    WHERE b.retired_at IS NULL AND $1 IN (b.id::text, f.name) ORDER BY b.id);

-- name: withdraw
-- $1 the bulletin's id.
UPDATE bulletins SET retired_at = '9999-01-01Z' WHERE id = $1;

-- name: analyze
ANALYZE (SKIP_LOCKED) lines, revisions, bulletins;
