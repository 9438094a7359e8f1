-- name: lock
-- One import at a time: each must see the lines of the one before.
SELECT pg_advisory_xact_lock(hashtext('jmafeed'), hashtext('bulletins'));

-- name: same_file
-- The bulletins in force that were read from bytes with the SHA-256 $1, with the options $2.
SELECT ARRAY(SELECT b.id FROM bulletin_files f JOIN bulletins b ON b.file_id = f.id
             WHERE sha256 = $1 AND options = $2 AND retired_at IS NULL);

-- name: overriding
-- The names of the files that outrank bulletin $1, somewhere in its time, only by being later.
-- $2 is the bulletin that is being imported, or NULL.
SELECT ARRAY(
    SELECT f.name
    FROM bulletins this
    JOIN bulletins later ON later.extent && this.extent AND later.agency = this.agency
    JOIN bulletin_files f ON f.id = later.file_id
    WHERE this.id = $1 AND later.retired_at IS NULL AND later.id IS DISTINCT FROM $2
      AND later.rank > this.rank AND later.rank[:3] = this.rank[:3]
      AND (isempty(this.spans) OR later.spans && this.spans));

-- name: insert_file
-- $1 name, $2 path, $3 SHA-256, $4 reading options.
INSERT INTO bulletin_files (name, path, sha256, options) VALUES ($1, $2, $3, $4) RETURNING id;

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

-- name: alike
-- $1 the new bulletin's id.
-- Those in force that say the same. A file that is being read again is compared with its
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
SELECT ARRAY(
    SELECT id FROM alike
    WHERE 0 = (
        SELECT coalesce(sum(CASE WHEN bulletin_id = $1 THEN 1 ELSE -1 END * hashtextextended(
            ROW(time, latitude, longitude, depth_km, magnitude, time_error_s, horizontal_error_km,
                depth_error_km, located, kind, magnitude_type, region_name, max_intensity, flag,
                agency, details, mechanisms, intensities)::text, 0)::numeric), 0)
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

-- name: set_agency
-- $1 the file's id, $2 the agency of all its readings.
UPDATE bulletins SET agency = $2 WHERE file_id = $1 AND agency <> $2;

-- name: analyze
ANALYZE (SKIP_LOCKED) lines, revisions, bulletins;
