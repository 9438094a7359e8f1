-- name: telegram_ids
SELECT ARRAY(SELECT id FROM telegrams ORDER BY id);

-- name: raw
SELECT raw FROM telegrams WHERE id = $1;

-- name: twin
SELECT id FROM telegrams WHERE digest = $2 AND id <> $1;

-- name: set_heading
-- Returns true if anything changed. A NULL digest keeps the stored one.
UPDATE telegrams
SET (digest, outcome, problem, type, title, status, info_type, jma_event_id, serial, issued_at)
  = (coalesce($2, digest), $3, $4, $5, $6, $7, $8, $9, $10, $11)
WHERE id = $1
  AND (digest, outcome, problem, type, title, status, info_type, jma_event_id, serial, issued_at)
      IS DISTINCT FROM (coalesce($2, digest), $3, $4, $5, $6, $7, $8, $9, $10, $11)
RETURNING true;

-- name: event_ids
SELECT ARRAY(
    SELECT jma_event_id FROM telegrams WHERE outcome = 'accepted'
    UNION SELECT jma_event_id FROM dossiers
    ORDER BY 1);

-- name: telegrams_of
SELECT ARRAY(SELECT id FROM telegrams WHERE jma_event_id = $1 AND outcome = 'accepted' ORDER BY id);

-- name: never_stored
SELECT ARRAY(
    SELECT id FROM telegrams t
    WHERE jma_event_id = $1 AND outcome = 'accepted'
      AND NOT EXISTS (SELECT FROM reports WHERE telegram_id = t.id));

-- name: prune_dossier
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
SELECT deflated FROM bulletin_chunks WHERE file_id = $1 AND position = $2;
