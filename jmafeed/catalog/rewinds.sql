-- name: record
-- $1 the last seq that survived; $2 the last that is known to be lost.
INSERT INTO rewinds AS r (kept_seq, lost_seq) VALUES ($1, $2)
ON CONFLICT (kept_seq) DO UPDATE SET lost_seq = greatest(r.lost_seq, $2), noticed_at = now();

-- name: is_readable
SELECT has_table_privilege(to_regclass('jmafeed.rewinds'), 'SELECT');

-- name: recent
-- $1 how far back to look.
SELECT kept_seq, lost_seq, noticed_at FROM jmafeed.rewinds
WHERE noticed_at > now() - $1::interval ORDER BY noticed_at;
