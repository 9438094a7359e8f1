-- name: agencies
-- $1 the time at which the catalog held them, or NULL for now.
SELECT agency FROM jmafeed.bulletins
WHERE imported_at <= coalesce($1::timestamptz, 'infinity')
  AND (retired_at IS NULL OR retired_at > coalesce($1, 'infinity'))
UNION
SELECT 'JMA' WHERE EXISTS (
    SELECT FROM jmafeed.revisions
    WHERE jma_event_id IS NOT NULL AND known_from <= coalesce($1, 'infinity'))
ORDER BY 1;
