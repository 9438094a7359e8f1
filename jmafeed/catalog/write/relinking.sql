-- name: extent
-- $1 the bulletin's id.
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

-- name: stamp
WITH moment AS MATERIALIZED (SELECT clock_timestamp() AS now),
revised AS (
    UPDATE revisions SET known_from = (SELECT now FROM moment) WHERE known_from = '9999-01-01Z'
)
UPDATE bulletins SET imported_at = least(imported_at, now),
                     retired_at = CASE WHEN retired_at IS NOT NULL THEN least(retired_at, now) END
FROM moment WHERE '9999-01-01Z' IN (imported_at, retired_at);

-- name: about
-- The first of the bulletins $1, and the times at which any of them can have changed the catalog,
-- with the margin $2. Followers of the log learn these times from the import's event alone.
SELECT b.id AS bulletin_id, f.name, b.format, b.quality, b.line_count, b.agency,
       b.retired_at IS NOT NULL AS withdrawn, reach.*
FROM bulletins b
JOIN bulletin_files f ON f.id = b.file_id,
(SELECT min(lower(extent)) - $2::interval AS first_time, max(upper(extent)) + $2 AS last_time
 FROM bulletins WHERE id = ANY ($1::integer[])) reach
WHERE b.id = ($1::integer[])[1];
