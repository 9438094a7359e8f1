-- name: register_worker
-- A worker that freezes while it plans must not keep the others from planning.
SET idle_in_transaction_session_timeout = '60s';
SELECT pg_advisory_lock_shared(hashtext('jmafeed worker'), 0);

-- name: count_workers
SELECT count(*) FROM pg_locks
WHERE locktype = 'advisory' AND classid = hashtext('jmafeed worker')::oid AND objsubid = 2
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database());

-- name: lock_cursor
-- $1 the consumer's name.
SELECT seq FROM consumers WHERE name = $1 FOR UPDATE SKIP LOCKED;

-- name: events_to_plan_for
-- The events after seq $1, up to and including seq $2.
SELECT seq, type, data FROM events
WHERE seq > $1 AND seq <= $2
  AND (type LIKE 'earthquake.%' OR type IN ('catalog.imported', 'forecast.issued'))
ORDER BY seq;

-- name: request
-- $1 the job's kind, $2 its subject, $3 the seq that its catalog must reach, $4 priority,
-- $5 when it is due, $6 when it is dropped.
INSERT INTO job_requests (kind, subject, seq, priority, due_at, expires_at)
VALUES ($1, $2, $3, $4, $5, $6);

-- name: queued
SELECT DISTINCT kind, subject FROM job_requests;

-- name: request_evaluations
-- $1 the times that changed, $2 the seq of that change, $3 priority, $4 when the jobs are due.
-- Updates and hourly rounds come by the hundred, so they are not scored until they have ended.
-- One job, whose subject is the date in UTC, scores all of a day's hourly rounds.
INSERT INTO job_requests (kind, subject, seq, priority, due_at)
SELECT 'evaluation', subject, $2, $3, $4 FROM (
    SELECT CASE class WHEN '1hour' THEN to_char(starts_at AT TIME ZONE 'UTC', 'YYYY-MM-DD')
                      ELSE id::text END AS subject, min(id) AS first_id
    FROM forecasts
    WHERE ends_at > lower($1::tstzmultirange) AND tstzrange(starts_at, ends_at) && $1
      AND CASE WHEN kind = 'update' OR class = '1hour' THEN ends_at ELSE starts_at END <= $4
    GROUP BY 1
) wanted
ORDER BY first_id;

-- name: resume_after_import
-- $1 when the jobs are due, $2 the priorities of late rounds.
UPDATE job_requests SET due_at = $1, attempts = 0, problem = NULL
WHERE due_at IS NULL OR priority = ANY ($2);

-- name: bring_forward
-- $1 the job's kind, $2 its subject, $3 now. A request that an event made has that event's seq.
UPDATE job_requests SET due_at = $3
WHERE kind = $1 AND subject = $2 AND seq = 0 AND due_at > $3 AND problem IS NULL;

-- name: is_importing
-- Of all writers, only an import or a rebuild adds to this table.
SELECT EXISTS (
    SELECT FROM pg_locks
    WHERE relation = 'bulletins'::regclass AND mode = 'RowExclusiveLock'
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database()));

-- name: expire
-- $1 now, $2 the time before which noted triggers are forgotten.
WITH triggers AS (DELETE FROM update_triggers WHERE noted_at < $2)
DELETE FROM job_requests WHERE expires_at < $1;

-- name: due
-- $1 now, $2 the priorities wanted.
SELECT kind, subject FROM job_requests WHERE due_at <= $1 AND priority = ANY ($2)
GROUP BY 1, 2 ORDER BY min(priority), min(id) LIMIT 100;

-- name: next_due
-- $1 a time that the job is due after, $2 the priorities wanted.
SELECT min(due_at) FROM job_requests WHERE due_at > $1 AND priority = ANY ($2);

-- name: lock
-- $1 the job's kind, $2 its subject.
SELECT pg_try_advisory_lock(hashtext('jmafeed job'), hashtext($1::text || $2::text));

-- name: unlock
-- $1 the job's kind, $2 its subject.
SELECT pg_advisory_unlock(hashtext('jmafeed job'), hashtext($1::text || $2::text));

-- name: begin
-- $1 the job's kind, $2 its subject, $3 now.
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
-- $1 the job's kind, $2 its subject, $3 the last seq answered, $4 when to run it again, or NULL.
WITH answered AS (
    DELETE FROM job_requests WHERE kind = $1 AND subject = $2 AND seq <= $3
    RETURNING priority, expires_at
)
INSERT INTO job_requests (kind, subject, seq, priority, due_at, expires_at)
SELECT $1, $2, 0, priority, $4, expires_at FROM answered WHERE $4::timestamptz IS NOT NULL LIMIT 1;

-- name: postpone
-- $1 the job's kind, $2 its subject, $3 when to try again, or NULL to wait for an import,
-- $4 the problem, $5 the seq of the catalog that the job read.
-- An import since the job read the catalog may be the very one that it waits for.
UPDATE job_requests SET problem = $4, due_at = CASE
    WHEN $3::timestamptz IS NOT NULL THEN $3
    WHEN EXISTS (SELECT FROM events WHERE seq > $5 AND type = 'catalog.imported') THEN due_at END
WHERE kind = $1 AND subject = $2;

-- name: trigger_estimate
-- $1 the earthquake's id.
SELECT estimate FROM update_triggers WHERE earthquake_id = $1;

-- name: note_trigger
-- $1 the earthquake's id, $2 now, $3 its estimate.
INSERT INTO update_triggers VALUES ($1, $2, $3)
ON CONFLICT (earthquake_id) DO UPDATE SET estimate = excluded.estimate;

-- name: queue_lengths
-- $1 now.
SELECT kind,
       count(DISTINCT subject) FILTER (WHERE due_at <= $1) AS due,
       count(DISTINCT subject) FILTER (WHERE due_at IS NOT NULL AND problem IS NOT NULL) AS failed,
       count(DISTINCT subject) FILTER (WHERE due_at IS NULL) AS waiting,
       coalesce(date_part('epoch', $1 - min(due_at) FILTER (WHERE due_at <= $1)), 0) AS overdue_s
FROM job_requests GROUP BY kind;

-- name: problems
SELECT kind, subject, problem AS cause FROM jmafeed.job_problems ORDER BY kind, subject;

-- name: missed_rounds
SELECT subject FROM jmafeed.missed_rounds ORDER BY due_at, subject;
