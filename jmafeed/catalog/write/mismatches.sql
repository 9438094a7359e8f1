-- name: note
-- $1 a VXSE47's telegram id; $2 how it differs from its forecast, or NULL.
UPDATE telegrams SET mismatch = $2 WHERE id = $1;
