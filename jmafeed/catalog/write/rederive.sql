-- name: lock
-- $1 whether to wait for it. Returns whether it was had.
SELECT CASE WHEN $1 THEN pg_advisory_lock(hashtext('jmafeed'), hashtext('rederive')) IS NOT NULL
            ELSE pg_try_advisory_lock(hashtext('jmafeed'), hashtext('rederive')) END;

-- name: unlock
SELECT pg_advisory_unlock(hashtext('jmafeed'), hashtext('rederive'));

-- name: event_ids
-- The newest first, as those are the ones that people are looking at.
SELECT ARRAY(
    SELECT jma_event_id FROM dossiers
    WHERE id IN (SELECT dossier_id FROM reports WHERE derivation < session_derivation())
    ORDER BY jma_event_id DESC);

-- name: telegram_ids
-- The live reports of EventID $1.
SELECT ARRAY(
    SELECT telegram_id FROM reports
    WHERE dossier_id = (SELECT id FROM dossiers WHERE jma_event_id = $1) ORDER BY 1);

-- name: keep_reports
-- $1 their telegrams' ids.
UPDATE reports SET derivation = DEFAULT WHERE telegram_id = ANY ($1::bigint[]);

-- name: unsettle
-- $1 the EventID.
INSERT INTO unsettled_dossiers SELECT id, in_force FROM dossiers WHERE jma_event_id = $1
ON CONFLICT (id) DO NOTHING;

-- name: files
SELECT f.id, f.name, f.options, b.id AS bulletin_id
FROM bulletin_files f JOIN bulletins b ON b.file_id = f.id
WHERE b.derivation < session_derivation() AND b.retired_at IS NULL
ORDER BY f.id;

-- name: mark_bulletin
-- $1 its id.
UPDATE bulletins SET derivation = DEFAULT WHERE id = $1;

-- name: unsettled
SELECT ARRAY(SELECT jma_event_id FROM unsettled_dossiers JOIN dossiers USING (id) ORDER BY 1 DESC);

-- name: take_unsettled
-- $1 the EventID. Returns what its dossier held before it was read again, and what it holds.
DELETE FROM unsettled_dossiers u USING dossiers d WHERE d.id = u.id AND d.jma_event_id = $1
RETURNING d.id, u.was_in_force, d.in_force;
