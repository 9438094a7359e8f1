-- name: attend
-- A worker that freezes while it plans must not keep the others from planning.
SET idle_in_transaction_session_timeout = '60s';
SELECT pg_advisory_lock_shared(hashtext('jmafeed worker'), 0);

-- name: count_workers
SELECT count(*) FROM pg_locks
WHERE locktype = 'advisory' AND classid = hashtext('jmafeed worker')::oid AND objsubid = 2
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database());

-- name: lock_cursor
SELECT seq FROM consumers WHERE name = $1 FOR UPDATE SKIP LOCKED;

-- name: events_to_plan_for
SELECT seq, type, data FROM events
WHERE seq > $1 AND seq <= $2
  AND (type LIKE 'earthquake.%' OR type IN ('catalog.imported', 'forecast.issued'))
ORDER BY seq;

-- name: request
INSERT INTO job_requests (kind, subject, seq, priority, due_at, expires_at)
VALUES ($1, $2, $3, $4, $5, $6);

-- name: queued
SELECT DISTINCT kind, subject FROM job_requests;

-- name: request_evaluations
-- Updates can come by the hundred, so they are not scored until they have ended.
INSERT INTO job_requests (kind, subject, seq, priority, due_at)
SELECT 'evaluation', id::text, $2, $3, $4 FROM forecasts
WHERE ends_at > lower($1::tstzmultirange) AND tstzrange(starts_at, ends_at) && $1
  AND CASE kind WHEN 'update' THEN ends_at ELSE starts_at END <= $4;

-- name: resume_after_import
UPDATE job_requests SET due_at = $1, attempts = 0, problem = NULL
WHERE due_at IS NULL OR priority = ANY ($2);

-- name: is_importing
-- Of all writers, only an import or a rebuild adds to this table.
SELECT EXISTS (
    SELECT FROM pg_locks
    WHERE relation = 'bulletins'::regclass AND mode = 'RowExclusiveLock'
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database()));

-- name: expire
WITH triggers AS (DELETE FROM update_triggers WHERE noted_at < $2)
DELETE FROM job_requests WHERE expires_at < $1;

-- name: due
SELECT kind, subject FROM job_requests WHERE due_at <= $1 AND priority = ANY ($2)
GROUP BY 1, 2 ORDER BY min(priority), min(id) LIMIT 100;

-- name: next_due
SELECT min(due_at) FROM job_requests WHERE due_at > $1 AND priority = ANY ($2);

-- name: lock
SELECT pg_try_advisory_lock(hashtext('jmafeed job'), hashtext($1::text || $2::text));

-- name: unlock
SELECT pg_advisory_unlock(hashtext('jmafeed job'), hashtext($1::text || $2::text));

-- name: begin
-- Counted beforehand, so that a job which kills its process is put off like one that fails.
WITH begun AS (
    UPDATE job_requests SET attempts = attempts + 1
    WHERE kind = $1 AND subject = $2 AND due_at <= $3
    RETURNING seq, attempts
)
SELECT min(seq) AS first_seq,
       (SELECT max(seq) FROM job_requests WHERE kind = $1 AND subject = $2) AS last_seq,
       max(attempts) AS attempts
FROM begun;

-- name: finish
WITH answered AS (
    DELETE FROM job_requests WHERE kind = $1 AND subject = $2 AND seq <= $3
    RETURNING priority, expires_at
)
INSERT INTO job_requests (kind, subject, seq, priority, due_at, expires_at)
SELECT $1, $2, 0, priority, $4, expires_at FROM answered WHERE $4::timestamptz IS NOT NULL LIMIT 1;

-- name: postpone
-- An import since the job read the catalog may be the very one that it waits for.
UPDATE job_requests SET problem = $4, due_at = CASE
    WHEN $3::timestamptz IS NOT NULL THEN $3
    WHEN EXISTS (SELECT FROM events WHERE seq > $5 AND type = 'catalog.imported') THEN due_at END
WHERE kind = $1 AND subject = $2;

-- name: trigger_estimate
SELECT estimate FROM update_triggers WHERE earthquake_id = $1;

-- name: note_trigger
INSERT INTO update_triggers VALUES ($1, $2, $3)
ON CONFLICT (earthquake_id) DO UPDATE SET estimate = excluded.estimate;

-- name: queue_lengths
SELECT kind,
       count(DISTINCT subject) FILTER (WHERE due_at <= $1) AS due,
       count(DISTINCT subject) FILTER (WHERE due_at IS NOT NULL AND problem IS NOT NULL) AS failed,
       count(DISTINCT subject) FILTER (WHERE due_at IS NULL) AS waiting,
       coalesce(date_part('epoch', $1 - min(due_at) FILTER (WHERE due_at <= $1)), 0) AS overdue_s
FROM job_requests GROUP BY kind;

-- name: problems
SELECT DISTINCT ON (kind, subject) kind, subject, problem FROM job_requests
WHERE problem IS NOT NULL ORDER BY kind, subject, id DESC;
