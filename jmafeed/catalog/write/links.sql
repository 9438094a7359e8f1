-- name: find
SELECT id, jma_event_id, NULL::timestamptz AS time FROM dossiers WHERE jma_event_id = $1 OR id = $2
UNION ALL
SELECT id, NULL, time FROM lines WHERE id = $2;

-- name: add_rule
INSERT INTO link_rules (one, other, rule, note) VALUES ($1, $2, $3, $4);

-- name: earthquake_of
SELECT earthquake_id FROM memberships WHERE listing_id = $1;
