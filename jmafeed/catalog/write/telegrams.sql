-- name: insert
-- $1 to $2 the time to lock; $3 source, $4 reference, $5 time of arrival, $6 bytes; $7 to $16 a
-- Heading. Returns the time, and the new id unless the telegram is a repeat.
WITH locked AS MATERIALIZED (SELECT lock_days($1, $2) AS now),
new AS (
    INSERT INTO telegrams (source, reference, received_at, raw, digest, outcome, problem, type,
                           title, status, info_type, jma_event_id, serial, issued_at)
    SELECT $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16 FROM locked
    ON CONFLICT (digest) DO NOTHING
    RETURNING id
)
SELECT now, (SELECT id FROM new) AS id FROM locked;

-- name: store_dossier
-- $1 its id, $2 the reports in force, $3 its clock, $4 its lists, $5 its preferred telegram's id.
-- Returns whether a rule names the dossier, a listing that shares no list with it lies within $6
-- seconds of where it was or now is, or a bulletin covers that time.
WITH was AS (SELECT clock, lists FROM dossiers WHERE id = $1),
updated AS (
    UPDATE dossiers SET in_force = $2, clock = $3, lists = $4, preferred_telegram_id = $5
    WHERE id = $1
),
places AS (
    SELECT clock - make_interval(secs => $6) AS first, clock + make_interval(secs => $6) AS last, lists
    FROM (SELECT * FROM was UNION SELECT $3, $4) p
    WHERE clock IS NOT NULL
)
SELECT EXISTS (SELECT FROM link_rules WHERE $1 IN (one, other)) OR EXISTS (
    SELECT FROM places p
    WHERE EXISTS (SELECT FROM lines WHERE time BETWEEN p.first AND p.last)
       OR EXISTS (SELECT FROM bulletins WHERE spans && tstzrange(p.first, p.last))
       OR EXISTS (SELECT FROM dossiers d
                  WHERE d.clock BETWEEN p.first AND p.last AND d.id <> $1 AND NOT d.lists && p.lists)
);
