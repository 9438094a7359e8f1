-- name: extent
-- $1 the bulletin's id.
SELECT extent FROM bulletins WHERE id = $1;

-- name: affected
-- The listings from $2 to $3 that bulletin $1 changes: its own lines that are retired, superseded
-- or within $4 of another listing; the lines that it supersedes or did; and the early warnings in
-- the time that it covers. With $5, it may have superseded any agency's lines.
-- The subqueries on the WITH tables run once, so a file that meets nothing reads no line.
WITH this AS MATERIALIZED (SELECT * FROM bulletins WHERE id = $1),
slice AS MATERIALIZED (SELECT tstzrange($2::timestamptz - $4::interval, $3::timestamptz + $4, '[]') AS times),
other AS MATERIALIZED (
    SELECT range_agg(tstzrange(lower(b.extent) - $4, upper(b.extent) + $4, '[]')) AS near,
           range_agg(b.spans) FILTER (
               WHERE b.rank > this.rank AND b.agency = this.agency AND NOT isempty(this.spans)
           ) AS outranking,
           array_agg(b.id) FILTER (
               WHERE b.rank < this.rank AND (b.agency = this.agency OR $5) AND NOT isempty(b.spans)
                 AND b.retired_at IS NULL AND this.spans && b.extent
           ) AS outranked_ids
    FROM bulletins b, this
    WHERE b.id <> $1 AND b.extent && (SELECT times FROM slice)
),
near_dossiers AS MATERIALIZED (
    SELECT range_agg(tstzrange(clock - $4, clock + $4, '[]')) AS times
    FROM dossiers WHERE clock BETWEEN $2 - $4 AND $3 + $4
)
SELECT ARRAY(
    SELECT id FROM lines l
    WHERE ((SELECT retired_at IS NOT NULL FROM this) OR (SELECT near IS NOT NULL FROM other)
           OR (SELECT times IS NOT NULL FROM near_dossiers))
      AND time BETWEEN $2 AND $3 AND bulletin_id = $1
      AND ((SELECT retired_at IS NOT NULL FROM this)
           OR time <@ (SELECT outranking FROM other)
           OR time <@ (SELECT times FROM near_dossiers)
           OR time <@ (SELECT near FROM other) AND (
               SELECT true FROM lines n
               WHERE n.time BETWEEN l.time - $4 AND l.time + $4 AND n.bulletin_id <> $1 LIMIT 1))
    UNION ALL
    SELECT id FROM lines
    WHERE (SELECT outranked_ids IS NOT NULL FROM other) AND time BETWEEN $2 AND $3
      AND bulletin_id = ANY ((SELECT outranked_ids FROM other)::integer[])
      AND time <@ (SELECT spans FROM this)
    UNION ALL
    SELECT id FROM dossiers
    WHERE clock BETWEEN $2 AND $3 AND lists <@ '{early warning,placeholder}'
      AND clock <@ (SELECT spans FROM this)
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
