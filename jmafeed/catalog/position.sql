-- name: marks
-- The last $3 events after seq $1, up to and including seq $2.
SELECT seq, id::text, time FROM jmafeed.events
WHERE seq > $1 AND seq <= $2 ORDER BY seq DESC LIMIT $3;

-- name: last_kept
-- The seqs $1 and the ids $2 of events that a reader has seen.
SELECT max(seen.seq) FROM unnest($1::bigint[], $2::text[]) AS seen (seq, id)
WHERE (SELECT id::text FROM jmafeed.events WHERE seq = seen.seq) = seen.id;

-- name: last_older
-- Event $1 survived, and event $2, of time $3, did not. Those between were not seen. Any of them
-- that was written after the rewind is newer than $3.
SELECT coalesce(max(seq), $1) FROM jmafeed.events WHERE seq > $1 AND seq < $2 AND time <= $3;
