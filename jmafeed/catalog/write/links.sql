-- name: find
-- The listing with the EventID $1 or the id $2.
SELECT id, jma_event_id, NULL::timestamptz AS time FROM dossiers WHERE jma_event_id = $1 OR id = $2
UNION ALL
SELECT id, NULL, time FROM lines WHERE id = $2;

-- name: add_rule
-- $1 and $2 listing ids, the lesser first; $3 the rule; $4 the operator's note.
INSERT INTO link_rules (one, other, rule, note) VALUES ($1, $2, $3, $4);

-- name: earthquake_of
-- $1 a listing's id.
SELECT earthquake_id FROM memberships WHERE listing_id = $1;
