-- name: in_force
SELECT b.id, f.name, f.path, f.sha256
FROM bulletins b JOIN bulletin_files f ON f.id = b.file_id
WHERE b.retired_at IS NULL ORDER BY b.id;

-- name: withdraw
-- $1 the bulletin's id. Returns true if it was still in force.
UPDATE bulletins SET retired_at = '9999-01-01Z' WHERE id = $1 AND retired_at IS NULL RETURNING true;
