-- name: has_digests
-- $1 digests, each once. Returns whether every one is stored.
SELECT count(*) = cardinality($1::bytea[]) FROM telegrams WHERE digest = ANY($1);

-- name: last_received
-- $1 a time. Returns when the last telegram before it was received.
SELECT max(received_at) FROM telegrams WHERE received_at < $1;

-- name: last_issued
-- $1 a time. Returns the newest time of issue among what the sources had brought by then.
SELECT max(issued_at) FROM telegrams WHERE received_at <= $1 AND source <> 'import';

-- name: references
-- $1 a time. Returns the URLs and ids of the telegrams that were received since, and the names of
-- all bulletins. Early warnings are many, and no source lists them one by one.
SELECT reference FROM telegrams
WHERE received_at >= $1 AND source IN ('atom', 'dmdata') AND reference IS NOT NULL
  AND outcome <> 'rejected' AND coalesce(type, '') NOT LIKE 'VXSE4%'
UNION
SELECT name FROM bulletin_files;
