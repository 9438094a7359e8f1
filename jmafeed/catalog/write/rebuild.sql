-- name: batches
-- Every telegram and every dossier. Telegrams that were not accepted come first, one to a row.
SELECT NULL AS jma_event_id, ARRAY[id] AS telegram_ids FROM telegrams WHERE outcome <> 'accepted'
UNION ALL
SELECT jma_event_id, array_remove(array_agg(id ORDER BY id), NULL)
FROM (
    SELECT jma_event_id, id FROM telegrams WHERE outcome = 'accepted'
    UNION ALL
    SELECT jma_event_id, NULL FROM dossiers
) t
GROUP BY 1
ORDER BY 1 NULLS FIRST, 2;

-- name: raw
-- $1 the telegram's id.
SELECT raw FROM telegrams WHERE id = $1;

-- name: twin
-- Another telegram than $1 that has the digest $2.
SELECT id FROM telegrams WHERE digest = $2 AND id <> $1;

-- name: set_heading
-- $1 the telegram's id; $2 to $11 a Heading.
-- Returns true if anything changed. A NULL digest keeps the stored one.
UPDATE telegrams
SET (digest, outcome, problem, type, title, status, info_type, jma_event_id, serial, issued_at)
  = (coalesce($2, digest), $3, $4, $5, $6, $7, $8, $9, $10, $11)
WHERE id = $1
  AND (digest, outcome, problem, type, title, status, info_type, jma_event_id, serial, issued_at)
      IS DISTINCT FROM (coalesce($2, digest), $3, $4, $5, $6, $7, $8, $9, $10, $11)
RETURNING true;

-- name: telegrams_of
-- $1 the EventID.
SELECT ARRAY(SELECT id FROM telegrams WHERE jma_event_id = $1 AND outcome = 'accepted' ORDER BY id);

-- name: never_stored
-- The accepted telegrams of EventID $1 that have no report.
SELECT ARRAY(
    SELECT id FROM telegrams t
    WHERE jma_event_id = $1 AND outcome = 'accepted'
      AND NOT EXISTS (SELECT FROM reports WHERE telegram_id = t.id));

-- name: prune_dossier
-- $1 the EventID; $2 the ids of its telegrams.
-- Drops the reports whose telegrams no longer belong to the dossier, and returns it.
WITH dossier AS (SELECT id, in_force FROM dossiers WHERE jma_event_id = $1),
dropped AS (
    DELETE FROM reports
    WHERE dossier_id = (SELECT id FROM dossier) AND telegram_id <> ALL ($2::bigint[])
)
SELECT * FROM dossier;

-- name: files
SELECT f.id, f.name, f.options, b.id AS bulletin_id
FROM bulletin_files f JOIN bulletins b ON b.file_id = f.id AND b.retired_at IS NULL
ORDER BY f.id;

-- name: chunk
-- $1 the file's id; $2 the chunk's position, from 0.
SELECT deflated FROM bulletin_chunks WHERE file_id = $1 AND position = $2;
