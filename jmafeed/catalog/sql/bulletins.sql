-- name: lock
-- One import at a time: each must see the lines of the one before.
SELECT pg_advisory_xact_lock(hashtext('jmafeed'), hashtext('bulletins'));

-- name: insert_file
INSERT INTO bulletin_files (name, sha256, options) VALUES ($1, $2, $3)
ON CONFLICT DO NOTHING RETURNING id;

-- name: withdrawn_file
SELECT id FROM bulletin_files f
WHERE sha256 = $1 AND options = $2
  AND NOT EXISTS (SELECT FROM bulletins WHERE file_id = f.id AND retired_at IS NULL);

-- name: insert_chunk
INSERT INTO bulletin_chunks (file_id, position, deflated) VALUES ($1, $2, $3);

-- name: open
-- The setting is where the COPY that follows finds its lines' bulletin_id.
WITH new AS (INSERT INTO bulletins (file_id, format, quality) VALUES ($1, $2, $3) RETURNING id)
SELECT id, set_config('jmafeed.bulletin_id', id::text, true) FROM new;

-- name: close
UPDATE bulletins
SET line_count = $2, skipped = $3, extent = $4, spans = $5, min_magnitude = $6, max_depth_km = $7,
    min_latitude = $8, max_latitude = $9, min_longitude = $10, max_longitude = $11,
    imported_at = clock_timestamp()
WHERE id = $1
RETURNING imported_at;

-- name: is_repeat
-- Whether a standing bulletin says the same. A file that is being read again is compared with its
-- own earlier reading alone. The lines are only looked at when everything else agrees.
WITH alike AS MATERIALIZED (
    SELECT old.id, old.extent
    FROM bulletins new JOIN bulletins old ON old.id <> new.id AND old.retired_at IS NULL
    WHERE new.id = $1
      AND (old.file_id = new.file_id
           OR NOT EXISTS (SELECT FROM bulletins WHERE file_id = new.file_id AND id <> new.id))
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

-- name: retire
UPDATE bulletins SET retired_at = $3 WHERE file_id = $1 AND id <> $2 AND retired_at IS NULL
RETURNING id;

-- name: standing
SELECT b.id, f.name, b.format, b.quality, b.line_count,
       lower(b.extent) AS first_time, upper(b.extent) AS last_time
FROM bulletins b JOIN bulletin_files f ON f.id = b.file_id
WHERE b.retired_at IS NULL AND $1 IN (b.id::text, f.name)
ORDER BY b.id;

-- name: withdraw
UPDATE bulletins SET retired_at = clock_timestamp() WHERE id = $1 RETURNING retired_at;

-- name: extent
SELECT extent FROM bulletins WHERE id = $1;

-- name: affected
-- The listings from $2 to $3 that bulletin $1 can change: others within $4 of its lines or in the
-- time that it covers, and its own if it is retired or a better one covers them. The subqueries on
-- "this" and "near" run once at most, so a file that meets nothing reads no line.
WITH this AS MATERIALIZED (
    SELECT spans,
           CASE WHEN retired_at IS NOT NULL THEN tstzmultirange(extent)
                WHEN NOT isempty(spans) THEN (
                    SELECT range_agg(spans) FROM bulletins better
                    WHERE better.rank > b.rank AND better.spans && tstzrange($2, $3, '[]'))
           END AS outranked,
           EXISTS (SELECT FROM bulletins WHERE id <> $1 AND extent && tstzrange($2, $3, '[]'))
               AS has_rivals
    FROM bulletins b WHERE id = $1
),
near AS MATERIALIZED (
    SELECT range_agg(tstzrange(time - $4::interval, time + $4, '[]')) AS times
    FROM lines WHERE time BETWEEN $2 - $4 AND $3 + $4 AND bulletin_id = $1
)
SELECT ARRAY(
    SELECT id FROM dossiers WHERE clock BETWEEN $2 AND $3 AND clock <@ (SELECT times FROM near)
    UNION ALL
    SELECT id FROM lines
    WHERE (SELECT has_rivals OR outranked IS NOT NULL FROM this) AND time BETWEEN $2 AND $3
      AND CASE WHEN bulletin_id = $1 THEN time <@ (SELECT outranked FROM this)
               ELSE time <@ (SELECT spans FROM this) OR time <@ (SELECT times FROM near) END
);

-- name: analyze
ANALYZE (SKIP_LOCKED) lines, revisions, bulletins;
