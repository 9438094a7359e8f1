-- name: emit
-- The events' types $1, subjects $2 and JSON data $3.
SELECT emit($1, $2, $3);

-- name: read
-- Up to $2 events after seq $1.
-- From the public view, so that a read-only role can follow the log.
SELECT seq, id::text, type, subject, time, data
FROM jmafeed.events WHERE seq > $1 ORDER BY seq LIMIT $2;

-- name: last_seq
SELECT coalesce(max(seq), 0) FROM jmafeed.events;

-- name: open_cursor
-- $1 the consumer's name; $2 the seq at which a new one starts.
INSERT INTO consumers AS c (name, seq) VALUES ($1, $2)
ON CONFLICT (name) DO UPDATE SET seq = c.seq
RETURNING seq;

-- name: advance_cursor
-- $1 the consumer's name; $2 the last seq that it has dealt with.
UPDATE consumers SET seq = $2, advanced_at = now() WHERE name = $1 AND seq < $2;

-- name: read_cursor
-- $1 the consumer's name.
SELECT seq FROM consumers WHERE name = $1;

-- name: move_cursor
-- $1 the consumer's name; $2 the seq that its cursor should be at; $3 the seq to move it to.
UPDATE consumers SET seq = $3, advanced_at = now() WHERE name = $1 AND seq = $2 RETURNING true;

-- name: set_cursor
-- $1 the consumer's name; $2 the seq that it goes on after; $3 the log's channel.
INSERT INTO consumers (name, seq) VALUES ($1, $2)
ON CONFLICT (name) DO UPDATE SET seq = $2, advanced_at = now()
RETURNING pg_notify($3, (SELECT coalesce(max(seq), 0) FROM events)::text);

-- name: claim
-- $1 the consumer's name.
-- A holder reads or advances every few seconds. One that has frozen loses its session and its claim.
SELECT pg_try_advisory_lock(hashtext('jmafeed consumer'), hashtext($1)),
       set_config('idle_session_timeout', '60s', false);

-- name: lags
SELECT name, lag FROM jmafeed.consumers ORDER BY name;
