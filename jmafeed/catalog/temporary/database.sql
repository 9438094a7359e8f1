-- name: drop_superseded
-- `is_superseded` is the condition on a line l of the bulletin b.
DELETE FROM lines WHERE id = ANY (ARRAY(
    SELECT l.id FROM line_origins l JOIN bulletins b ON b.id = l.bulletin_id
    WHERE EXISTS (SELECT FROM bulletins later WHERE later.rank > b.rank AND later.extent && b.extent)
      AND ({is_superseded})
));

-- name: analyze
ANALYZE lines, bulletins;
